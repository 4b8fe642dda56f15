"""A call whose caller is a series of recordings."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator

from voiceapp.audio.pcm import Audio
from voiceapp.call.channel import Channel, EndOfTurn

_PIECE_S = 0.1


class FileChannel(Channel):
    """Plays one recording after each prompt, as fast as the loop takes it. `overhear` gets both sides."""

    push_to_talk = True

    def __init__(self, recordings: Iterator[Audio], overhear: Callable[[Audio], None] | None = None) -> None:
        self._recordings = recordings
        self._overhear = overhear
        self._callers_turn = asyncio.Event()

    async def events(self) -> AsyncIterator[Audio | EndOfTurn]:
        while await self._callers_turn.wait() and (recording := next(self._recordings, None)):
            self._callers_turn.clear()
            await self.play(recording)
            size = max(round(_PIECE_S * recording.sample_rate_hz), 1)
            for start in range(0, len(recording.samples), size):
                yield Audio(recording.samples[start : start + size], recording.sample_rate_hz)
            yield EndOfTurn()

    async def play(self, audio: Audio) -> None:
        if self._overhear:
            await asyncio.to_thread(self._overhear, audio)

    async def transfer(self, target: str) -> bool:
        return True  # A recording has nowhere to go, so the call just ends.

    def prompt_done(self) -> None:
        self._callers_turn.set()
