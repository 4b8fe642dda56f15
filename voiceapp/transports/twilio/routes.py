"""Twilio's routes: the webhook, the media stream, and the requests that follow a stream or a transfer.

All but the first carry the call's SID in their path, so that a proxy can send them to one worker.
A caller who comes back from a transfer gets a new stream. `leg` numbers these, and is empty for the first.
"""

import asyncio
import logging
import os
import re
import time
from contextlib import suppress
from urllib.parse import parse_qsl, urlencode

from aiohttp import web

from voiceapp.call.targets import check_targets, dialled_on
from voiceapp.errors import InputError
from voiceapp.transports.context import ServerContext
from voiceapp.transports.endings import Ending
from voiceapp.transports.http import refusal
from voiceapp.transports.twilio.auth import Tickets, is_signed
from voiceapp.transports.twilio.channel import TwilioChannel, read_start
from voiceapp.transports.twilio.twiml import E164, connect, dial, response, verb

log = logging.getLogger(__name__)

_MAX_MESSAGE_BYTES = 2**16
_OPENING_S, _PARTING_S = 5.0, 2.0
_MAX_HOPS = 8
_STREAM_CURE = "Check that --public-url takes WebSockets on port 443, with a valid certificate."
_SID = "[A-Za-z0-9-]+"


async def start(server: ServerContext, twilio_caller_id: str | None) -> None:
    token, caller_id = os.environ.get("TWILIO_AUTH_TOKEN", ""), dialled_on("twilio", twilio_caller_id or "")
    if caller_id and not E164.fullmatch(caller_id):
        raise InputError("--twilio-caller-id must be a number with its country code, as in +15555550100.")
    if token and server.public_url:
        check_targets("twilio", server.switchboard.agent.config.targets)
    routes, call = _TwilioRoutes(server, token, caller_id), f"/twilio/call/{{sid:{_SID}}}"
    server.router.add_post("/twilio/voice", routes.voice)
    server.router.add_get(f"{call}/stream", routes.stream)
    server.router.add_post(f"{call}/status", routes.status)
    server.router.add_post(f"{call}/after", routes.after)
    server.router.add_post(f"{call}/dialled", routes.dialled)


