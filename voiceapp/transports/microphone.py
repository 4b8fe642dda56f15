"""A call over this machine's microphone and speaker."""

import asyncio
import threading
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from voiceapp.audio import devices
from voiceapp.audio.devices import Device, Direction
from voiceapp.audio.echo import EchoCanceller
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Pcm16Decoder, Resampler, Samples, encode_pcm16
from voiceapp.call.channel import Channel

_POLL_S = 0.01
_STALL_POLLS = 500  # Counted rather than timed, so that a suspended process does not blame the device.


@dataclass
class _OpenDevice:
    """An open device, and the conversion of its bytes to 16 kHz."""

    device: Device
    direction: Direction
    stream: Any
    idle_polls: int = 0

    def __post_init__(self) -> None:
        self.sample_rate_hz = round(self.stream.samplerate)
        self._decoder = Pcm16Decoder(self.stream.channels)
        self._resampler = Resampler(self.sample_rate_hz, SPEECH_RATE_HZ)

    def decode(self, block: bytes) -> Samples:
        return self._resampler.feed(self._decoder.feed(block))

    def poll(self) -> None:
        # Some systems stop the stream of an unplugged device, and others just stop calling back.
        self.idle_polls += 1
        if not self.stream.active or self.idle_polls > _STALL_POLLS:
            raise devices.device_lost(self.device, self.direction)


class MicrophoneChannel(Channel):
    """A `Channel` on sound devices, each chosen by number or part of its name. Use it with `async with`."""

    _microphone: _OpenDevice
    _speaker: _OpenDevice

    def __init__(self, input_device: str | None = None, output_device: str | None = None) -> None:
        self._input_device = input_device
        self._output_device = output_device
        self._resources = ExitStack()
        self._open = False
        # Both directions share a queue, since the echo canceller needs them in the order they happened.
        self._blocks: deque[tuple[_OpenDevice, bytes]] = deque()
        self._unplayed = bytearray()
        self._unplayed_lock = threading.Lock()
        self._one_prompt = asyncio.Lock()

    async def __aenter__(self) -> Self:
        with ExitStack() as resources:
            resources.enter_context(devices.native_stderr_silenced())
            found = devices.list_devices()
            microphone = devices.choose_device(found, self._input_device, "input")
            speaker = devices.choose_device(found, self._output_device, "output")
            self._microphone = _open_port(resources, microphone, "input", self._on_capture)
            self._speaker = _open_port(resources, speaker, "output", self._on_playback)
            # The microphone starts first, or the reference would begin with a backlog.
            for port in (self._microphone, self._speaker):
                devices.start_stream(port.stream, port.device, port.direction)
            self._resources = resources.pop_all()
        self._open = True
        return self

    async def __aexit__(self, *_: object) -> None:
        self._open = False
        self._resources.close()

    async def events(self) -> AsyncIterator[Audio]:
        """The caller's audio at 16 kHz, without the echo of what is played."""
        echo = EchoCanceller()
        capturing = False
        while self._open:
            while self._blocks:
                port, block = self._blocks.popleft()
                if port is self._microphone:
                    capturing = True
                    yield Audio(echo.clean(port.decode(block)), SPEECH_RATE_HZ)
                elif capturing:
                    echo.played(port.decode(block))
            await self._wait(self._microphone, self._speaker)

    async def play(self, audio: Audio) -> None:
        samples = audio.resampled(self._speaker.sample_rate_hz).samples
        content = encode_pcm16(np.repeat(samples, self._speaker.stream.channels))
        async with self._one_prompt:
            try:
                with self._unplayed_lock:
                    self._unplayed += content
                while self._unplayed and self._open:
                    await self._wait(self._speaker)
                if self._open:
                    await asyncio.sleep(self._speaker.stream.latency)  # The end is still in the device.
            finally:
                with self._unplayed_lock:
                    self._unplayed.clear()

    async def _wait(self, *ports: _OpenDevice) -> None:
        await asyncio.sleep(_POLL_S)
        if self._open:
            for port in ports:
                port.poll()

    # These two run on PortAudio's threads, which must not be kept waiting, so they only move bytes.

    def _on_capture(self, buffer: Any, *_: object) -> None:
        self._microphone.idle_polls = 0
        self._blocks.append((self._microphone, bytes(buffer)))

    def _on_playback(self, buffer: Any, *_: object) -> None:
        self._speaker.idle_polls = 0
        with self._unplayed_lock:
            block = bytes(self._unplayed[: len(buffer)]).ljust(len(buffer), b"\0")
            del self._unplayed[: len(buffer)]
        buffer[:] = block
        self._blocks.append((self._speaker, block))


def _open_port(
    resources: ExitStack, device: Device, direction: Direction, callback: Callable[..., None]
) -> _OpenDevice:
    stream = devices.open_stream(device, direction, callback)
    resources.callback(stream.close)
    return _OpenDevice(device, direction, stream)
