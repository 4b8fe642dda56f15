"""Scale a language model's weights, to combine it with the recogniser's own as an open grammar."""

from collections.abc import Iterable
from dataclasses import dataclass

from voiceapp.grammar.chart import Column, Subgrammar
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.walk import GrammarState, Successor

_WORD_CREDIT = 0.8  # Every word costs probability, so without this it would pay to drop some.


@dataclass(frozen=True)
class ScaledGrammar:
    """An open grammar: `root`, which takes any words, with its log probabilities multiplied by `scale`.

    It was estimated from `rules` and `examples`, which serve an engine that takes no weights.
    """

    root: Subgrammar
    scale: float
    rules: RuleGrammar | None
    examples: tuple[str, ...]
    strict = False

    def start(self) -> GrammarState:
        return _ScaledState(Column.first(self.root), self.scale)


@dataclass(frozen=True, slots=True)
class _ScaledState:
    inner: GrammarState
    scale: float

    def advance(self, word: str) -> Successor | None:
        step = self.inner.advance(word)
        return step and Successor(self._weighed(step.weight), _ScaledState(step.state, self.scale))

    def lookahead(self, prefix: str) -> float:
        return self._weighed(self.inner.lookahead(prefix))

    def words(self, prefix: str) -> Iterable[str]:
        return self.inner.words(prefix)

    @property
    def final(self) -> float:
        return self.scale * self.inner.final

    def _weighed(self, weight: float) -> float:
        return min(self.scale * weight + _WORD_CREDIT, 0.0)  # A reward would let the search loop.
