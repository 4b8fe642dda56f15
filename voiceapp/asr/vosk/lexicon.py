"""Fit a phrase list to the words that a model has."""

import json
import logging
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from voiceapp.asr.vosk.model import UNKNOWN
from voiceapp.text.readings import readings

log = logging.getLogger(__name__)

_WORDS_IN_A_WARNING = 20
_CACHED_WORDS = 2**17
_CACHED_LISTS = 6


@dataclass(frozen=True)
class PhraseList:
    json: str | None  # None if the model has none of the words.
    beside_lost: frozenset[str]  # The words that stood next to one which the model lacks.


class ModelLexicon:
    def __init__(self, has: Callable[[str], bool]) -> None:
        self._has = has
        self._reported: set[str] = set()
        self._lock = threading.Lock()
        self._spelling = lru_cache(_CACHED_WORDS)(self._spell)
        self.fit = lru_cache(_CACHED_LISTS)(self._fit)

    def unknown(self, words: Iterable[str]) -> set[str]:
        """The words that the model lacks. Digits never count: a grammar has their readings as words."""
        return {word for word in words if not word.isdigit() and self._spelling(word) is None}

    def _spell(self, word: str) -> str | None:
        """The first reading that the model has, in the model's own case."""
        for reading in readings(word):
            spelt = [next(filter(self._has, (each, each.upper(), each.title())), "") for each in reading]
            if spelt and all(spelt):
                return " ".join(spelt)
        return None

    def _fit(self, phrases: tuple[str, ...]) -> PhraseList:
        kept: list[str] = []
        lost: set[str] = set()
        beside_lost: set[str] = set()
        for phrase in phrases:
            words = phrase.split()
            spelt = list(map(self._spelling, words))
            # Vosk would drop a word and join its neighbours, making a pair that nobody wrote.
            kept += (" ".join(filter(None, run)) for known, run in groupby(spelt, bool) if known)
            if None in spelt:
                for place, word in enumerate(words):
                    if spelt[place] is None and not word.isdigit():
                        lost.add(word)
                        beside_lost.update(words[max(place - 1, 0) : place + 2])
        self._report(lost)
        way_out = [UNKNOWN] if self._has(UNKNOWN) else []
        listed = json.dumps([*dict.fromkeys(kept), *way_out], ensure_ascii=False) if kept else None
        return PhraseList(listed, frozenset(beside_lost))

    def _report(self, lost: set[str]) -> None:
        with self._lock:
            new = sorted(lost - self._reported)
            self._reported |= lost
        if new:
            more = len(new) - _WORDS_IN_A_WARNING
            log.warning(
                "The Vosk model lacks these words of the grammar, so it cannot hear them: %s%s. "
                "Reword them, or use another model or --engine whisper.",
                ", ".join(new[:_WORDS_IN_A_WARNING]),
                f" and {more:,} more" if more > 0 else "",
            )
