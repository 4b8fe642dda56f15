"""A sorted word list in one flat array, so that it can stay on disk."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_WORD_BYTES = 32


class Lexicon:
    """Words numbered in alphabetical order: those that share a prefix have consecutive numbers."""

    def __init__(self, array: NDArray[np.bytes_]) -> None:
        self.array = array

    @classmethod
    def of(cls, words: Iterable[str]) -> "Lexicon":
        """Sort words into a lexicon, leaving out any string too long for anyone to say."""
        encoded = {word.encode() for word in words}
        return cls(np.array(sorted(word for word in encoded if len(word) < _WORD_BYTES), f"S{_WORD_BYTES}"))

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, number: int) -> str:
        return bytes(self.array[number]).decode()

    def numbering(self) -> dict[str, int]:
        return {word.decode(): number for number, word in enumerate(self.array.tolist())}

    def find(self, word: str) -> int | None:
        key = word.encode()
        number = self._place(key)
        return number if number < len(self.array) and self.array[number] == key else None

    def span(self, prefix: str) -> range:
        key = prefix.encode()
        return range(self._place(key), self._place(key + b"\xff"))

    def _place(self, key: bytes) -> int:
        # A key wider than the array would make numpy copy the array to match.
        return int(self.array.searchsorted(key[:_WORD_BYTES]))
