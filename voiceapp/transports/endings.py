"""How calls ended, kept for peers that close the audio first and then ask what to do with the caller."""

import asyncio
import time
from dataclasses import dataclass

from voiceapp.transports.recent import RecentCalls

_ASKED_WITHIN_S = 10.0  # For the last prompt to play out, and for the request to arrive.


@dataclass(frozen=True)
class Ending:
    target: str = ""  # Of a transfer.
    failed: bool = False  # Whether the call broke off with nothing said to the caller.


class Endings:
    def __init__(self) -> None:
        self._endings: RecentCalls[Ending] = RecentCalls()
        self._due: RecentCalls[float] = RecentCalls()

    def record(self, call_id: str, ending: Ending, will_be_asked: bool) -> None:
        self._endings[call_id] = ending
        if will_be_asked:
            self._due[call_id] = time.monotonic() + _ASKED_WITHIN_S

    def ask(self, call_id: str) -> Ending | None:
        self._due.pop(call_id, None)
        return self._endings.get(call_id)

    def take(self, call_id: str) -> Ending | None:
        self._due.pop(call_id, None)
        return self._endings.pop(call_id, None)

    async def all_asked(self) -> None:
        """Wait for the requests still to come. A server that stopped sooner would lose a transfer."""
        while time.monotonic() < max(self._due.values(), default=0):
            await asyncio.sleep(0.05)
