"""Calls from Asterisk over AudioSocket, whose messages are a type byte, a length and a payload."""

import asyncio
import logging
import struct
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Self
from uuid import UUID

from aiohttp import web

from voiceapp.audio.pcm import Pcm16Decoder, Resampler, encode_pcm16
from voiceapp.call.targets import check_targets, dialled_on, is_sip_uri, written_for
from voiceapp.transports.context import ServerContext
from voiceapp.transports.endings import Ending
from voiceapp.transports.http import refusal
from voiceapp.transports.phone_line import RATE_HZ, SILENCE, PhoneLine
from voiceapp.transports.recent import RecentCalls

log = logging.getLogger(__name__)

_HEADER = struct.Struct(">BH")
_TERMINATE, _UUID, _DTMF, _AUDIO, _ERROR = 0x00, 0x01, 0x03, 0x10, 0xFF
_AUDIO_RATES_HZ = dict(enumerate((8000, 12000, 16000, 24000, 32000, 44100, 48000, 96000, 192000), _AUDIO))
_MAX_UNSENT_BYTES = 32_000  # Two seconds, beyond what the system holds.
_OPENING_S, _PARTING_S = 5.0, 1.0


async def start(server: ServerContext, audiosocket: int | None) -> None:
    """Listen on the port `audiosocket`, and add the routes where the dialplan asks what to do next."""
    dialled: RecentCalls[str] = RecentCalls()  # One of these that comes back was not answered.
    server.router.add_get("/asterisk/next/{uuid}", partial(_next_step, server, dialled))
    server.router.add_get("/asterisk/transfer/{uuid}", partial(_transfer_target, server))
    if audiosocket is not None:
        check_targets("asterisk", server.switchboard.agent.config.targets)
        port = await server.listen_tcp(audiosocket, partial(_answer, server, dialled))
        log.info("audiosocket", extra={"fields": {"port": port}})


async def _answer(
    server: ServerContext,
    dialled: RecentCalls[str],
    reader: asyncio.StreamReader,
    writer: asyncio.StreamWriter,
) -> None:
    uuid = await asyncio.wait_for(_read_call_id(reader), _OPENING_S)
    if uuid is None:
        return
    call_id = str(uuid)
    server.endings.take(call_id)  # A dialplan may send one call here twice.
    async with AudioSocketChannel(reader, writer) as channel:
        if unanswered := dialled.pop(call_id, None):
            log.warning("transfer_failed", extra={"fields": {"target": unanswered, "cause": "not answered"}})
            channel.returning = True
        reason = await server.switchboard.answer(channel, "audiosocket")
        ending = Ending(channel.target, failed=reason == "error" or channel.hung_up)
        server.endings.record(call_id, ending, will_be_asked=not channel.hung_up)
        await channel.drain()
    # Closing with audio unread resets the connection, which Asterisk takes for an error.
    async with asyncio.timeout(_PARTING_S):
        while await reader.read(2**16):
            await asyncio.sleep(0.02)


async def _next_step(server: ServerContext, dialled: RecentCalls[str], request: web.Request) -> web.Response:
    """Tell deploy/extensions.conf whether to dial or hang up. It gets nothing if the call broke off."""
    if not server.admits(request.remote):
        return web.Response(status=403)  # The dialplan would read a message as an expression.
    call_id = request.match_info["uuid"].lower()
    ending = server.endings.take(call_id)  # Only once, so that the dialplan cannot dial in a circle.
    if ending and ending.target:
        dialled[call_id] = _dial_string(dialled_on("asterisk", ending.target), request.query)
        return web.Response(text=f"dial {dialled[call_id]}")
    return web.Response(text="hangup" if ending and not ending.failed else "")


def _dial_string(target: str, dialplan: Mapping[str, str]) -> str:
    if is_sip_uri(target):  # Dial() takes no headers, and would split the address at these two marks.
        uri = target.partition("?")[0].replace("&", "%26").replace(",", "%2C")
        return f"PJSIP/{dialplan.get('endpoint', '')}/{uri}"
    return target if "/" in target else f"Local/{target}@{dialplan.get('context', 'default')}"


async def _transfer_target(server: ServerContext, request: web.Request) -> web.Response:
    """Give a transfer's target as the settings have it, for a dialplan of one's own."""
    if not (request.remote and server.access.allows_peer(request.remote)):
        raise refusal(web.HTTPForbidden, f"{request.remote} may not ask. Add --allow-peer {request.remote}.")
    ending = server.endings.ask(request.match_info["uuid"].lower())
    return web.Response(text=written_for("asterisk", ending.target) if ending else "")


def _message(kind: int, payload: bytes = b"") -> bytes:
    return _HEADER.pack(kind, len(payload)) + payload


_SILENT_MESSAGE = _message(_AUDIO, encode_pcm16(SILENCE))


async def _read_call_id(reader: asyncio.StreamReader) -> UUID | None:
    """Read the UUID that opens every call. Return None if the peer speaks another protocol."""
    if _HEADER.unpack(await reader.readexactly(_HEADER.size)) != (_UUID, 16):
        return None
    return UUID(bytes=await reader.readexactly(16))


class AudioSocketChannel(PhoneLine):
    """One call, after its UUID has been read. Use it with `async with`, which leaves the socket open."""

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
        self.target = target if dialled_on("asterisk", target) else ""
        return bool(self.target)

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
                    self.receive_audio(resampler.feed(decoder.feed(payload)))
                elif kind == _DTMF:
                    self.receive_key(payload.decode("latin-1"))
                await self.throttle(size)

    async def _write(self) -> None:
        async for frame in self.frames():
            if (
                self._writer.is_closing()
                or self._writer.transport.get_write_buffer_size() > _MAX_UNSENT_BYTES
            ):
                return
            # One write a message, since Asterisk gives up on a payload that stalls.
            self._writer.write(_SILENT_MESSAGE if frame is SILENCE else _message(_AUDIO, encode_pcm16(frame)))
