"""Witten-Bell smoothing: counts in context, interpolated with ever shorter contexts (BBN, section 3.2)."""

from collections import Counter
from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)
History = tuple[Hashable, ...]  # The oldest part first.


class Backoff(Generic[T]):
    def __init__(self) -> None:
        self.counts: dict[History, Counter[T]] = {}

    def observe(self, context: History, event: T) -> None:
        for shorter in _widening(context):
            self.counts.setdefault(shorter, Counter())[event] += 1

    def theta(self, context: History) -> float:
        """The share left to the shorter context: r / (n + r), for r different events in n."""
        seen = self.counts.get(context)
        return len(seen) / (seen.total() + len(seen)) if seen else 1.0

    def probability(self, context: History, event: T, prior: float) -> float:
        """The smoothed probability of `event` in `context`. The empty context backs off to `prior`."""
        probability = prior
        for shorter in _widening(context):
            if seen := self.counts.get(shorter):
                theta = self.theta(shorter)
                probability = (1 - theta) * seen[event] / seen.total() + theta * probability
        return probability


def _widening(context: History) -> list[History]:
    return [context[start:] for start in range(len(context), -1, -1)]
