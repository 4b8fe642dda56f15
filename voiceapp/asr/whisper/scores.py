"""The log probability of each piece that may follow a prefix."""

import math

import numpy as np
from numpy.typing import NDArray

STEP = 1 / 256


class Scores:
    """They are most of the memory of a search, so each is kept in 16 bits, as a whole number of `STEP`."""

    def __init__(self, steps: NDArray[np.int16]) -> None:
        self._steps = steps
        self.top = int(steps.max()) * STEP

    def of(self, piece: int) -> float:
        return int(self._steps[piece]) * STEP

    def of_any(self, pieces: NDArray[np.int64]) -> float:
        return float(np.logaddexp.reduce(self._steps[pieces] * STEP))

    def above(self, floor: float) -> NDArray[np.int64]:
        return np.flatnonzero(self._steps > math.floor(floor / STEP))

    def best(self, pieces: NDArray[np.int64], count: int) -> list[int]:
        order = np.argsort(self._steps[pieces] * -STEP, kind="stable")
        return [int(piece) for piece in pieces[order[:count]]]
