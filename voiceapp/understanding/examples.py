"""Recognise commands by meaning, from example phrases."""

import hashlib
import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain
from secrets import token_hex
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.settings import bundled, cache_folder
from voiceapp.text.words import words
from voiceapp.understanding.acts import Command
from voiceapp.understanding.danger import DangerDetector
from voiceapp.understanding.kinds import Wanted, wanted_by
from voiceapp.weights import Features, probability

QUESTION = "question"  # The name of the examples that are to be searched for.

_NEAREST = 3
_HOPELESS_COSINE = 0.4
# Sentence vectors hardly tell opposites apart, so the words decide between these.
_OPPOSITES = {
    (Command.SLOWER, Command.FASTER): (
        "slow\\w*|down|decrease|reduce|lower",
        "fast\\w*|quick\\w*|up|increase",
    ),
    (Command.QUIETER, Command.LOUDER): (
        "quiet\\w*|soft\\w*|down|decrease|reduce|low\\w*",
        "loud\\w*|up|increase|raise",
    ),
}
_COMPLAINT = r"((?:too|so|very|less|you're(?: a bit)?) )?"


class Guess(NamedTuple):
    command: Command
    chance: float
    features: Features


@cache
def built_in_examples() -> dict[str, list[str]]:
    return tomllib.loads((bundled("grammars") / "examples.toml").read_text(encoding="utf-8"))


class Examples:
    """The built-in examples, together with the operator's."""

    def __init__(self, encoder: SentenceEncoder, added: Mapping[str, Sequence[str]]) -> None:
        self._encoder = encoder
        tables = (built_in_examples(), added)
        self._names = np.array([name for table in tables for name, own in table.items() for _ in own])
        phrases = [[phrase for own in table.values() for phrase in own] for table in tables]
        self._vectors = np.concatenate([_vectors(each, encoder) for each in phrases if each])
        self._is_command = ~np.isin(self._names, (QUESTION, Command.DANGER))
        self.danger = DangerDetector(encoder, self._vectors, self._names == Command.DANGER)
        talk = (
            phrase for phrase, is_command in zip(chain(*phrases), self._is_command, strict=True) if is_command
        )
        self._talk_stems = lexical.stem_keys(" ".join(talk))

    def command(self, text: str, index: Index) -> Guess | None:
        """The likeliest command, unless nothing is near. The documents are its rival."""
        vector = self._encoder.encode(text)
        cosines = np.einsum("ed,d->e", self._vectors, vector)
        nearest = int(np.where(self._is_command, cosines, -1).argmax())
        if cosines[nearest] < _HOPELESS_COSINE:
            return None
        name, passages = self._names[nearest], np.einsum("pd,d->p", index.vectors.passages, vector)
        foreign = lexical.stem_keys(text) - self._talk_stems
        features = {
            "nearest": float(cosines[nearest]),
            "several": _mean_of_nearest(cosines[self._names == name]),
            "question": float(cosines[self._names == QUESTION].max()),
            "documents": float(max(passages.max(), index.vectors.titles[passages.argmax()] @ vector)),
            "words_of_documents": min(sum(index.stems.frequency(key) > 0 for key in foreign), 3),
            "asks": wanted_by(text) is not Wanted.HELP,
            "other_words": min(len(foreign), 3),
            "names_you": not {"you", "your", "you're", "yourself"}.isdisjoint(words(text)),
        }
        return Guess(_by_direction(Command(name), text), probability("command", features), features)


def _by_direction(command: Command, text: str) -> Command:
    """The last word of direction counts. A complaint, as in "too fast", asks for the opposite."""
    for pair, (less, more) in _OPPOSITES.items():
        if command in pair and (
            found := re.findall(rf"\b{_COMPLAINT}(?:({less})|{more})\b", " ".join(words(text)))
        ):
            complains, is_less = map(bool, found[-1])
            return pair[complains == is_less]
    return command


def _mean_of_nearest(cosines: NDArray[np.float32]) -> float:
    """The nearest counts most, so that an operator's one example is enough."""
    nearest = np.sort(cosines)[::-1][:_NEAREST]
    return float(np.average(nearest, weights=0.4 ** np.arange(len(nearest))))


def _vectors(phrases: list[str], encoder: SentenceEncoder) -> NDArray[np.float32]:
    """Kept in the cache, since encoding hundreds of phrases would hold up every start."""
    key = hashlib.sha256(json.dumps([encoder.name, phrases]).encode()).hexdigest()[:16]
    path = cache_folder() / "models" / "examples" / f"{key}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.asarray(np.load(path, allow_pickle=False), np.float32)
    vectors = np.stack([encoder.encode(phrase) for phrase in phrases])
    with suppress(OSError):  # A cache that cannot be written only costs time.
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(draft := path.with_stem(token_hex(4)), vectors)
        draft.replace(path)
    return vectors
