"""Compute sentence embeddings for a collection, on all cores."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.cores import usable_cores
from voiceapp.models.text import DIMENSIONS, SentenceEncoder
from voiceapp.progress import Progress


class Embedder:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    @cached_property
    def _encoder(self) -> SentenceEncoder:
        return SentenceEncoder()

    def embed(
        self, texts: Sequence[str], known: Mapping[str, NDArray[Any]], dtype: type, what: str
    ) -> NDArray[Any]:
        """One vector for each text. Those in `known` are copied, and `what` labels the progress bar."""
        vectors: NDArray[Any] = np.empty((len(texts), DIMENSIONS), dtype)
        wanted: dict[str, list[int]] = {}
        for row, text in enumerate(texts):
            if text in known:
                vectors[row] = known[text]
            else:
                wanted.setdefault(text, []).append(row)
        if not wanted:
            return vectors
        pool = ThreadPoolExecutor(usable_cores())
        try:
            made = self._progress(
                pool.map(self._encoder.encode, wanted), total=len(wanted), description=f"Embedding {what}"
            )
            for vector, rows in zip(made, wanted.values(), strict=True):
                vectors[rows] = vector
        finally:
            pool.shutdown(cancel_futures=True)  # So that Ctrl-C does not wait for the rest.
        return vectors
