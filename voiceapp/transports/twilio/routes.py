"""Twilio's routes: the webhook, the media stream, and the request that follows the stream's end.

The last two carry the call's SID in their path, so that a proxy can send both to one worker.
"""

import asyncio
import logging
import os
import re
import time
from contextlib import suppress
from urllib.parse import parse_qsl
from xml.etree.ElementTree import Element, SubElement, tostring

from aiohttp import web

from voiceapp.transports.context import ServerContext
from voiceapp.transports.http import refusal
from voiceapp.transports.recent import RecentCalls
from voiceapp.transports.twilio.auth import Tickets, is_signed
from voiceapp.transports.twilio.channel import TwilioChannel, read_start

log = logging.getLogger(__name__)

_MAX_MESSAGE_BYTES = 2**16
_OPENING_S, _PARTING_S = 5.0, 2.0
_MAX_HOPS = 8
_SID = "[A-Za-z0-9-]+"


async def start(server: ServerContext) -> None:
    routes = _TwilioRoutes(server, os.environ.get("TWILIO_AUTH_TOKEN", ""))
    server.router.add_post("/twilio/voice", routes.voice)
    server.router.add_get(f"/twilio/call/{{sid:{_SID}}}/stream", routes.stream)
    server.router.add_post(f"/twilio/call/{{sid:{_SID}}}/after", routes.after)


class _TwilioRoutes:
    def __init__(self, server: ServerContext, token: str) -> None:
        self._server = server
        self._token = token
        self._tickets = Tickets(token)
        self._targets = RecentCalls()  # The target is empty for a call that ended without a transfer.

    async def voice(self, request: web.Request) -> web.Response:
        call_sid = (await self._signed_fields(request)).get("CallSid", "")
        if not re.fullmatch(_SID, call_sid):
            raise refusal(web.HTTPBadRequest, "The request has no CallSid. Use this URL as a voice webhook.")
        switchboard = self._server.switchboard
        if not switchboard.accepting:
            switchboard.refuse("twilio")
            return _twiml(Element("Reject", reason="busy"))
        url = f"{self._public_url()}/twilio/call/{call_sid}"
        connect = Element("Connect", action=f"{url}/after")
        stream = SubElement(connect, "Stream", url=_as_wss(f"{url}/stream"))
        SubElement(stream, "Parameter", name="ticket", value=self._tickets.issue(call_sid, time.time()))
        return _twiml(connect)

    async def stream(self, request: web.Request) -> web.WebSocketResponse:
        self._require_signature(request, _as_wss(self._public_url() + request.raw_path), [])
        socket = web.WebSocketResponse(max_msg_size=_MAX_MESSAGE_BYTES, compress=False)
        transport = request.transport
        await socket.prepare(request)
        try:
            with suppress(OSError):  # TimeoutError is one.
                await self._answer(socket, request.match_info["sid"])
                await asyncio.wait_for(socket.close(), _PARTING_S)
        finally:
            if transport:
                transport.abort()  # A polite close would wait for ever on a peer that does not read.
        return socket

    async def _answer(self, socket: web.WebSocketResponse, call_sid: str) -> None:
        opening = await asyncio.wait_for(read_start(socket), _OPENING_S)
        if not (
            opening
            and opening.call_sid == call_sid
            and self._tickets.redeem(opening.ticket, call_sid, time.time())
        ):
            log.warning("stream_refused", extra={"fields": {"channel": "twilio"}})
            return
        async with TwilioChannel(socket, opening.stream_sid) as channel:
            await self._server.switchboard.answer(channel, "twilio")
            self._targets[call_sid] = channel.target
            await channel.drain()

    async def after(self, request: web.Request) -> web.Response:
        fields = await self._signed_fields(request)
        target = self._targets.get(request.match_info["sid"])
        hop = int(text) if re.fullmatch("[0-9]", text := request.query.get("hop", "0")) else _MAX_HOPS
        if target is None and hop < _MAX_HOPS and fields.get("CallStatus") != "completed":
            # Another worker took the stream. Each new request is another chance to reach it.
            return _twiml(_element("Redirect", f"{self._public_url()}{request.path}?hop={hop + 1}"))
        if not target:
            return _twiml(Element("Hangup"))
        dial = Element("Dial")
        noun = "Sip" if target.lower().startswith(("sip:", "sips:")) else "Number"
        dial.append(_element(noun, target.removeprefix("tel:")))
        return _twiml(dial)

    async def _signed_fields(self, request: web.Request) -> dict[str, str]:
        url = self._public_url() + request.raw_path
        body = await request.clone(client_max_size=_MAX_MESSAGE_BYTES).read()
        fields = parse_qsl(body.decode(errors="replace"), keep_blank_values=True)
        self._require_signature(request, url, fields)
        return dict(fields)

    def _require_signature(self, request: web.Request, url: str, fields: list[tuple[str, str]]) -> None:
        signature = request.headers.get("X-Twilio-Signature", "")
        if not (self._token and is_signed(self._token, signature, url, fields)):
            raise refusal(
                web.HTTPForbidden,
                "The Twilio signature is missing or wrong. Check TWILIO_AUTH_TOKEN, "
                "and that the webhook's address begins with --public-url.",
            )

    def _public_url(self) -> str:
        if not (self._token and self._server.public_url):
            raise refusal(
                web.HTTPForbidden,
                "Twilio routes are off. Start the server with TWILIO_AUTH_TOKEN set, and with --public-url.",
            )
        return self._server.public_url.rstrip("/")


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
