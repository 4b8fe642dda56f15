"""The protocol by which a recogniser follows a grammar, word by word and without flattening it."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

IMPOSSIBLE = -math.inf  # Weights are natural logarithms.


class Successor(NamedTuple):
    """The state after a word, and that word's weight."""

    weight: float
    state: "GrammarState"


class GrammarState(Protocol):
    """A grammar's state after some words. Words are in the normal form of `voiceapp.text.words`."""

    def advance(self, word: str) -> Successor | None:
        """Follow the arc for `word`, if there is one."""

    def lookahead(self, prefix: str) -> float:
        """The weight to expect from a word that has begun with `prefix`."""

    def words(self, prefix: str) -> Iterable[str]:
        """Words beginning with `prefix` that a recogniser should try even if it would not guess them."""

    @property
    def final(self) -> float:
        """The weight of ending here."""


class Grammar(Protocol):
    @property
    def strict(self) -> bool:
        """Whether only its own sentences can be walked.

        A strict grammar's weights are log probabilities. An open one takes any words, and its
        weights say how much more or less likely they are than the recogniser would assume.
        """

    def start(self) -> GrammarState:
        """The state before an utterance's first word."""
