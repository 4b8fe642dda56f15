"""The routes that browsers and programs call: /ws for a whole call, and /query for one turn."""

import asyncio
from contextlib import AbstractContextManager, suppress
from functools import partial

from aiohttp import WSCloseCode, WSMsgType, web

from voiceapp.audio.files import decode_turn
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Switchboard
from voiceapp.errors import InputError
from voiceapp.transports.context import ServerContext
from voiceapp.transports.http import refusal
from voiceapp.transports.web.protocol import (
    MAX_FRAME_BYTES,
    VERSION,
    ProtocolError,
    Start,
    read_object,
    read_start,
    read_text,
)
from voiceapp.transports.web.query import QueryChannel
from voiceapp.transports.web.websocket import WebSocketChannel

_START_S = 5.0
_CLOSE_S = 2.0
_PING_S = 20.0  # Finds a peer that has vanished, and keeps proxies from closing a quiet line.
_UPLOAD_S = 60.0


async def start(server: ServerContext) -> None:
    server.router.add_get("/ws", partial(_call, server))
    server.router.add_post("/query", partial(_query, server))


async def _call(server: ServerContext, request: web.Request) -> web.StreamResponse:
    server.access.require_caller(request)
    # aiohttp refuses a frame as long as its limit.
    socket = web.WebSocketResponse(heartbeat=_PING_S, max_msg_size=MAX_FRAME_BYTES + 1, compress=False)
    if not socket.can_prepare(request):
        raise refusal(web.HTTPBadRequest, "This route takes a WebSocket. For one query, POST to /query.")
    transport, code = request.transport, WSCloseCode.OK
    try:
        await socket.prepare(request)
    except OSError:
        return web.Response()  # Nobody is left to read it.
    try:
        opening = await _receive_start(socket)
        with _client_share(server, request) as has_share:
            reason = await _answer(server.switchboard, socket, opening, has_share)
        last = {"type": "end", "reason": reason}
    except ProtocolError as error:
        last = {"type": "error", "code": error.code, "message": str(error)}
        code = WSCloseCode.POLICY_VIOLATION
    except OSError:
        return socket
    with suppress(OSError):
        async with asyncio.timeout(_CLOSE_S):
            await socket.send_json(last)
            await socket.close(code=code)
    if transport and transport.get_write_buffer_size():  # Closing would wait for ever on a dead reader.
        transport.abort()
    return socket


async def _receive_start(socket: web.WebSocketResponse) -> Start:
    try:
        async with asyncio.timeout(_START_S):
            frame = await socket.receive()
    except TimeoutError:
        raise ProtocolError(f"Send start within {_START_S:.0f} s of connecting.", "timeout") from None
    if frame.type not in (WSMsgType.TEXT, WSMsgType.BINARY):
        raise ConnectionResetError
    return read_start(frame.data)


async def _answer(
    switchboard: Switchboard, socket: web.WebSocketResponse, opening: Start, has_share: bool
) -> str:
    def report(exchange: Exchange) -> None:
        channel.send("turn", turn=exchange.turn.to_json(), greeting=exchange.is_greeting)

    async with WebSocketChannel(socket, opening) as channel:
        if has_share and switchboard.accepting:
            channel.send("ready", version=VERSION)
            reason = await switchboard.answer(channel, "websocket", report, opening.greet, opening.speak)
        else:
            channel.send("busy", say=switchboard.agent.config.prompts.busy)
            if not opening.speak:
                switchboard.refuse("websocket")
                return "busy"
            reason = await switchboard.turn_away(channel, "websocket")
    if channel.error:
        raise channel.error
    return reason


async def _query(server: ServerContext, request: web.Request) -> web.Response:
    server.access.require_caller(request)
    with _client_share(server, request) as has_share:
        if not has_share:
            raise refusal(web.HTTPServiceUnavailable, server.switchboard.refuse("query"))
        return await _answer_query(server.switchboard, request)


def _client_share(server: ServerContext, request: web.Request) -> AbstractContextManager[bool]:
    return server.access.client_share(request, server.switchboard.agent.config.limits.max_calls)


async def _answer_query(switchboard: Switchboard, request: web.Request) -> web.Response:
    _require_line(switchboard)
    try:
        async with asyncio.timeout(_UPLOAD_S):
            body = await request.read()
        # No audio format begins with a brace, and `curl -d` mislabels JSON.
        typed = request.content_type == "application/json" or body.startswith(b"{")
        _require_line(switchboard)  # The last one may have gone meanwhile.
        with switchboard.reserving():
            query = read_text(read_object(body)) if typed else await asyncio.to_thread(_recording, body)
    except InputError as error:
        raise refusal(web.HTTPBadRequest, str(error)) from None
    except web.HTTPRequestEntityTooLarge:
        message = f"The body may hold {request.client_max_size // 2**20} MiB. Send one question."
        return web.json_response({"error": message}, status=413)
    except (OSError, web.RequestPayloadError):
        raise refusal(web.HTTPBadRequest, "The body did not arrive whole. Send it again.") from None
    _require_line(switchboard)  # The server may have begun to close.
    exchanges: list[Exchange] = []
    reason = await switchboard.answer(
        QueryChannel(query), "query", exchanges.append, greet=False, speak=False
    )
    if exchanges:
        return web.json_response(exchanges[0].turn.to_json())
    if reason == "error":
        raise refusal(web.HTTPInternalServerError, "The query failed. The server's log says why.")
    raise refusal(web.HTTPServiceUnavailable, switchboard.agent.config.prompts.shutdown)


def _require_line(switchboard: Switchboard) -> None:
    if not switchboard.accepting:
        raise refusal(web.HTTPServiceUnavailable, switchboard.refuse("query"))


def _recording(body: bytes) -> Audio:
    return decode_turn(body, "The request's body").resampled(SPEECH_RATE_HZ)
