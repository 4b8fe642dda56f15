"""The grammar of the second pass: a mixture of the likely passages' subgrammars."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.grammar.network import START
from voiceapp.grammar.walk import Grammar, GrammarState, Successor
from voiceapp.lm.bigram import FIRST_WORD, Bigram, transition
from voiceapp.lm.open_grammar import Vocabulary

_PASSAGE_SHARE = 0.3  # Of a question's words, those taken from the passage that it asks about,
_PAIR_SHARE = 0.3  # and of those, the ones taken along with the word before.
_SCALE = 0.9
_WORD_COST = 0.2

Belief = NDArray[np.float64]


class Mixture:
    """`grammar`, with further weight for the words that a subgrammar explains.

    The caller asks about one passage, so the walk keeps a belief over which. Words gain most
    when they agree with each other about it.
    """

    def __init__(
        self, grammar: Grammar, subgrammars: Sequence[Bigram], priors: Belief, vocabulary: Vocabulary
    ) -> None:
        self.strict = grammar.strict
        self.lexicon = vocabulary.lexicon
        self.spelling = vocabulary.spelling
        self.grammar = grammar
        self._priors = priors / priors.sum()
        self._usual = vocabulary.probabilities
        # One row for each transition of any subgrammar, and one column for each subgrammar.
        transitions = np.concatenate([each.transitions for each in subgrammars])
        self.transitions, rows = np.unique(transitions, return_inverse=True)
        columns = np.repeat(np.arange(len(subgrammars)), [len(each.transitions) for each in subgrammars])
        self._table = np.zeros((len(self.transitions), len(subgrammars)))
        self._table[rows, columns] = np.concatenate([each.probabilities for each in subgrammars])

    def start(self) -> GrammarState:
        return _MixtureState(self, self.grammar.start(), self._priors, ())

    def gains(self, previous: int | None, word: int) -> Belief:
        """How much likelier each subgrammar makes a word than the collection does."""
        alone = self._table[self._rows(START, range(word, word + 1))].sum(axis=0)
        source = START if previous is None else previous + FIRST_WORD
        paired = self._table[self._rows(source, range(word, word + 1))].sum(axis=0)
        return _gain(((1 - _PAIR_SHARE) * alone + _PAIR_SHARE * paired) / self._usual[word])

    def partial_gain(self, prefix: str, belief: Belief) -> float:
        """The share of a word's gain that its first letters have earned.

        A word's gain is paid letter by letter, or a long name would be pruned before it earned any.
        """
        prefix = self.spelling(prefix)
        rows = self._rows(START, self.lexicon.span(prefix))
        words = self.transitions[rows] - transition(START, FIRST_WORD)
        gains = (_gain((1 - _PAIR_SHARE) * self._table[rows] / self._usual[words, None]) * belief).sum(axis=1)
        return float(
            (np.log(gains) * len(prefix) / np.strings.str_len(self.lexicon.array[words])).max(initial=0)
        )

    def _rows(self, source: int, words: range) -> slice:
        first = transition(source, FIRST_WORD)
        return slice(*self.transitions.searchsorted((first + words.start, first + words.stop)))


def _gain(ratios: Belief) -> Belief:
    return (1 + _PASSAGE_SHARE * ratios) ** _SCALE


@dataclass(frozen=True, slots=True)
class _MixtureState:
    mixture: Mixture
    inner: GrammarState
    belief: Belief
    said: tuple[int | None, ...]

    def advance(self, word: str) -> Successor | None:
        step = self.inner.advance(word)
        if step is None:
            return None
        number = self.mixture.lexicon.find(self.mixture.spelling(word))
        belief = self.belief
        # Each is paid once, or the search would loop on it.
        if number is not None and number not in self.said:
            belief = belief * self.mixture.gains(self.said[-1] if self.said else None, number)
        gain = belief.sum()
        state = _MixtureState(self.mixture, step.state, belief / gain, (*self.said, number))
        return Successor(step.weight + math.log(gain) - _WORD_COST, state)

    def lookahead(self, prefix: str) -> float:
        return self.inner.lookahead(prefix) + self.mixture.partial_gain(prefix, self.belief)

    def words(self, prefix: str) -> Iterable[str]:
        return self.inner.words(prefix)

    @property
    def final(self) -> float:
        return self.inner.final
