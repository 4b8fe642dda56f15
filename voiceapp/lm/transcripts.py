"""Learn from what callers have said (Telstra [0050]-[0053] and [0083])."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError
from voiceapp.lazy import lazy
from voiceapp.text.stems import QUESTION_OPENERS, STOP_WORDS
from voiceapp.text.words import words

_HALF_LIFE_DAYS = 3  # Telstra [0051] keeps two or three days. Fading lets one file go on growing.
_LEAST_TOPICS = 3
_CARRIER_WORDS = range(2, 10)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)\S*\t(.*)")


@dataclass(frozen=True)
class Transcript:
    text: str
    recency: float = 1.0  # 1 for the newest.

    @lazy
    def words(self) -> tuple[str, ...]:
        return tuple(words(self.text))


def read_transcripts(path: Path) -> list[Transcript]:
    """Read transcripts, one a line, each after an ISO date and a tab where the day is known."""
    try:
        lines = read_text(path).splitlines()
    except (OSError, InputError) as error:
        cause = f"{error.strerror}; check the path" if isinstance(error, OSError) else error
        raise InputError(f"Cannot read the transcripts in {path}: {cause}.") from None
    return weigh_by_age(map(_split_date, lines))


def weigh_by_age(texts: Iterable[tuple[date | None, str]]) -> list[Transcript]:
    dated = [(day, text) for day, text in texts if words(text)]
    newest = max((day for day, _ in dated if day), default=date.min)
    return [
        Transcript(text, 0.5 ** ((newest - (day or newest)).days / _HALF_LIFE_DAYS)) for day, text in dated
    ]


def _split_date(line: str) -> tuple[date | None, str]:
    if match := _DATED.fullmatch(line):
        with suppress(ValueError):
            return date.fromisoformat(match[1]), match[2]
    return None, line


def learn_carriers(transcripts: Iterable[Transcript], is_topical: Callable[[str], bool]) -> Counter[str]:
    """Find carrier phrases: openings that lead on to several different topics, and name none themselves.

    A question word is never part of one, since "when" and "where" ask different things.
    """
    topics: dict[Sequence[str], set[Sequence[str]]] = defaultdict(set)
    for said in (transcript.words for transcript in transcripts):
        length = next((n for n, word in enumerate(said) if word not in STOP_WORDS and is_topical(word)), 0)
        while length and said[length - 1] in ("the", "a", "an", "my"):
            length -= 1
        opening = said[:length]
        if (
            length in _CARRIER_WORDS
            and QUESTION_OPENERS.isdisjoint(opening)
            and opening[-1] in STOP_WORDS - {"to"}
        ):
            topics[opening].add(said[length:])
    return Counter(
        {" ".join(opening): len(each) for opening, each in topics.items() if len(each) >= _LEAST_TOPICS}
    )
