"""An open grammar: it favours a collection's words, yet lets a caller say anything.

Whisper already knows English, so adding a grammar's probabilities would count common words twice.
A word is weighted instead by how much likelier the grammar makes it than the collection does
as a whole, and one that the collection lacks pays a penalty.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from voiceapp.grammar.walk import IMPOSSIBLE, Grammar, GrammarState, Successor
from voiceapp.lazy import lazy
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.memoised import Memoised
from voiceapp.text.stems import without_spelled_accents

_REWARD_SCALE = 0.4
_MOST_REWARD = 2.0
_WORD_COST = 0.5  # Offsets the usual reward, so that adding words does not pay.
_SENTENCE_REWARD = 1.5  # For an utterance that is wholly the grammar's.
_CARRIER_WORD_PROBABILITY = 1e-3  # Stands in where a word of the grammar is not in the collection.
_HOPELESS_UNSEEN_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """A collection's words, and the probability of each in its running text."""

    lexicon: Lexicon
    probabilities: NDArray[np.float32]

    def spelling(self, heard: str) -> str:
        """A word or its first letters as the lexicon has them: "muller" for Whisper's "mueller"."""
        plain = without_spelled_accents(heard)
        return heard if plain == heard or self.lexicon.span(heard) else plain

    def probability(self, word: str) -> float | None:
        number = self.lexicon.find(self.spelling(word.removesuffix("'s")))
        return None if number is None else float(self.probabilities[number])

    def penalty(self, unknown: str) -> float:
        """The weight of a word outside the collection. A long one is likelier to be a misspelt name."""
        return -self._completeness * (0.5 + 0.15 * len(unknown))

    @cached_property
    def _completeness(self) -> float:
        """How well the vocabulary covers callers' words: near 0 for a few pages, about 2 for a library."""
        # Good-Turing: unseen words are about as likely as those seen once.
        unseen = self.probabilities[self.probabilities == self.probabilities.min(initial=1)].sum()
        return max(math.log(_HOPELESS_UNSEEN_SHARE / unseen), 0.0) if unseen else 0.0


@dataclass(frozen=True)
class OpenGrammar:
    """`grammar`, made to accept any words. After a word outside it, the walk begins it again.

    The paths of a search thus meet in the same few states, which are worked out once and then kept for as
    long as this is. Make one for each utterance.
    """

    grammar: Grammar
    vocabulary: Vocabulary
    strict = False

    def start(self) -> GrammarState:
        return _OpenState(self.vocabulary, self._first, self._first, (), unbroken=True)

    @lazy
    def _first(self) -> GrammarState:
        return Memoised(self.grammar.start())


@dataclass(frozen=True, slots=True)
class _OpenState:
    vocabulary: Vocabulary
    first: GrammarState
    inner: GrammarState
    said: tuple[str, ...]
    unbroken: bool

    def advance(self, word: str) -> Successor:
        onward = self.inner.advance(word)
        step = onward or (None if self.inner is self.first else self.first.advance(word))
        inner = step.state if step else self.first
        state = _OpenState(
            self.vocabulary, self.first, inner, (*self.said, word), self.unbroken and bool(onward)
        )
        usual = self.vocabulary.probability(word)
        if step is None:
            return Successor(0.0 if usual else self.vocabulary.penalty(word), state)
        if word in self.said:  # Each is paid once, or the search would loop on it.
            return Successor(0.0, state)
        ratio = math.exp(step.weight) / (usual or _CARRIER_WORD_PROBABILITY)
        return Successor(min(_REWARD_SCALE * math.log1p(ratio / 2), _MOST_REWARD) - _WORD_COST, state)

    def lookahead(self, prefix: str) -> float:
        known = (
            self.vocabulary.lexicon.span(self.vocabulary.spelling(prefix.partition("'")[0]))
            or self.inner.lookahead(prefix) > IMPOSSIBLE
        )
        return 0.0 if known else self.vocabulary.penalty(prefix)

    def words(self, prefix: str) -> Iterable[str]:
        return ()

    @property
    def final(self) -> float:
        return _SENTENCE_REWARD if self.unbroken and self.inner.final > IMPOSSIBLE else 0.0
