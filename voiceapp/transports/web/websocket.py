"""A call over our own WebSocket protocol, from the page, a kiosk or `voiceapp call`."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any, Self

import numpy as np
from aiohttp import WSMsgType, web

from voiceapp.audio.echo import EchoCanceller
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Pcm16Decoder, Resampler, Samples, encode_pcm16
from voiceapp.call.channel import Channel, ChannelEvent, EndOfTurn, StartOfTurn
from voiceapp.transports.web.protocol import MAX_FRAME_BYTES, Mark, ProtocolError, Start, read_message

_PATIENCE_S = 10.0  # With a peer that does not read, or does not return a mark.
_LEAD_S = 0.25  # A mark goes this far before the end of its audio, so that the next piece comes in time.

# How much input may be queued, in seconds of audio. Reading never pauses, or it would miss a hang-up.
_BACKLOG_S, _EVENT_S, _LEAST_S = 60.0, 0.25, 0.005


class WebSocketChannel(Channel):
    """One call. Use it with `async with`. If the peer broke the protocol, `error` says how."""

    def __init__(self, socket: web.WebSocketResponse, start: Start) -> None:
        self.push_to_talk = start.push_to_talk
        self.error: ProtocolError | None = None
        self._socket = socket
        self._start = start
        self._decoder = Pcm16Decoder()
        can_echo = start.speak and not start.push_to_talk
        self._echo = _RemoteEchoCanceller(start.sample_rate_hz) if can_echo else None
        self._incoming: asyncio.Queue[ChannelEvent | None] = asyncio.Queue()
        self._outgoing: asyncio.Queue[dict[str, Any] | bytes | None] = asyncio.Queue()
        self._backlog_s = 0.0
        self._sent_mark = self._returned_mark = 0
        self._played = asyncio.Event()
        self._gone = False

    async def __aenter__(self) -> Self:
        self._reader = asyncio.create_task(self._read())
        self._writer = asyncio.create_task(self._write())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._reader.cancel()
        self._outgoing.put_nowait(None)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._writer, _PATIENCE_S)
        await asyncio.wait([self._reader])

    def send(self, kind: str, **fields: object) -> None:
        self._outgoing.put_nowait({"type": kind, **fields})

    async def events(self) -> AsyncIterator[ChannelEvent]:
        while (event := await self._incoming.get()) is not None and not self._gone:
            self._backlog_s -= _weight_s(event)
            yield event

    async def play(self, audio: Audio) -> None:
        if self._gone:
            raise ConnectionResetError
        rate_hz = self._start.sample_rate_hz
        content = encode_pcm16(audio.resampled(rate_hz).samples)
        lead_bytes = 2 * round(_LEAD_S * rate_hz)
        self._sent_mark += 1
        self._played.clear()
        self._send_audio(content[:-lead_bytes])
        self.send("mark", id=self._sent_mark)
        self._send_audio(content[-lead_bytes:])
        if self._echo:
            self._echo.expect(audio)
        try:
            async with asyncio.timeout(audio.duration_s + _PATIENCE_S):
                await self._played.wait()
        except TimeoutError:
            self.error = ProtocolError("A mark did not come back. Return each once it is reached.", "timeout")
            raise
        except asyncio.CancelledError:
            self.send("clear")
            if self._echo:
                self._echo.clear()
            raise

    def prompt_done(self) -> None:
        self.send("prompt_done")

    async def transfer(self, target: str) -> bool:
        if self._start.can_transfer:
            self.send("transfer", target=target)
        return self._start.can_transfer

    def _send_audio(self, content: bytes) -> None:
        for first in range(0, len(content), MAX_FRAME_BYTES):
            self._outgoing.put_nowait(content[first : first + MAX_FRAME_BYTES])

    async def _read(self) -> None:
        try:
            async for frame in self._socket:
                if frame.type is WSMsgType.BINARY:
                    self._take(self._audio(frame.data))
                elif frame.type is WSMsgType.TEXT:
                    self._take(read_message(frame.data))
                await asyncio.sleep(0)  # Frames that are already here would keep other calls waiting.
        except ProtocolError as error:
            self.error = error
        except OSError:  # From answering a ping.
            pass
        finally:
            self._hang_up()

    def _audio(self, content: bytes) -> Audio:
        audio = Audio(self._decoder.feed(content), self._start.sample_rate_hz)
        return self._echo.clean(audio) if self._echo else audio

    def _take(self, event: ChannelEvent | Mark) -> None:
        if isinstance(event, Mark):
            if not self._returned_mark < event.id <= self._sent_mark:
                raise ProtocolError("That mark is not due. Return marks once each, in order.")
            self._returned_mark = event.id
            if event.id == self._sent_mark:
                self._played.set()
            return
        if isinstance(event, StartOfTurn | EndOfTurn) and not self.push_to_talk:
            raise ProtocolError('press and release need "push_to_talk": true in start.')
        self._backlog_s += _weight_s(event)
        if self._backlog_s > _BACKLOG_S:
            raise ProtocolError(
                "Too much was sent at once. Send a turn, then wait for its reply.", "too_fast"
            )
        self._incoming.put_nowait(event)

    async def _write(self) -> None:
        try:
            while (message := await self._outgoing.get()) is not None:
                async with asyncio.timeout(_PATIENCE_S):
                    if isinstance(message, bytes):
                        await self._socket.send_bytes(message)
                    else:
                        await self._socket.send_json(message)
        except OSError:  # TimeoutError is one.
            self._hang_up()

    def _hang_up(self) -> None:
        self._gone = True
        self._incoming.put_nowait(None)
        self._played.set()


def _weight_s(event: ChannelEvent) -> float:
    return max(event.duration_s, _LEAST_S) if isinstance(event, Audio) else _EVENT_S


class _RemoteEchoCanceller:
    """Cancels a far speaker's echo, for clients whose own canceller is missing or leaks.

    The prompt is fed to the canceller in step with the caller's audio, and so leads its
    echo by one round trip.
    """

    def __init__(self, sample_rate_hz: int) -> None:
        self._resampler = Resampler(sample_rate_hz, SPEECH_RATE_HZ)
        self._canceller = EchoCanceller()
        self._unplayed: Samples = np.zeros(0, np.float32)

    def expect(self, prompt: Audio) -> None:
        self._unplayed = np.concatenate([self._unplayed, prompt.resampled(SPEECH_RATE_HZ).samples])

    def clear(self) -> None:
        self._unplayed = self._unplayed[:0]

    def clean(self, audio: Audio) -> Audio:
        captured = self._resampler.feed(audio.samples)
        played, self._unplayed = np.split(self._unplayed, [len(captured)])
        self._canceller.played(np.pad(played, (0, len(captured) - len(played))))
        return Audio(self._canceller.clean(captured), SPEECH_RATE_HZ)
