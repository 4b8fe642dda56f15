"""Slow down a peer that sends too much."""

import asyncio


class RateLimiter:
    """A leaky bucket. Each message costs time, and a peer may be `burst_s` ahead of the clock."""

    def __init__(self, burst_s: float) -> None:
        self._burst_s = burst_s
        self._paid_until = -float("inf")

    def delay_s(self, cost_s: float) -> float:
        """Charge for a message, and return how long to wait before reading the next."""
        now = asyncio.get_running_loop().time()
        self._paid_until = max(self._paid_until, now - self._burst_s) + cost_s
        return max(self._paid_until - now, 0.0)
