"""The fragment grammar: generalising it (AT&T, section 4.3), and parsing with it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, product
from math import prod
from typing import NamedTuple

from voiceapp.routing.clusters import WordSequence, spans

Pattern = tuple[str, ...]  # Words, and the names of fragments.

_MOST_PHRASES = 40  # Of one pattern. Nesting multiplies them, and the farthest are seldom English.
_MOST_SHOWN = 4


class Constituent(NamedTuple):
    symbol: str  # A word, or the name of a fragment.
    words: WordSequence


def fragment_name(number: int) -> str:
    return f"<{number:03}>"


class FragmentGrammar:
    """Each fragment's patterns, with their counts. A pattern names only fragments before its own."""

    def __init__(self, fragments: Iterable[Mapping[Pattern, int]] = ()) -> None:
        self.patterns: dict[str, Mapping[Pattern, int]] = {}
        self._phrases: dict[str, list[WordSequence]] = {}
        self._names: dict[WordSequence, str] = {}
        self._longest = 1
        for patterns in fragments:
            self._add(patterns)

    @classmethod
    def generalised(cls, clusters: Iterable[Mapping[WordSequence, int]]) -> "FragmentGrammar":
        """Put fragments in place of their phrases inside later ones. Give the most frequent first."""
        grammar = cls()
        for phrases in clusters:
            patterns: Counter[Pattern] = Counter()
            for phrase, count in phrases.items():
                patterns[grammar._generalise(phrase)] += count
            grammar._add(patterns)
        return grammar

    def expand(self, pattern: Pattern) -> Iterator[WordSequence]:
        for parts in product(*(self._phrases.get(symbol, [(symbol,)]) for symbol in pattern)):
            yield tuple(chain.from_iterable(parts))

    def describe(self, pattern: Pattern) -> str:
        """The pattern with the first few phrases of each fragment in place of its name."""
        parts = []
        for symbol in pattern:
            phrases = [" ".join(phrase) for phrase in self._phrases.get(symbol, ())]
            shown = [*phrases[:_MOST_SHOWN], "..."] if phrases[_MOST_SHOWN:] else phrases
            parts.append(f"({' | '.join(shown)})" if shown else symbol)
        return " ".join(parts)

    def parse(self, sentence: WordSequence) -> list[Constituent]:
        """Parse greedily from left to right: the longest phrase of any fragment, or else a word."""
        parsed, start = [], 0
        while start < len(sentence):
            for end in range(min(start + self._longest, len(sentence)), start, -1):
                if name := self._names.get(sentence[start:end]):
                    break
            parsed.append(Constituent(name or sentence[start], sentence[start:end]))
            start = end
        return parsed

    def _generalise(self, phrase: WordSequence) -> Pattern:
        pattern = tuple(each.symbol for each in self.parse(phrase))
        size = prod(len(self._phrases.get(symbol, [()])) for symbol in pattern)
        return pattern if size <= _MOST_PHRASES and len(pattern) > 1 else phrase

    def _add(self, patterns: Mapping[Pattern, int]) -> None:
        name = fragment_name(len(self.patterns))
        self.patterns[name] = patterns
        self._phrases[name] = list(dict.fromkeys(chain.from_iterable(map(self.expand, patterns))))
        for phrase in self._phrases[name]:
            self._names.setdefault(phrase, name)
            self._longest = max(self._longest, len(phrase))


def sequences(parsed: Sequence[Constituent]) -> Iterator[tuple[Pattern, range]]:
    """Each short run of constituents, and where it lies among them."""
    symbols = tuple(each.symbol for each in parsed)
    return ((symbols[start:end], range(start, end)) for start, end in spans(len(symbols)))
