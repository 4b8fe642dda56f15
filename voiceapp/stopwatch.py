"""Time the stages of a turn, for whoever keeps metrics."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

observers: list[Callable[[str, float], None]] = []


def observe(stage: str, duration_s: float) -> None:
    for observer in observers:
        observer(stage, duration_s)


@contextmanager
def timed(stage: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    observe(stage, time.perf_counter() - start)
