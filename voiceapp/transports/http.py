"""JSON requests and error replies, for the transports' routes and the server's own."""

import json
from typing import Any

from aiohttp import web


def refusal(kind: Any, message: str) -> web.HTTPException:
    """An aiohttp error of this class. The message should give the cause and the cure."""
    error: web.HTTPException = kind(text=json.dumps({"error": message}), content_type="application/json")
    return error


async def read_json(request: web.Request) -> Any:
    """The request's body, or None if it is not JSON."""
    try:
        return await request.json()
    except (ValueError, LookupError, RecursionError):  # LookupError is an unknown charset.
        return None