class _TwilioRoutes:
    def __init__(self, server: ServerContext, token: str, caller_id: str) -> None:
        self._server = server
        self._token = token
        self._caller_id = caller_id
        self._tickets = Tickets(token)

    async def voice(self, request: web.Request) -> web.Response:
        call_sid = (await self._signed_fields(request)).get("CallSid", "")
        if not re.fullmatch(_SID, call_sid):
            raise refusal(web.HTTPBadRequest, "The request has no CallSid. Use this URL as a voice webhook.")
        switchboard = self._server.switchboard
        if not switchboard.accepting:
            switchboard.refuse("twilio")
            return response(verb("Reject", reason="busy"))
        return self._connect(call_sid, "")

    def _connect(self, call_sid: str, leg: str) -> web.Response:
        ticket = self._tickets.issue(_stream_id(call_sid, leg), time.time())
        parameters = {"ticket": ticket} | ({"leg": leg} if leg else {})
        stream, status = _as_wss(self._url(call_sid, "stream")), self._url(call_sid, "status")
        return response(connect(stream, self._url(call_sid, "after", leg=leg), status, parameters))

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
        stream_id = _stream_id(call_sid, opening.leg if opening else "")
        if not (opening and opening.call_sid == call_sid):
            _warn("stream_refused", sid=call_sid, cause="It did not open as a mu-law stream of this call.")
            return
        if not self._tickets.redeem(opening.ticket, stream_id, time.time()):
            _warn("stream_refused", sid=call_sid, cause="Its ticket is wrong, spent or over a minute old.")
            return
        async with TwilioChannel(socket, opening.stream_sid) as channel:
            channel.returning = bool(opening.leg)
            reason = await self._server.switchboard.answer(channel, "twilio")
            failed = reason == "error" or (channel.hung_up and not channel.stopped)
            self._server.endings.record(stream_id, Ending(channel.target, failed), not channel.hung_up)
            await channel.drain()

    async def status(self, request: web.Request) -> web.Response:
        fields = await self._signed_fields(request)
        if fields.get("StreamEvent") == "stream-error":
            cause = fields.get("StreamError", "")
            _warn("stream_failed", sid=request.match_info["sid"], cause=cause, cure=_STREAM_CURE)
        return web.Response(status=204)

    async def after(self, request: web.Request) -> web.Response:
        fields, call_sid = await self._signed_fields(request), request.match_info["sid"]
        leg, hop = _count(request, "leg"), _count(request, "hop")
        ending = self._server.endings.ask(_stream_id(call_sid, leg))
        if fields.get("CallStatus") == "completed" or ending == Ending():
            return response(verb("Hangup"))
        if ending and ending.target:
            action = self._url(call_sid, "dialled", leg=leg + 1)
            return response(dial(ending.target, action, self._caller_id, fields))
        if not ending and hop < _MAX_HOPS:
            # Another worker may have taken the stream. Each new request is another chance to reach it.
            return response(verb("Redirect", self._url(call_sid, "after", leg=leg, hop=hop + 1)))
        cause = "It broke off." if ending else "It never connected, or its worker is gone or was not reached."
        _warn("stream_lost", sid=call_sid, cause=cause, cure=_STREAM_CURE)
        config = self._server.switchboard.agent.config
        if operator := dialled_on("twilio", config.operator):
            last_resort = dial(operator, self._url(call_sid, "dialled"), self._caller_id, fields)
            return response(verb("Say", config.prompts.fault_transfer), last_resort)
        return response(verb("Say", config.prompts.fault_end), verb("Hangup"))

    async def dialled(self, request: web.Request) -> web.Response:
        """Bring the caller back if nobody answered. With no `leg`, the stream is what failed before."""
        fields, call_sid = await self._signed_fields(request), request.match_info["sid"]
        outcome, switchboard = fields.get("DialCallStatus", ""), self._server.switchboard
        if outcome in ("completed", "answered") or fields.get("CallStatus") == "completed":
            return response(verb("Hangup"))
        _warn("transfer_failed", sid=call_sid, cause=outcome)
        if (leg := _count(request, "leg")) and switchboard.accepting:
            return self._connect(call_sid, str(leg))
        return response(verb("Say", switchboard.agent.config.prompts.busy), verb("Hangup"))

    def _url(self, call_sid: str, route: str, **counts: int | str) -> str:
        query = urlencode({name: count for name, count in counts.items() if count})
        return f"{self._public_url()}/twilio/call/{call_sid}/{route}?{query}".removesuffix("?")

    async def _signed_fields(self, request: web.Request) -> dict[str, str]:
        url = self._public_url() + request.raw_path
        body = await request.clone(client_max_size=_MAX_MESSAGE_BYTES).read()
        fields = parse_qsl(body.decode(errors="replace"), keep_blank_values=True)
        self._require_signature(request, url, fields)
        return dict(fields)

    def _require_signature(self, request: web.Request, url: str, fields: list[tuple[str, str]]) -> None:
        signature = request.headers.get("X-Twilio-Signature", "")
        if not (self._token and is_signed(self._token, signature, url, fields)):
            _warn("signature_refused", url=url[:200], cause=self._why_unsigned(request, signature, fields))
            raise refusal(
                web.HTTPForbidden,
                "The Twilio signature is missing or wrong. Check TWILIO_AUTH_TOKEN, "
                "and that the webhook's address begins with --public-url.",
            )

    def _why_unsigned(self, request: web.Request, signature: str, fields: list[tuple[str, str]]) -> str:
        if not signature:
            return "There is no X-Twilio-Signature. A proxy dropped it, or the request is not Twilio's."
        if "X-Twilio-Webhooks-Signature-Settings" in request.headers:
            return "It is signed with a shared key. Have the account sign this webhook with its auth token."
        host = request.headers.get("X-Forwarded-Host", request.host)
        for origin in (f"{scheme}://{host}" for scheme in ("https", "http", "wss")):
            with suppress(ValueError):  # The host is whatever the peer wrote.
                if is_signed(self._token, signature, origin + request.raw_path, fields):
                    return f"Twilio called {origin}. Make --public-url and the webhook's address agree."
        return "TWILIO_AUTH_TOKEN is not this account's, or Twilio called another address than this one."

    def _public_url(self) -> str:
        if not (self._token and self._server.public_url):
            _warn("twilio_off", cure="Set TWILIO_AUTH_TOKEN and --public-url.")
            raise refusal(
                web.HTTPForbidden,
                "Twilio routes are off. Start the server with TWILIO_AUTH_TOKEN set, and with --public-url.",
            )
        return self._server.public_url.rstrip("/")


def _as_wss(url: str) -> str:
    return f"wss://{url.partition('://')[2]}"


def _stream_id(call_sid: str, leg: int | str) -> str:
    return f"{call_sid}/{leg}" if leg else call_sid


def _count(request: web.Request, name: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,6}", text := request.query.get(name, "")) else 0


def _warn(event: str, **fields: str) -> None:
    log.warning(event, extra={"fields": {"channel": "twilio"} | fields})
