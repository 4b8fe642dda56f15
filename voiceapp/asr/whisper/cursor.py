"""Track a word grammar's state while Whisper decodes word pieces."""

from collections.abc import Iterable
from itertools import islice

from voiceapp.asr.whisper.pieces import Pieces
from voiceapp.grammar.walk import IMPOSSIBLE, Grammar, GrammarState, Successor
from voiceapp.lazy import lazy

# A strict grammar's probabilities mostly measure its size, so they only tip close calls.
_STRICT_SCALE = 0.15
_MOST_PROPOSED_WORDS = 3000  # Where more can follow, Whisper's own best guesses will be among them.


class _Anything:
    """The state of no grammar at all."""

    final = 0.0

    def advance(self, word: str) -> Successor:
        return Successor(0.0, self)

    def lookahead(self, prefix: str) -> float:
        return 0.0

    def words(self, prefix: str) -> Iterable[str]:
        return ()


class Cursor:
    """A place in a grammar: some whole words, and the letters of the next so far."""

    def __init__(
        self, state: GrammarState, scale: float, weight: float, words: tuple[str, ...], partial: str
    ) -> None:
        self._state = state
        self._scale = scale
        self._weight = weight
        self.words = words
        self.partial = partial
        self._followers: dict[str, Cursor | None] = {}

    @classmethod
    def start(cls, grammar: Grammar | None) -> "Cursor":
        state = grammar.start() if grammar else _Anything()
        return cls(state, _STRICT_SCALE if grammar and grammar.strict else 1.0, 0.0, (), "")

    def then(self, spelling: str) -> "Cursor | None":
        """The cursor after one more piece, or None if that leaves the grammar."""
        if spelling not in self._followers:
            letters, space, rest = spelling.partition(" ")
            if not space:
                cursor = self._extended(letters)
            elif letters:
                cursor = (within := self.then(letters)) and within.then(f" {rest}")
            else:
                cursor = self.closed and self.closed.then(rest)
            if cursor is self:  # Kept, it would hold itself, and its grammar, in a cycle.
                return self
            self._followers[spelling] = cursor
        return self._followers[spelling]

    @property
    def closed(self) -> "Cursor | None":
        """This place once the partial word is taken as whole."""
        return self._advanced if self.partial else self

    @lazy
    def _advanced(self) -> "Cursor | None":
        word = self.partial.strip("'")
        step = self._state.advance(word)
        return step and Cursor(step.state, self._scale, self._weight + step.weight, (*self.words, word), "")

    @lazy
    def score(self) -> float:
        """The grammar's weight so far, with what it expects of the partial word."""
        expected = self._state.lookahead(self.partial.rstrip("'")) if self.partial else 0.0
        return self._scale * (self._weight + expected)

    @property
    def final_score(self) -> float:
        end = self.closed
        return self._scale * (end._weight + end._state.final) if end and end.words else IMPOSSIBLE

    def proposals(self, pieces: Pieces) -> list[int]:
        """The pieces that lead on to the grammar's own words, however unlikely Whisper finds them."""
        spellings = [word[len(self.partial) :] for word in self._next_words()]
        if self.closed:
            spellings += [f" {word}" for word in self.closed._next_words()]
        return pieces.beginning(spellings)

    def _next_words(self) -> list[str]:
        words = list(islice(self._state.words(self.partial), _MOST_PROPOSED_WORDS + 1))
        return words if len(words) <= _MOST_PROPOSED_WORDS else []

    def _extended(self, letters: str) -> "Cursor | None":
        if not self.partial:
            letters = letters.lstrip("'")  # An opening quote.
        if not letters:
            return self
        if "''" in self.partial + letters:  # They cost the grammar nothing, so a search could loop on them.
            return None
        cursor = Cursor(self._state, self._scale, self._weight, self.words, self.partial + letters)
        return cursor if cursor.score > IMPOSSIBLE else None
