"""An n-gram over words and rule names, as a network with one node for each history."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from voiceapp.grammar.network import END, START, Arc, Jump
from voiceapp.grammar.rules import Reference
from voiceapp.grammar.walk import IMPOSSIBLE
from voiceapp.lm.backoff import Backoff, History

ORDER = 3

Symbol = str | Reference

_BOUNDARY = ""
# What the empty history backs off to. The rules share their part evenly.
_RULES_PRIOR, _END_PRIOR = 0.3, 0.1
# An unseen word pays by the letter, or one long word could swallow a phrase for the price of one.
_UNSEEN_WEIGHT, _LETTER_WEIGHT = -3.0, -0.8
# Unseen words come in runs. If each paid in full, a search would rather skip the speech.
_RUN_WEIGHT, _RUN_LETTER_WEIGHT = -2.0, -0.4
_LETTERS_PER_DIGIT = 9  # A digit is a word when spoken. If it were cheaper, no rule would be worth entering.
_ASTRAY, _NO_HISTORY = END + 1, END + 2


def unseen_weight(word: str) -> float:
    """The weight of a word in a run of words that the model has never seen."""
    return _RUN_WEIGHT + _RUN_LETTER_WEIGHT * _letters(word)


def _letters(word: str) -> int:
    return sum(_LETTERS_PER_DIGIT if letter.isdigit() else 1 for letter in word)


class Ngram:
    """A back-off n-gram as a `Network`.

    Backing off is a jump, so a walk takes the better of the two ways to a word, not their sum.
    """

    def __init__(self, sentences: Iterable[Sequence[Symbol]], rules: Sequence[Reference]) -> None:
        self._counts: Backoff[Symbol] = Backoff()
        for sentence in sentences:
            symbols = (_BOUNDARY, *sentence, _BOUNDARY)
            for place in range(1, len(symbols)):
                self._counts.observe(symbols[max(place - ORDER + 1, 0) : place], symbols[place])
        self._way_out = math.log(self._counts.theta(())) + _UNSEEN_WEIGHT
        self._priors: dict[Symbol, float] = {rule: _RULES_PRIOR / len(rules) for rule in rules}
        self._priors[_BOUNDARY] = _END_PRIOR
        self._nodes: dict[History, int] = {(_BOUNDARY,): START, (): _NO_HISTORY}
        for history in self._counts.counts:
            self._nodes.setdefault(history, len(self._nodes) + 2)
        self._arcs: dict[int, dict[str, Arc]] = {END: {}, _ASTRAY: {}}
        self._jumps: dict[int, list[Jump]] = {END: [], _ASTRAY: [Jump(_NO_HISTORY, 0.0)]}
        for history in self._nodes:
            self._connect(history)
        self._words = {node: sorted(arcs) for node, arcs in self._arcs.items()}

    def arcs(self, node: int, word: str) -> Iterator[Arc]:
        if arc := self._arcs[node].get(word):
            yield arc
        if (weight := self._unseen(node, word)) > IMPOSSIBLE:
            yield Arc(node, "", _ASTRAY, weight, word)

    def has_arcs(self, node: int) -> bool:
        return True

    def jumps(self, node: int) -> Iterable[Jump]:
        return self._jumps[node]

    def words(self, node: int, prefix: str) -> Iterator[str]:
        listed = self._words[node]
        onward = (listed[place] for place in range(bisect_left(listed, prefix), len(listed)))
        return takewhile(lambda word: word.startswith(prefix), onward)

    def lookahead(self, node: int, prefix: str) -> float:
        seen = (self._arcs[node][word].weight for word in self.words(node, prefix))
        return max([self._unseen(node, prefix), *seen])

    def _unseen(self, node: int, word: str) -> float:
        if node == _NO_HISTORY:
            return self._way_out + _LETTER_WEIGHT * _letters(word)
        return unseen_weight(word) if node == _ASTRAY else IMPOSSIBLE

    def _connect(self, history: History) -> None:
        node = self._nodes[history]
        arcs = self._arcs[node] = {}
        jumps = self._jumps[node] = []
        for symbol in dict.fromkeys(
            [*self._counts.counts.get(history, ()), *(() if history else self._priors)]
        ):
            weight = math.log(self._counts.probability(history, symbol, self._priors.get(symbol, 0.0)))
            if symbol == _BOUNDARY:
                jumps.append(Jump(END, weight))
            elif isinstance(symbol, Reference):
                jumps.append(Jump(self._node((*history, symbol)), weight, symbol))
            else:
                arcs[symbol] = Arc(node, symbol, self._node((*history, symbol)), weight, symbol)
        if history:
            jumps.append(Jump(self._node(history[1:]), math.log(self._counts.theta(history))))

    def _node(self, history: History) -> int:
        """The node of the longest suffix of `history` that the examples hold."""
        while history not in self._nodes:
            history = history[1:]
        return self._nodes[history]
