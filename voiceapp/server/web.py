"""Routes for browsers and programs: the pages, the WebSocket behind them, and single queries."""

import asyncio
from contextlib import suppress
from functools import partial
from pathlib import Path

from aiohttp import WSCloseCode, WSMsgType, web

from voiceapp.audio.files import decode_turn
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Switchboard
from voiceapp.errors import InputError
from voiceapp.server.access import SWITCHBOARD, refusal, require_caller
from voiceapp.transports.protocol import (
    MAX_FRAME_BYTES,
    VERSION,
    ProtocolError,
    Start,
    read_object,
    read_start,
    read_text,
)
from voiceapp.transports.query import QueryChannel
from voiceapp.transports.websocket import WebSocketChannel

_START_S = 5.0
_CLOSE_S = 2.0
_PING_S = 20.0  # Finds a peer that has vanished, and keeps proxies from closing a quiet line.
_UPLOAD_S = 60.0

_STATIC = Path(__file__).with_name("static")
_PAGES = {"index.html": "/", "kiosk.html": "/kiosk", "admin.html": "/admin"}
# Not left to `mimetypes`: on Windows the registry may call a script plain text, which browsers refuse.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # The page's address may hold the token.
    "Cache-Control": "no-cache",
}


def add_routes(app: web.Application) -> None:
    app.router.add_get("/ws", _call)
    app.router.add_post("/query", _query)
    for path in _STATIC.iterdir():
        if path.suffix in _TYPES:
            route = _PAGES.get(path.name, f"/static/{path.name}")
            app.router.add_get(route, partial(_file, path.read_bytes(), _TYPES[path.suffix]))


async def _file(content: bytes, kind: str, _: web.Request) -> web.Response:
    return web.Response(body=content, content_type=kind, charset="utf-8", headers=_HEADERS)


async def _call(request: web.Request) -> web.StreamResponse:
    require_caller(request)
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
        last = {
            "type": "end",
            "reason": await _answer(request.app[SWITCHBOARD], socket, await _start(socket)),
        }
    except ProtocolError as error:
        last, code = (
            {"type": "error", "code": error.code, "message": str(error)},
            WSCloseCode.POLICY_VIOLATION,
        )
    except OSError:
        return socket
    with suppress(OSError):
        async with asyncio.timeout(_CLOSE_S):
            await socket.send_json(last)
            await socket.close(code=code)
    if transport and transport.get_write_buffer_size():  # Closing would wait for ever on a dead reader.
        transport.abort()
    return socket


async def _start(socket: web.WebSocketResponse) -> Start:
    try:
        async with asyncio.timeout(_START_S):
            frame = await socket.receive()
    except TimeoutError:
        raise ProtocolError(f"Send start within {_START_S:.0f} s of connecting.", "timeout") from None
    if frame.type not in (WSMsgType.TEXT, WSMsgType.BINARY):
        raise ConnectionResetError
    return read_start(frame.data)


async def _answer(switchboard: Switchboard, socket: web.WebSocketResponse, start: Start) -> str:
    def report(exchange: Exchange) -> None:
        channel.send("turn", turn=exchange.turn.to_json(), greeting=exchange.is_greeting)

    async with WebSocketChannel(socket, start) as channel:
        if switchboard.accepting:
            channel.send("ready", version=VERSION)
        else:
            channel.send("busy", say=switchboard.agent.config.prompts.busy)
            if not start.speak:
                switchboard.refuse("websocket")
                return "busy"
        reason = await switchboard.answer(channel, "websocket", report, start.greet, start.speak)
    if channel.error:
        raise channel.error
    return reason


async def _query(request: web.Request) -> web.Response:
    require_caller(request)
    switchboard = request.app[SWITCHBOARD]
    _require_line(switchboard)
    try:
        async with asyncio.timeout(_UPLOAD_S):
            body = await request.read()
        # No audio format begins with a brace, and `curl -d` mislabels JSON.
        typed = request.content_type == "application/json" or body.startswith(b"{")
        query = read_text(read_object(body)) if typed else await asyncio.to_thread(_recording, body)
    except InputError as error:
        raise refusal(web.HTTPBadRequest, str(error)) from None
    except web.HTTPRequestEntityTooLarge:
        message = f"The body may hold {request.client_max_size // 2**20} MiB. Send one question."
        return web.json_response({"error": message}, status=413)
    except (OSError, web.RequestPayloadError):
        raise refusal(web.HTTPBadRequest, "The body did not arrive whole. Send it again.") from None
    _require_line(switchboard)  # The last one may have gone meanwhile.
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
