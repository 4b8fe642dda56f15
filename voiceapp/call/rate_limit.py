"""Slow down a peer that sends too much."""

import asyncio

from voiceapp.audio.pcm import Audio

# What a caller may send, in seconds of audio: a whole recorded turn at once, and then twice real time.
_BURST_S, _RATE, _EVENT_COST_S, _LEAST_COST_S = 40.0, 2.0, 1.0, 0.005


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


class Pacer:
    """Holds one peer to the pace at which a caller could speak or type."""

    def __init__(self) -> None:
        self._limiter = RateLimiter(_BURST_S / _RATE)

    async def wait_after(self, event: object) -> None:
        cost_s = max(event.duration_s, _LEAST_COST_S) if isinstance(event, Audio) else _EVENT_COST_S
        await asyncio.sleep(self._limiter.delay_s(cost_s / _RATE))
