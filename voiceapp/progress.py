"""How long work reports its progress."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

T = TypeVar("T")

_FIRST_REPORT_S, _REPORT_EVERY_S = 5, 30


class Progress(Protocol):
    def __call__(self, steps: Iterable[T], /, *, total: int, description: str) -> Iterable[T]:
        """Pass `steps` through, and show how far they have come."""


def unseen(steps: Iterable[T], /, *, total: int, description: str) -> Iterable[T]:
    return steps


def with_time_left(
    steps: Iterable[T], total: int, report: Callable[[str], None], clock: Callable[[], float] = time.monotonic
) -> Iterator[T]:
    """Pass `steps` through, and report now and then how long the rest will take. This suits a log file."""
    began, due_s = clock(), float(_FIRST_REPORT_S)
    for done, step in enumerate(steps, 1):
        yield step
        if (spent_s := clock() - began) >= due_s and done < total:
            left_s = math.ceil(spent_s / done * (total - done))
            left = f"{left_s} s" if left_s < 120 else f"{round(left_s / 60)} min"
            report(f"{done:,} of {total:,}, about {left} left")
            due_s = spent_s + _REPORT_EVERY_S
