"""Let long work on a thread stop once nobody waits for it. A thread cannot be stopped from outside."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextvars import Context, ContextVar
from typing import TypeVar

T = TypeVar("T")


class Cancellation:
    """Call `request` from any thread, and the work in `run` ends at its next `checkpoint`."""

    def __init__(self) -> None:
        self.requested = False
        self.interrupt: Callable[[], None] = lambda: None

    def request(self) -> None:
        self.requested = True
        self.interrupt()

    def run(self, work: Callable[..., T], *arguments: object) -> T:
        context = Context()
        context.run(_current.set, self)
        return context.run(work, *arguments)


_current: ContextVar[Cancellation | None] = ContextVar("cancellation", default=None)


def on_cancel(interrupt: Callable[[], None]) -> None:
    """A checkpoint before a step that has none of its own, but that `interrupt` can end."""
    if cancellation := _current.get():
        cancellation.interrupt = interrupt
    checkpoint()


def checkpoint() -> None:
    if (cancellation := _current.get()) and cancellation.requested:
        raise CancelledError
