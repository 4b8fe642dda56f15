"""Check who is asking: a caller's token and origin, a peer's address, or the operator's token."""

import hmac
import ipaddress
import math
from contextlib import AbstractContextManager, nullcontext
from urllib.parse import urlsplit

from aiohttp import web

from voiceapp.call.switchboard import Switchboard
from voiceapp.calllog.writer import CallLog
from voiceapp.server.clients import CallsPerClient, client_address, is_within
from voiceapp.server.options import ServerOptions
from voiceapp.transports.context import is_loopback
from voiceapp.transports.http import refusal

SWITCHBOARD = web.AppKey("switchboard", Switchboard)
CALL_LOG = web.AppKey("call_log", CallLog)
OPTIONS = web.AppKey("options", ServerOptions)


class CallerAccess:
    """The `AccessRules` that the server's options give."""

    def __init__(self, options: ServerOptions) -> None:
        self._options = options
        self._calls = CallsPerClient()

    def require_caller(self, request: web.Request) -> None:
        _require_origin(request, self._options)
        if self._options.caller_tokens and not self._options.public:
            _require_token(request, *self._options.caller_tokens)

    def require_origin(self, request: web.Request) -> None:
        _require_origin(request, self._options)

    def client_share(self, request: web.Request, max_calls: int) -> AbstractContextManager[bool]:
        options = self._options
        forwarded = request.headers.getall("X-Forwarded-For", [])
        address = client_address(request.remote or "", forwarded, options.trusted_proxies)
        if address and options.max_calls_per_client:
            return self._calls.take(address, options.max_calls_per_client)
        # By default only public addresses are limited: a private one may be a proxy that nobody has named.
        if address and address.is_global and not _has_token(request, *options.caller_tokens):
            return self._calls.take(address, math.ceil(max_calls / 2))
        return nullcontext(True)

    def allows_peer(self, address: str) -> bool:
        """Without a list of peers, only this machine is allowed."""
        if not (allowed := self._options.allowed_peers):
            return is_loopback(address)
        return is_within(ipaddress.ip_address(address), allowed)


def require_admin(request: web.Request) -> None:
    token = request.app[OPTIONS].token
    if not token:
        raise refusal(web.HTTPForbidden, "Admin routes are off. Start the server with VOICEAPP_TOKEN set.")
    _require_token(request, token)


def _has_token(request: web.Request, *tokens: str) -> bool:
    # A browser cannot set a header on a WebSocket, so the token may be in the query.
    given = request.headers.get("Authorization", "").removeprefix("Bearer ") or request.query.get("token", "")
    return any(hmac.compare_digest(given.encode(errors="replace"), token.encode()) for token in tokens)


def _require_token(request: web.Request, *tokens: str) -> None:
    if not _has_token(request, *tokens):
        raise refusal(
            web.HTTPUnauthorized,
            "The token is missing or wrong. Send 'Authorization: Bearer TOKEN', or add ?token=TOKEN.",
        )


def _require_origin(request: web.Request, options: ServerOptions) -> None:
    """Keep other sites' pages from calling through a visitor's browser."""
    origin = request.headers.get("Origin")
    named = {each.rstrip("/").lower() for each in (*options.allowed_origins, options.public_url or "")}
    if origin is None or origin.lower() in named - {""}:
        return
    try:
        parts = urlsplit(origin)
    except ValueError:
        parts = urlsplit("")
    # A site can point its own name at this machine, so an unguarded server trusts only local names.
    trusted = options.caller_tokens or options.public or is_loopback(parts.hostname or "")
    if parts.netloc.lower() != request.host.lower() or not trusted:
        raise refusal(
            web.HTTPForbidden, f"Pages at {origin} may not call this server. Add --allow-origin {origin}."
        )
