"""Let long work on a thread stop once nobody waits for it. A thread cannot be stopped from outside."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextvars import Context, ContextVar
from typing import TypeVar

T = TypeVar("T")


class Cancellation:
    """Set `requested` from any thread, and the work in `run` ends at its next `checkpoint`."""

    requested = False

    def run(self, work: Callable[..., T], *arguments: object) -> T:
        context = Context()
        context.run(_current.set, self)
        return context.run(work, *arguments)


_current: ContextVar[Cancellation | None] = ContextVar("cancellation", default=None)


def checkpoint() -> None:
    if (cancellation := _current.get()) and cancellation.requested:
        raise CancelledError
