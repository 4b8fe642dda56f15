"""Test queries, and the JSON Lines file that holds them."""

import json
from dataclasses import dataclass
from pathlib import Path

from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError

_EXAMPLE = '{"text": "When do you open?", "doc": "hours.md"}'


@dataclass(frozen=True)
class LabelledQuery:
    text: str
    doc: str | None  # None if nothing should be answered.
    answers: tuple[str, ...] = ()  # The passage should hold one of these.
    audio: Path | None = None
    synthesized: bool = False  # Made up from the collection, not asked by a person.

    def to_json(self) -> dict[str, object]:
        return {
            "text": self.text,
            "doc": self.doc,
            "answers": list(self.answers),
            "synthesized": self.synthesized,
        } | ({"audio": str(self.audio)} if self.audio else {})


def read_queries(path: Path) -> list[LabelledQuery]:
    try:
        lines = read_text(path).split("\n")
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}); check the path.") from error
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    queries = []
    for number, line in enumerate(lines, 1):
        try:
            queries += [_query(line, path.parent)] if line.strip() else []
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}. A line looks like {_EXAMPLE}") from error
    if not queries:
        raise InputError(f"{path} holds no queries. A line looks like {_EXAMPLE}")
    return queries


def _query(line: str, folder: Path) -> LabelledQuery:
    try:
        # Ids and answers are often numbers, and are compared as they are written.
        fields = json.loads(line, parse_int=str, parse_float=str)
    except (ValueError, RecursionError):
        raise InputError("it is not JSON") from None
    if not isinstance(fields, dict):
        raise InputError("it is not a JSON object")
    text, answers, audio = fields.get("text"), fields.get("answers") or [], fields.get("audio")
    answers = [answers] if isinstance(answers, str) else answers
    if not isinstance(text, str) or not text.strip():
        raise InputError('"text" must hold the question')
    if "doc" not in fields or not isinstance(fields["doc"], str | None):
        raise InputError('"doc" must be the id of a document, or null if none should answer')
    if not isinstance(answers, list) or not all(isinstance(answer, str) for answer in answers):
        raise InputError('"answers" must be a list of strings')
    if audio and not (isinstance(audio, str) and (folder / audio).is_file()):
        raise InputError(f'"audio" must name a file, relative to this one, and {audio} does not')
    text = text.encode(errors="replace").decode()  # JSON can spell half a character.
    recording = folder / audio if audio else None
    return LabelledQuery(text, fields["doc"], tuple(answers), recording, fields.get("synthesized") is True)
