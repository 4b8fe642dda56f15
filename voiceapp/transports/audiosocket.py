"""A call over Asterisk's AudioSocket: messages of a type byte, a big-endian length and a payload."""

import asyncio
import struct
from contextlib import suppress
from typing import Self
from uuid import UUID

from voiceapp.audio.pcm import Pcm16Decoder, Resampler, encode_pcm16
from voiceapp.transports.phone_line import RATE_HZ, SILENCE, PhoneLine

_HEADER = struct.Struct(">BH")
_TERMINATE, _UUID, _DTMF, _AUDIO, _ERROR = 0x00, 0x01, 0x03, 0x10, 0xFF
_AUDIO_RATES_HZ = dict(enumerate((8000, 12000, 16000, 24000, 32000, 44100, 48000, 96000, 192000), _AUDIO))
_MAX_UNSENT_BYTES = 32_000  # Two seconds, beyond what the system holds.


def _message(kind: int, payload: bytes = b"") -> bytes:
    return _HEADER.pack(kind, len(payload)) + payload


_SILENT_MESSAGE = _message(_AUDIO, encode_pcm16(SILENCE))


async def read_call_id(reader: asyncio.StreamReader) -> UUID | None:
    """The message that opens every call, or None if the peer speaks another protocol."""
    if _HEADER.unpack(await reader.readexactly(_HEADER.size)) != (_UUID, 16):
        return None
    return UUID(bytes=await reader.readexactly(16))


class AudioSocketChannel(PhoneLine):
    """Use it with `async with`, after `read_call_id`. Whoever opened the socket closes it."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__()
        self.target = ""
        self._reader = reader
        self._writer = writer

    async def __aenter__(self) -> Self:
        self._start_jobs(self._read(), self._write())
        return self

    async def __aexit__(self, *_: object) -> None:
        if not self._writer.is_closing():
            self._writer.write(_message(_TERMINATE))
        await self._stop_jobs()

    async def transfer(self, target: str) -> bool:
        """The protocol has no transfer: the socket ends, and the dialplan goes on to ask for `target`."""
        self.target = target
        return True

    async def _read(self) -> None:
        decoder, resampler = Pcm16Decoder(), Resampler(RATE_HZ, RATE_HZ)
        with suppress(OSError, asyncio.IncompleteReadError):
            while not self.hung_up:
                kind, size = _HEADER.unpack(await self._reader.readexactly(_HEADER.size))
                if kind in (_TERMINATE, _ERROR):
                    return
                payload = await self._reader.readexactly(size)
                if rate_hz := _AUDIO_RATES_HZ.get(kind):
                    if rate_hz != resampler.from_rate_hz:
                        if resampler.from_rate_hz != RATE_HZ:
                            return  # No call changes its rate, and each change would cost a new filter.
                        resampler = Resampler(rate_hz, RATE_HZ)
                    self.hear(resampler.feed(decoder.feed(payload)))
                elif kind == _DTMF:
                    self.press(payload.decode("latin-1"))
                await self.room(size)

    async def _write(self) -> None:
        async for frame in self.frames():
            if (
                self._writer.is_closing()
                or self._writer.transport.get_write_buffer_size() > _MAX_UNSENT_BYTES
            ):
                return
            # One write a message, since Asterisk gives up on a payload that stalls.
            self._writer.write(_SILENT_MESSAGE if frame is SILENCE else _message(_AUDIO, encode_pcm16(frame)))
