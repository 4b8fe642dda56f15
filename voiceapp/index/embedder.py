"""Compute sentence embeddings for a collection on all cores, while the rest of the build goes on."""

import random
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.cores import usable_cores
from voiceapp.models.text import DIMENSIONS, SentenceEncoder
from voiceapp.progress import Progress

_TEXTS_A_JOB = 16  # Few enough that Ctrl-C does not wait long for the jobs under way.


class Embedder:
    """Hands out tables of vectors, which are filled between `start` and `finish`. Use it in a `with`."""

    def __init__(self) -> None:
        self._places: dict[str, list[tuple[NDArray[Any], int]]] = {}  # The rows that want each text's vector.
        self._jobs: list[tuple[Future[None], list[str]]] = []
        self._pool = ThreadPoolExecutor(usable_cores())

    def __enter__(self) -> "Embedder":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def table(self, texts: Sequence[str], known: Mapping[str, NDArray[Any]], dtype: type) -> NDArray[Any]:
        """A row for each text. Those in `known` are copied at once."""
        vectors: NDArray[Any] = np.empty((len(texts), DIMENSIONS), dtype)
        for row, text in enumerate(texts):
            if text in known:
                vectors[row] = known[text]
            else:
                self._places.setdefault(text, []).append((vectors, row))
        return vectors

    def start(self) -> None:
        if not self._places:
            return
        encoder, texts = SentenceEncoder(), list(self._places)
        # With long and short texts mixed, the pace so far tells the time left.
        random.Random(0).shuffle(texts)
        for first in range(0, len(texts), _TEXTS_A_JOB):
            own = texts[first : first + _TEXTS_A_JOB]
            self._jobs.append((self._pool.submit(self._fill, encoder, own), own))

    def finish(self, progress: Progress) -> None:
        """Wait for the vectors. Only the work that is left is shown, or its pace would seem too quick."""
        if left := [(job, texts) for job, texts in self._jobs if not job.done()]:
            steps = chain.from_iterable([job] * len(texts) for job, texts in left)
            for job in progress(steps, total=sum(len(texts) for _, texts in left), description="Embedding"):
                job.result()
        for job, _ in self._jobs:
            job.result()  # An early one may have failed.

    def _fill(self, encoder: SentenceEncoder, texts: list[str]) -> None:
        for text in texts:
            vector = encoder.encode(text)
            for vectors, row in self._places[text]:
                vectors[row] = vector
