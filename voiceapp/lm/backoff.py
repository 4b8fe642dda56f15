"""Counts in context, smoothed by backing off to ever shorter contexts (BBN, section 3.2)."""

from collections import Counter
from collections.abc import Hashable
from typing import Generic, TypeVar

Event = TypeVar("Event", bound=Hashable)
Context = tuple[Hashable, ...]  # The oldest part first.


class Backoff(Generic[Event]):
    def __init__(self) -> None:
        self.counts: dict[Context, Counter[Event]] = {}

    def observe(self, context: Context, event: Event) -> None:
        for shorter in _widening(context):
            self.counts.setdefault(shorter, Counter())[event] += 1

    def theta(self, context: Context) -> float:
        """The share left to the shorter context: r / (n + r), for r different events in n."""
        seen = self.counts.get(context)
        return len(seen) / (seen.total() + len(seen)) if seen else 1.0

    def probability(self, context: Context, event: Event, prior: float) -> float:
        """`prior` is what the empty context backs off to."""
        probability = prior
        for shorter in _widening(context):
            if seen := self.counts.get(shorter):
                theta = self.theta(shorter)
                probability = (1 - theta) * seen[event] / seen.total() + theta * probability
        return probability


def _widening(context: Context) -> list[Context]:
    return [context[start:] for start in range(len(context), -1, -1)]
