"""The partial parser: find a grammar's phrases in any text, and pass over the rest (BBN, section 2)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from voiceapp.grammar.chart import Column, Derivation
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.parser import Phrase, builtin_inside, interpret
from voiceapp.grammar.values.cues import stands_out
from voiceapp.grammar.values.errors import ImpossibleValue
from voiceapp.grammar.written import Word, placed_words

MAX_PHRASE_WORDS = 60  # A rule that loops would otherwise be walked from every word to the last.

_CUE_LENGTH = 40
_WITHIN_FIGURES = re.compile(r"(?<=\d)[.:/]\d")


@dataclass(frozen=True)
class Spotted:
    """A match at `text[start:end]`: its rule, then those inside it."""

    start: int
    end: int
    phrases: tuple[Phrase, ...]


def spot(grammar: RuleGrammar, text: str, today: date | None = None) -> list[Spotted]:
    """The matches of the root, or of any public rule if there is none, in order.

    Where two overlap, the longer wins, and then the earlier.
    """
    words, first = placed_words(text), grammar.start()
    matches = [match for start in range(len(words)) for match in _matches(first, words, start)]
    taken: set[int] = set()
    found = []
    for span, derivation in sorted(matches, key=lambda match: -len(match[0])):
        start, end = words[span[0]].start, words[span[-1]].end
        if not taken.isdisjoint(span) or not _is_apart(derivation, text, start, end):
            continue
        try:
            phrases = interpret(derivation, text, words[span.start : span.stop], today)
        except ImpossibleValue:  # "February 30th" must not be taken for "February".
            taken.update(span)
            continue
        if phrases:
            taken.update(span)
            found.append(Spotted(start, end, tuple(phrases)))
    return sorted(found, key=lambda spotted: spotted.start)


def _matches(column: Column, words: list[Word], start: int) -> Iterator[tuple[range, Derivation]]:
    for end, word in enumerate(words[start : start + MAX_PHRASE_WORDS], start + 1):
        if (following := word.after(column)) is None:
            return
        column = following
        if derivation := column.derivation:
            yield range(start, end), derivation


def _is_apart(derivation: Derivation, text: str, start: int, end: int) -> bool:
    """Whether a match is a phrase of its own, and neither part of a figure nor a look-alike."""
    if _WITHIN_FIGURES.match(text, end) or (start and _WITHIN_FIGURES.match(text, start - 1)):
        return False
    rule = builtin_inside(derivation)
    before, after = text[max(start - _CUE_LENGTH, 0) : start], text[end : end + _CUE_LENGTH]
    return rule is None or stands_out(rule, text[start:end], before, after)
