"""Twilio's routes: the webhook, the media stream, and the request that follows the stream's end.

The last two carry the call's SID in their path, so that a proxy can send both to one worker.
"""

import asyncio
import logging
import re
import time
from contextlib import suppress
from urllib.parse import parse_qsl
from xml.etree.ElementTree import Element, SubElement, tostring

from aiohttp import web

from voiceapp.server.access import OPTIONS, SWITCHBOARD, refusal
from voiceapp.server.twilio_auth import Tickets, is_signed
from voiceapp.transports.twilio import TwilioChannel, read_start

log = logging.getLogger(__name__)

_TICKETS = web.AppKey("twilio_tickets", Tickets)
_TARGETS = web.AppKey("twilio_targets", dict[str, str])  # Empty for a call that ended without a transfer.
_MAX_TARGETS = 1000  # Twilio asks at once, so only the latest matter.
_MAX_MESSAGE_BYTES = 2**16
_OPENING_S, _PARTING_S = 5.0, 2.0
_MAX_HOPS = 8
_SID = "[A-Za-z0-9-]+"


def add_routes(app: web.Application) -> None:
    app[_TICKETS], app[_TARGETS] = Tickets(app[OPTIONS].twilio_token or ""), {}
    app.router.add_post("/twilio/voice", _voice)
    app.router.add_get(f"/twilio/call/{{sid:{_SID}}}/stream", _stream)
    app.router.add_post(f"/twilio/call/{{sid:{_SID}}}/after", _after)


async def _voice(request: web.Request) -> web.Response:
    call_sid = (await _signed_fields(request)).get("CallSid", "")
    if not re.fullmatch(_SID, call_sid):
        raise refusal(web.HTTPBadRequest, "The request has no CallSid. Use this URL as a voice webhook.")
    switchboard = request.app[SWITCHBOARD]
    if not switchboard.accepting:
        switchboard.refuse("twilio")
        return _twiml(Element("Reject", reason="busy"))
    url = f"{_public_url(request)}/twilio/call/{call_sid}"
    connect = Element("Connect", action=f"{url}/after")
    stream = SubElement(connect, "Stream", url=_as_wss(f"{url}/stream"))
    SubElement(stream, "Parameter", name="ticket", value=request.app[_TICKETS].issue(call_sid, time.time()))
    return _twiml(connect)


async def _stream(request: web.Request) -> web.WebSocketResponse:
    _require_signature(request, _as_wss(_public_url(request) + request.raw_path), [])
    socket = web.WebSocketResponse(max_msg_size=_MAX_MESSAGE_BYTES, compress=False)
    transport = request.transport
    await socket.prepare(request)
    try:
        with suppress(OSError):  # TimeoutError is one.
            await _answer(request.app, socket, request.match_info["sid"])
            await asyncio.wait_for(socket.close(), _PARTING_S)
    finally:
        if transport:
            transport.abort()  # A polite close would wait for ever on a peer that does not read.
    return socket


async def _answer(app: web.Application, socket: web.WebSocketResponse, call_sid: str) -> None:
    start = await asyncio.wait_for(read_start(socket), _OPENING_S)
    if not (
        start and start.call_sid == call_sid and app[_TICKETS].redeem(start.ticket, call_sid, time.time())
    ):
        log.warning("stream_refused", extra={"fields": {"channel": "twilio"}})
        return
    async with TwilioChannel(socket, start.stream_sid) as channel:
        await app[SWITCHBOARD].answer(channel, "twilio")
        targets = app[_TARGETS]
        targets[call_sid] = channel.target
        if len(targets) > _MAX_TARGETS:
            del targets[next(iter(targets))]
        await channel.drain()


async def _after(request: web.Request) -> web.Response:
    fields = await _signed_fields(request)
    target = request.app[_TARGETS].get(request.match_info["sid"])
    hop = int(text) if re.fullmatch("[0-9]", text := request.query.get("hop", "0")) else _MAX_HOPS
    if target is None and hop < _MAX_HOPS and fields.get("CallStatus") != "completed":
        # Another worker took the stream. Each new request is another chance to reach it.
        return _twiml(_element("Redirect", f"{_public_url(request)}{request.path}?hop={hop + 1}"))
    if not target:
        return _twiml(Element("Hangup"))
    dial = Element("Dial")
    dial.append(
        _element(
            "Sip" if target.lower().startswith(("sip:", "sips:")) else "Number", target.removeprefix("tel:")
        )
    )
    return _twiml(dial)


async def _signed_fields(request: web.Request) -> dict[str, str]:
    url = _public_url(request) + request.raw_path
    body = await request.clone(client_max_size=_MAX_MESSAGE_BYTES).read()
    fields = parse_qsl(body.decode(errors="replace"), keep_blank_values=True)
    _require_signature(request, url, fields)
    return dict(fields)


def _require_signature(request: web.Request, url: str, fields: list[tuple[str, str]]) -> None:
    token = request.app[OPTIONS].twilio_token
    if not (token and is_signed(token, request.headers.get("X-Twilio-Signature", ""), url, fields)):
        raise refusal(
            web.HTTPForbidden,
            "The Twilio signature is missing or wrong. Check TWILIO_AUTH_TOKEN, "
            "and that the webhook's address begins with --public-url.",
        )


def _public_url(request: web.Request) -> str:
    options = request.app[OPTIONS]
    if not (options.twilio_token and options.public_url):
        raise refusal(
            web.HTTPForbidden,
            "Twilio routes are off. Start the server with TWILIO_AUTH_TOKEN set, and with --public-url.",
        )
    return options.public_url.rstrip("/")


def _as_wss(url: str) -> str:
    return f"wss://{url.partition('://')[2]}"


def _element(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element


def _twiml(verb: Element) -> web.Response:
    response = Element("Response")
    response.append(verb)
    return web.Response(text=tostring(response, encoding="unicode"), content_type="text/xml")
