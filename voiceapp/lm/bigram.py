"""The weighted bigram grammar over a list of phrases (Telstra [0054]-[0082])."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.grammar.network import END, START, Arc, Jump
from voiceapp.grammar.walk import IMPOSSIBLE
from voiceapp.lm.lexicon import Lexicon

# A node is START, END, or the non-terminal for what follows a word: its number plus this.
FIRST_WORD = END + 1
_NODE_BITS = 32


def count_bigrams(
    phrases: Iterable[tuple[Sequence[str], float]], numbering: Mapping[str, int]
) -> dict[tuple[int, int], float]:
    return count_numbered(
        ([numbering[w] for w in words if w in numbering], weight) for words, weight in phrases
    )


def count_numbered(phrases: Iterable[tuple[Sequence[int], float]]) -> dict[tuple[int, int], float]:
    """Add each phrase's weight to its transitions, and to those of each word alone (Telstra [0067])."""
    counts: dict[tuple[int, int], float] = defaultdict(float)
    for numbers, weight in phrases:
        previous = START
        for node in (number + FIRST_WORD for number in numbers):
            counts[previous, node] += weight
            counts[START, node] += weight
            counts[node, END] += weight
            previous = node
        if numbers:
            counts[previous, END] += weight
    return counts


def transition(source: int, target: int) -> int:
    """Pack a source and a target node into one sortable number."""
    return source << _NODE_BITS | target


@dataclass(frozen=True, eq=False)
class Bigram:
    """A `Network` in two flat arrays: the transitions in order, and the probability of each."""

    lexicon: Lexicon
    transitions: NDArray[np.int64]
    probabilities: NDArray[np.float32]

    @classmethod
    def estimate(cls, counts: Mapping[tuple[int, int], float], lexicon: Lexicon) -> "Bigram":
        """Divide each count by the sum of those that leave the same non-terminal (Telstra [0077])."""
        transitions = np.array([transition(*pair) for pair in counts], np.int64)
        order = transitions.argsort()
        transitions, weights = transitions[order], np.array(list(counts.values()))[order]
        sources = np.unique(transitions >> _NODE_BITS, return_inverse=True)[1]
        return cls(
            lexicon, transitions, (weights / np.bincount(sources, weights)[sources]).astype(np.float32)
        )

    @property
    def size_bytes(self) -> int:
        return self.transitions.nbytes + self.probabilities.nbytes

    def probability(self, source: int, target: int) -> float:
        key = transition(source, target)
        place = self.transitions.searchsorted(key)
        found = place < len(self.transitions) and self.transitions[place] == key
        return float(self.probabilities[place]) if found else 0.0

    def arcs(self, node: int, word: str) -> Iterator[Arc]:
        """The rules for `word`, with empty rules removed (Telstra [0079]-[0082]).

        Instead of a non-terminal that may produce nothing, there is one rule that ends after
        the word and one that must go on, sharing the probability between them.
        """
        number = self.lexicon.find(word)
        if number is None or not (probability := self.probability(node, target := number + FIRST_WORD)):
            return
        weight = math.log(probability / self._going_on(node))
        if going_on := self._going_on(target):
            yield Arc(node, word, target, weight + math.log(going_on), word)
        yield Arc(node, word, END, weight + math.log(self.probability(target, END)), word)

    def has_arcs(self, node: int) -> bool:
        return node != END

    def jumps(self, node: int) -> Iterable[Jump]:
        return ()

    def words(self, node: int, prefix: str) -> Iterator[str]:
        for key in self.transitions[self._places(node, prefix)]:
            yield self.lexicon[int(key) - transition(node, FIRST_WORD)]

    def lookahead(self, node: int, prefix: str) -> float:
        probabilities = self.probabilities[self._places(node, prefix)]
        return math.log(probabilities.max() / self._going_on(node)) if len(probabilities) else IMPOSSIBLE

    def _going_on(self, node: int) -> float:
        return 1 - self.probability(node, END)

    def _places(self, node: int, prefix: str) -> slice:
        span, first = self.lexicon.span(prefix), transition(node, FIRST_WORD)
        return slice(*self.transitions.searchsorted((first + span.start, first + span.stop)))
