"""How long work reports its progress."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

T = TypeVar("T")


class Progress(Protocol):
    def __call__(self, steps: Iterable[T], /, *, total: int, description: str) -> Iterable[T]:
        """Pass `steps` through, and show how far they have come."""


def unseen(steps: Iterable[T], /, *, total: int, description: str) -> Iterable[T]:
    return steps
