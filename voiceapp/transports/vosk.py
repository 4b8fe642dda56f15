"""The WebSocket protocol of vosk-server, so that its clients get the documents' grammar unchanged.

Each piece of audio gets exactly one reply, and a config gets none. No ping is ever sent: Asterisk's
module would wait for a text after it, and hold up its call.
"""

import asyncio
import json
import logging
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from aiohttp import WSCloseCode, WSMsgType, web

from voiceapp.asr.recognizer import Hypothesis, rounded
from voiceapp.audio.pcm import Audio, Pcm16Decoder
from voiceapp.call.agent import Agent
from voiceapp.call.parts import joined
from voiceapp.call.rate_limit import Pacer
from voiceapp.call.switchboard import Line
from voiceapp.call.transcriber import RATES_HZ, RATES_IN_WORDS, Transcriber
from voiceapp.errors import InputError
from voiceapp.transports.context import ServerContext
from voiceapp.transports.http import refusal

log = logging.getLogger(__name__)

_MAX_FRAME_BYTES = 2**20  # As in vosk-server.
_END_SILENCE_S = 0.7
_CLOSE_S = 2.0
_PUNCTUATION = '.,;:!?"“”…()'
_CLOSE_CODES = {
    "hung_up": WSCloseCode.OK,
    "busy": WSCloseCode.TRY_AGAIN_LATER,
    "error": WSCloseCode.INTERNAL_ERROR,
}


async def start(server: ServerContext, vosk: int) -> None:
    app = web.Application()
    app.router.add_get("/{path:.*}", partial(_connect, server))
    log.info("vosk", extra={"fields": {"port": await server.listen_http(vosk, app)}})


async def _connect(server: ServerContext, request: web.Request) -> web.StreamResponse:
    if not server.admits(request.remote):
        raise refusal(web.HTTPForbidden, f"{request.remote} may not call. Add --allow-peer {request.remote}.")
    server.access.require_origin(request)
    # Asterisk asks for the subprotocol "ws". aiohttp refuses a frame as long as its limit.
    socket = web.WebSocketResponse(protocols=["ws"], max_msg_size=_MAX_FRAME_BYTES + 1, compress=False)
    if not socket.can_prepare(request):
        raise refusal(web.HTTPBadRequest, "This port takes a WebSocket from a client of vosk-server.")
    switchboard, transport = server.switchboard, request.transport
    if not switchboard.accepting:  # Only a failed handshake lets a dialplan know at once.
        raise refusal(web.HTTPServiceUnavailable, switchboard.refuse("vosk"))
    try:
        await socket.prepare(request)
    except OSError:
        return web.Response()  # Nobody is left to read it.
    stream = _Stream(switchboard.agent, socket)
    reason = await switchboard.run_job("vosk", stream.run)
    code = WSCloseCode.POLICY_VIOLATION if stream.fault else _CLOSE_CODES.get(reason, WSCloseCode.GOING_AWAY)
    with suppress(OSError):
        async with asyncio.timeout(_CLOSE_S):
            await socket.close(code=code, message=(stream.fault or reason).encode())
    if transport and transport.get_write_buffer_size():  # Closing would wait for ever on a dead reader.
        transport.abort()
    return socket


@dataclass(frozen=True)
class _Config:
    rate_hz: int = 8000
    max_alternatives: int = 0

    def changed(self, config: dict[str, Any]) -> "_Config":
        """Apply a client's config, but not its `model`, which is a path, nor its `phrase_list`."""
        rate_hz = config.get("sample_rate", self.rate_hz)  # Jigasi's is a float.
        alternatives = config.get("max_alternatives", self.max_alternatives)
        if rate_hz not in RATES_HZ:
            raise InputError(f"sample_rate must be {RATES_IN_WORDS}.")
        if not isinstance(alternatives, int) or alternatives < 0:
            raise InputError("max_alternatives must be a whole number, from 0 up.")
        return _Config(int(rate_hz), alternatives)


class _Stream:
    """One client's connection, which may carry many utterances."""

    def __init__(self, agent: Agent, socket: web.WebSocketResponse) -> None:
        self.fault = ""  # What the client did wrong. It must fit in a close frame.
        self._agent = agent
        self._socket = socket
        self._config = _Config()

    async def run(self, line: Line) -> None:
        try:
            await self._reply_to_frames(Transcriber(self._agent, line, _END_SILENCE_S))
        except InputError as error:
            self.fault = str(error)
            log.warning("bad_message", extra={"fields": {"call": line.id, "cure": self.fault}})

    async def _reply_to_frames(self, transcriber: Transcriber) -> None:
        decoder, pacer, has_audio = Pcm16Decoder(), Pacer(), False
        async for frame in self._socket:
            if frame.type is WSMsgType.BINARY:
                has_audio = True
                heard = await transcriber.feed(Audio(decoder.feed(frame.data), self._config.rate_hz))
                await self._socket.send_json(self._result(heard) if heard else {"partial": ""})
            elif frame.type is WSMsgType.TEXT:
                match message := _parsed(frame.data):
                    case {"config": dict(config)}:
                        if not has_audio:  # As in vosk-server, a later one has no effect.
                            self._config = self._config.changed(config)
                    case {"eof": _} | {"reset": _}:
                        await self._socket.send_json(self._result(await transcriber.flush()))
                        if "eof" in message:
                            return
                    case _:
                        raise InputError('Send audio as binary, or JSON with "config", "reset" or "eof".')
                await pacer.wait_after(frame)

    def _result(self, heard: list[list[Hypothesis]]) -> dict[str, object]:
        nbest = rounded(joined(heard)) if heard else (Hypothesis("", 1.0),)
        if not (count := self._config.max_alternatives):
            return {"text": _plain(nbest[0].text)}
        return {
            "alternatives": [
                {"text": _plain(each.text), "confidence": each.confidence} for each in nbest[:count]
            ]
        }


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _plain(text: str) -> str:
    """Drop capitals and punctuation as Vosk does, since dialplans compare the text with plain words."""
    bare = (word.rstrip(_PUNCTUATION).lstrip('"“(') for word in text.lower().split())
    return " ".join(filter(None, bare))
