"""Split written text into a grammar's words, each with its character offsets."""

import re
from typing import NamedTuple, cast

from voiceapp.grammar.chart import Column
from voiceapp.text.readings import readings
from voiceapp.text.words import grammar_words

# A figure's signs are no words, but they lie within its place.
_CHUNK = re.compile(
    r"[*#]|(?:(?<![\w.])[-+]?(?:[$£€] ?)?\.?(?=\d)|[$£€](?=\d)|\((?=\d+\) ?\d))?"
    r"[^\W_](?:[^\W_]|[\u0300-\u036f]|['’](?=[^\W_])|(?<=\d),(?=\d{3}(?!\d)))*(?:(?<=\d) ?[€¢](?! ?\d))?"
)
_SPELT = re.compile(r"[A-Z]{2,4}|(?=.*[0-9])(?=.*[A-Za-z])[A-Za-z0-9]{2,20}")


class Word(NamedTuple):
    text: str  # In normal form.
    start: int
    end: int
    spelling: tuple[str, ...] = ()  # One that looks like a code may have been said letter by letter.

    def after(self, column: Column) -> Column | None:
        step = column.advance(self.text, self.spelling)
        return step and cast(Column, step.state)


def placed_words(text: str) -> list[Word]:
    return [
        Word(word, *chunk.span(), _spelling(word) if _SPELT.fullmatch(chunk[0]) else ())
        for chunk in _CHUNK.finditer(text)
        for word in grammar_words(chunk[0])
    ]


def _spelling(word: str) -> tuple[str, ...]:
    return tuple(readings(symbol)[1][0] if symbol.isdigit() else symbol for symbol in word)
