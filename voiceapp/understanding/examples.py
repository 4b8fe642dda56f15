"""Recognise commands and emergencies by meaning, from example phrases."""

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
from voiceapp.understanding.kinds import Wanted, wanted_by
from voiceapp.weights import Features, probability

QUESTION = "question"  # The name of the examples that are to be searched for.

_NEAREST = 3
_HOPELESS_COSINE = 0.4
_WINDOW_WORDS, _MOST_WINDOWS = 10, 8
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
_ALARMING = re.compile(
    r"\b(?:(?:not|isn't|stopped|can't|cannot|barely) (?:breath\w*|wak\w+|respond\w*)|unconscious|unresponsive"
    r"|(?:kill|hang|hurt|harm|shoot|cut)\w* (?:my|him|her|them)sel\w+|end (?:it all|(?:my|his|her) life)"
    r"|suicidal|on fire|in flames|smell\w* (?:of )?(?:gas|smoke)|gas leak|breaking in\w*|overdos\w+"
    r"|bleeding|choking|(?:send|need|call|get) (?:an? |the )?(?:ambulance|police|help|paramedics?)"
    r"(?! with| report| for| to| on))\b"
)
_HYPOTHETICAL = re.compile(r"\b(?:ago|last (?:week|month|year|\w+er|spring|fall)|if|in case|ever|used to)\b")
_WHAT_TO_DO = re.compile(
    r"\bwhat (?:do|should) (?:i|we) do\b(?! if| when| about)|\bcan (?:you|someone) (?:send|come|help)"
)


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
            "names_you": not {"you", "your", "you're", "yourself"}.isdisjoint(words(text)),
        }
        return Guess(_by_direction(Command(name), text), probability("command", features), features)

    def danger(self, text: str) -> Guess:
        """How likely it is that the text reports an emergency, anywhere in it."""
        said, whole = " ".join(words(text)), self._danger_and_rival(text)
        best = max(
            [whole, *map(self._danger_and_rival, _windows(text))], key=lambda pair: 2 * pair[0] - pair[1]
        )
        features = {
            "danger": whole[0],
            "rival": whole[1],
            "danger_in_part": best[0],
            "rival_in_part": best[1],
            "is_alarming": bool(_ALARMING.search(said)),
            "asks": wanted_by(text) is not Wanted.HELP and not _WHAT_TO_DO.search(said),
            "is_hypothetical": bool(_HYPOTHETICAL.search(said)),
        }
        return Guess(Command.DANGER, probability("danger", features), features)

    def _danger_and_rival(self, text: str) -> tuple[float, float]:
        cosines = np.einsum("ed,d->e", self._vectors, self._encoder.encode(text))
        is_danger = self._names == Command.DANGER
        return _mean_of_nearest(cosines[is_danger]), _mean_of_nearest(cosines[~is_danger])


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


def _windows(text: str) -> list[str]:
    """Overlapping stretches of a long utterance, whose one vector would blur a short report in it."""
    said = text.split()
    if len(said) <= 1.5 * _WINDOW_WORDS:
        return []
    count = min(-(-2 * len(said) // _WINDOW_WORDS) - 1, _MOST_WINDOWS)
    length = max(_WINDOW_WORDS, -(-len(said) // count))
    starts = np.linspace(0, len(said) - length, count).round().astype(int)
    return [" ".join(said[start : start + length]) for start in starts]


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
