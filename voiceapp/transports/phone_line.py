"""The base of the 8 kHz telephone channels: a 20 ms clock, echo cancellation, and gap filling."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Coroutine

import numpy as np

from voiceapp.audio.echo import EchoCanceller
from voiceapp.audio.pcm import Audio, Samples
from voiceapp.call.channel import Channel, ChannelEvent, Key
from voiceapp.call.rate_limit import RateLimiter

RATE_HZ = 8000
FRAME_SAMPLES = 160
FRAME_S = FRAME_SAMPLES / RATE_HZ
SILENCE: Samples = np.zeros(FRAME_SAMPLES, np.float32)  # Every idle frame is this very array.
SILENCE.flags.writeable = False

_KEYS = frozenset("0123456789*#ABCD")
_LEAD_FRAMES = 4  # How early `play` returns, for the next clause to be queued in time.
_MAX_LATE_S = 0.1  # Catching up on more would be a burst that the far end cannot play.
_SLIP_FRAMES = 2  # A stall of either stream that is longer than this can move the echo.
_GAP_FRAMES = 10  # A shorter gap in the caller's audio is jitter.
_THROTTLE_EVENTS, _MAX_EVENTS = 50, 500
_MESSAGE_S, _BYTE_S, _BURST_S = 0.002, 1e-6, 0.2  # What a peer may send: 500 messages or 1 MB a second.


class PhoneLine(Channel):
    """A subclass sends each of `frames()`, and calls the `receive` methods and `hang_up` on the event loop.

    `frames()` is the line's clock, so it must be read for as long as the call lasts.
    """

    def __init__(self) -> None:
        self.hung_up = False
        self._echo = EchoCanceller(RATE_HZ)
        self._outgoing: deque[Samples] = deque()
        self._incoming: deque[ChannelEvent] = deque()
        self._sent, self._received, self._taken = asyncio.Event(), asyncio.Event(), asyncio.Event()
        self._receiving = False
        self._missing_frames = 0
        self._limiter = RateLimiter(_BURST_S)
        self._tasks: list[asyncio.Task[None]] = []

    async def frames(self) -> AsyncIterator[Samples]:
        """A frame every 20 ms until the hang-up, `SILENCE` when there is nothing to say."""
        clock = asyncio.get_running_loop().time
        due = clock()
        while not self.hung_up:
            frame = self._outgoing.popleft() if self._outgoing else SILENCE
            if len(self._outgoing) <= _LEAD_FRAMES:
                self._sent.set()
            if self._receiving:  # Any sooner, and the reference would trail its own echo.
                self._echo.played(frame)
            self._fill_gap()
            yield frame
            now = clock()
            if max((now - due) / FRAME_S, self._missing_frames - 1) > _SLIP_FRAMES:
                self._echo.slipped()
            # Waking the event loop costs as much as a frame's work, so all lines keep to the same ticks.
            due = FRAME_S * round(max(due + FRAME_S, now - _MAX_LATE_S) / FRAME_S)
            await asyncio.sleep(due - now)

    def receive_audio(self, samples: Samples) -> None:
        """Take the caller's audio at 8 kHz, in a piece of any length."""
        if len(samples):
            self._receiving, self._missing_frames = True, 0
            self.receive(Audio(samples, RATE_HZ))

    def receive_key(self, digit: str) -> None:
        """Take one press of a key. What is not on a keypad is ignored."""
        if digit in _KEYS:
            self.receive(Key(digit))

    def receive(self, event: ChannelEvent) -> None:
        """Take any other event, such as `Hold`. Without `throttle`, a flood loses events."""
        if len(self._incoming) < _MAX_EVENTS:
            self._incoming.append(event)
            self._received.set()

    async def throttle(self, message_bytes: int) -> None:
        """Await this after each message. It slows a flood down, even one that holds no events."""
        if delay_s := self._limiter.delay_s(_MESSAGE_S + message_bytes * _BYTE_S):
            await asyncio.sleep(delay_s)
        while len(self._incoming) >= _THROTTLE_EVENTS and not self.hung_up:
            await _next(self._taken)

    def hang_up(self) -> None:
        """End `events`, `frames` and every wait."""
        self.hung_up = True
        for event in (self._sent, self._received, self._taken):
            event.set()

    async def events(self) -> AsyncIterator[ChannelEvent]:
        while not self.hung_up:
            if not self._incoming:
                await _next(self._received)
                continue
            event = self._incoming.popleft()
            self._taken.set()
            yield Audio(self._echo.clean(event.samples), RATE_HZ) if isinstance(event, Audio) else event

    async def play(self, audio: Audio) -> None:
        self._outgoing.extend(whole_frames(audio).reshape(-1, FRAME_SAMPLES))
        try:
            await self._sent_all_but(_LEAD_FRAMES)
        except asyncio.CancelledError:
            self._outgoing.clear()
            raise

    async def drain(self) -> None:
        """Wait until the end of the last prompt has left. Do so before closing or transferring."""
        await self._sent_all_but(0)

    def _start_jobs(self, *jobs: Coroutine[object, object, None]) -> None:
        """Run a transport's reading and writing. The first job to end hangs up."""
        self._tasks = [asyncio.create_task(job) for job in jobs]
        for task in self._tasks:
            task.add_done_callback(lambda _: self.hang_up())

    async def _stop_jobs(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks)

    async def _sent_all_but(self, frames: int) -> None:
        while len(self._outgoing) > frames and not self.hung_up:
            await _next(self._sent)

    def _fill_gap(self) -> None:
        """Insert silence when a peer sends no audio, since the loop measures time in audio."""
        self._missing_frames = 0 if self._incoming else self._missing_frames + 1
        if self._missing_frames == _GAP_FRAMES:
            self.receive_audio(np.zeros(_GAP_FRAMES * FRAME_SAMPLES, np.float32))


def whole_frames(audio: Audio) -> Samples:
    """Resample to 8 kHz, and pad to a whole number of frames."""
    samples = audio.resampled(RATE_HZ).samples
    return np.pad(samples, (0, -len(samples) % FRAME_SAMPLES))


async def _next(event: asyncio.Event) -> None:
    event.clear()
    await event.wait()
