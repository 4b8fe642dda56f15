"""Whisper's vocabulary of word pieces, spelt in a grammar's normal form."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from voiceapp.text.words import fold

END = 0  # The piece that ends a transcript.

_SEPARATORS = re.compile(r"[^a-z0-9']+")
_FULL_STOPS = (".", "?", "!", "...")


class Pieces:
    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self.full_stops = [texts.index(mark) for mark in _FULL_STOPS]
        self._spellings: dict[int, str] = {}

    def spelling(self, piece: int) -> str:
        """The piece in normal form, with a space for whatever separates words."""
        if piece not in self._spellings:
            self._spellings[piece] = _SEPARATORS.sub(" ", fold(self.texts[piece]))
        return self._spellings[piece]

    def beginning(self, spellings: Iterable[str]) -> list[int]:
        """Every piece, in any letter case, with which one of `spellings` can begin."""
        beginnings = {spelling[:end] for spelling in spellings for end in range(1, len(spelling) + 1)}
        return sorted(piece for beginning in beginnings for piece in self._by_spelling.get(beginning, ()))

    @cached_property
    def _by_spelling(self) -> dict[str, list[int]]:
        pieces = defaultdict(list)
        for piece in range(len(self.texts)):
            if (spelling := self.spelling(piece)).strip():
                pieces[spelling].append(piece)
        return pieces
