"""A grammar state that answers each question once."""

from collections.abc import Iterable

from voiceapp.grammar.walk import GrammarState, Successor
from voiceapp.lazy import lazy


class Memoised:
    """`state`, which keeps all the states that were reached from it."""

    def __init__(self, state: GrammarState) -> None:
        self._state = state
        self._successors: dict[str, Successor | None] = {}
        self._lookaheads: dict[str, float] = {}

    def advance(self, word: str) -> Successor | None:
        if word not in self._successors:
            step = self._state.advance(word)
            self._successors[word] = step and Successor(step.weight, Memoised(step.state))
        return self._successors[word]

    def lookahead(self, prefix: str) -> float:
        if prefix not in self._lookaheads:
            self._lookaheads[prefix] = self._state.lookahead(prefix)
        return self._lookaheads[prefix]

    def words(self, prefix: str) -> Iterable[str]:
        return self._state.words(prefix)

    @lazy
    def final(self) -> float:
        return self._state.final
