"""The phrase model in a call (BBN, section 2).

On its own, the model makes every word outside its rules and examples costly. But a caller may ask about
anything in the documents, so here it only adds: a word gains by how much likelier the model makes it
than a word that it has never seen.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from voiceapp.grammar.chart import Column
from voiceapp.grammar.walk import Grammar, GrammarState, Successor
from voiceapp.lazy import lazy
from voiceapp.lm.memoised import Memoised
from voiceapp.lm.ngram import unseen_weight
from voiceapp.lm.scaled import ScaledGrammar
from voiceapp.text.readings import readings

_SCALE = 0.5
_MOST_GAIN = 3.0


@dataclass(frozen=True)
class WithPhrases:
    """The open `grammar`, with further weight for the words that `model` expects."""

    grammar: Grammar
    model: ScaledGrammar
    strict = False

    def start(self) -> GrammarState:
        return _State(self.grammar.start(), self._first, ())

    @lazy
    def _first(self) -> GrammarState:
        """Kept, so that a second pass does not parse the first one's words again."""
        return Memoised(Column.first(self.model.root, lenient=True))


@dataclass(frozen=True, slots=True)
class _State:
    inner: GrammarState
    phrases: GrammarState
    said: tuple[str, ...]

    def advance(self, word: str) -> Successor | None:
        step, expected = self.inner.advance(word), self.phrases.advance(word)
        if not step or not expected:  # Rules too ambiguous to follow are left behind.
            return step
        # Each is paid once, or the search would loop on it.
        gain = 0.0 if word in self.said else _gain(expected.weight, word)
        return Successor(step.weight + gain, _State(step.state, expected.state, (*self.said, word)))

    def lookahead(self, prefix: str) -> float:
        return self.inner.lookahead(prefix) + _gain(self.phrases.lookahead(prefix), prefix)

    def words(self, prefix: str) -> Iterable[str]:
        return self.inner.words(prefix)  # No gain is enough to save a word that would not be guessed.

    @property
    def final(self) -> float:
        return self.inner.final


def _gain(weight: float, word: str) -> float:
    unseen = max(sum(map(unseen_weight, reading)) for reading in readings(word))
    return min(max(_SCALE * (weight - unseen), 0.0), _MOST_GAIN)
