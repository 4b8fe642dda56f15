"""Which index terms can be said to a caller, and how the documents spell them."""

import re
from collections.abc import Iterator

from voiceapp.index.index import Index
from voiceapp.text.stems import content_stems
from voiceapp.text.words import fold

LENGTH_PREFERENCE = {1: 0.6, 2: 1.0, 3: 0.9, 4: 0.6}  # By words; longer terms are too much to say back.

_TOKEN = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")
_ARTICLES = ("the", "a", "an")
_OPENING_WORDS = 7


def new_terms(index: Index, passage: int, said: set[str]) -> Iterator[str]:
    """The passage's index terms that are short enough to say, and are whole phrases with a new word."""
    terms = [index.terms.texts[number] for number in index.terms.by_passage[passage]]
    # "bowl 50" is there to be heard, not offered. "museum" in "history of museum" stands alone.
    tails = {
        term.split(" ", cut)[-1]
        for term in terms
        if " of " not in term
        for cut in range(1, term.count(" ") + 1)
    }
    for term in terms:
        fresh = [
            stem for stem in content_stems(term) if stem not in said and len(stem) > 2 and stem.isalpha()
        ]
        if fresh and term not in tails and len(term.split()) in LENGTH_PREFERENCE:
            yield term


def opening_words(sentence: str) -> str:
    """Stands in for a title that cannot be said, such as "***"."""
    return " ".join(sentence.split()[:_OPENING_WORDS]).rstrip(".,:;")


class Spellings:
    """Finds terms as a text writes them, with their capitals, hyphens and inner articles."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [token for token in _TOKEN.finditer(text) if token[0].lower() not in _ARTICLES]
        self._words = [fold(token[0]) for token in self._tokens]

    def of(self, term: str) -> str | None:
        wanted = term.split()
        for start in (place for place, word in enumerate(self._words) if word == wanted[0]):
            if self._words[start : start + len(wanted)] == wanted:
                return self._text[self._tokens[start].start() : self._tokens[start + len(wanted) - 1].end()]
        return None
