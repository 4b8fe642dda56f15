"""Read a model's token embeddings from their file, a row at a time."""

import threading
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


class EmbeddingTable:
    """A run needs a few rows, so they are read. A mapped table soon stands whole in memory."""

    def __init__(self, path: Path, width: int, dtype: str) -> None:
        self._width, self._dtype = width, dtype
        self._file = path.open("rb", buffering=0)
        self._reading = threading.Lock()
        weakref.finalize(self, self._file.close)

    def rows(self, tokens: Sequence[int]) -> NDArray[Any]:
        rows = np.empty((len(tokens), self._width), self._dtype)
        with self._reading:
            for token, row in zip(tokens, rows, strict=True):
                self._file.seek(token * row.nbytes)
                self._file.readinto(row.data)
        return rows
