"""What every route shares: the server's state, and the checks on who is asking."""

import hmac
import json
from typing import Any
from urllib.parse import urlsplit

from aiohttp import web

from voiceapp.call.switchboard import Switchboard
from voiceapp.server.options import ServerOptions, is_loopback

SWITCHBOARD = web.AppKey("switchboard", Switchboard)
OPTIONS = web.AppKey("options", ServerOptions)


def refusal(kind: Any, message: str) -> web.HTTPException:
    """An error reply of an aiohttp kind, with a message that gives the cause and the cure."""
    error: web.HTTPException = kind(text=json.dumps({"error": message}), content_type="application/json")
    return error


def require_caller(request: web.Request) -> None:
    """For routes that start a call or a query."""
    options = request.app[OPTIONS]
    _require_origin(request, options)
    if options.caller_tokens and not options.public:
        _require_token(request, *options.caller_tokens)


def require_admin(request: web.Request) -> None:
    token = request.app[OPTIONS].token
    if not token:
        raise refusal(web.HTTPForbidden, "Admin routes are off. Start the server with VOICEAPP_TOKEN set.")
    _require_token(request, token)


def _require_token(request: web.Request, *tokens: str) -> None:
    # A browser cannot set a header on a WebSocket, so the token may be in the query.
    given = request.headers.get("Authorization", "").removeprefix("Bearer ") or request.query.get("token", "")
    if not any(hmac.compare_digest(given.encode(errors="replace"), token.encode()) for token in tokens):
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
