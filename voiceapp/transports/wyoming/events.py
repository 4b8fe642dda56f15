"""Read Wyoming events and their fields. The library's own reader takes any length that a peer names."""

import asyncio
import json
from typing import Any

from wyoming.event import Event

from voiceapp.call.transcriber import RATES_HZ, RATES_IN_WORDS
from voiceapp.errors import InputError

_MAX_DATA_BYTES = 2**16
_MAX_PAYLOAD_BYTES = 2**20
_MAX_CHANNELS = 8
_WAIT_S = 30.0
_NOT_AN_EVENT = 'That is no Wyoming event. Send a line of JSON with a "type", of at most 64 KiB.'


async def read_event(reader: asyncio.StreamReader) -> Event:
    """The next event. A peer that has left or stalled raises a `ConnectionError` or a `TimeoutError`."""
    try:
        async with asyncio.timeout(_WAIT_S):
            header = _object(await reader.readuntil(b"\n"))
            kind, data = header.get("type"), header.get("data") or {}
            if not (isinstance(kind, str) and isinstance(data, dict)):
                raise InputError(_NOT_AN_EVENT)
            data_bytes = _length(header, "data_length", _MAX_DATA_BYTES)
            payload_bytes = _length(header, "payload_length", _MAX_PAYLOAD_BYTES)
            if data_bytes:
                data |= _object(await reader.readexactly(data_bytes))
            return Event(kind, data, await reader.readexactly(payload_bytes))
    except asyncio.LimitOverrunError:
        raise InputError(_NOT_AN_EVENT) from None
    except asyncio.IncompleteReadError:
        raise ConnectionResetError from None


def _object(content: bytes) -> dict[str, Any]:
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError(_NOT_AN_EVENT)
    return value


def _length(header: dict[str, Any], name: str, most: int) -> int:
    length = header.get(name) or 0
    if not (isinstance(length, int) and 0 <= length <= most):
        raise InputError(f'"{name}" must be a whole number of at most {most}. Send smaller pieces.')
    return length


def text_of(event: Event, most_characters: int) -> str:
    text = event.data.get("text")
    if not isinstance(text, str) or len(text) > most_characters:
        raise InputError(f'"text" must be a string of at most {most_characters} characters.')
    return text.encode(errors="replace").decode()  # JSON can spell half a surrogate pair.


def audio_format(event: Event) -> tuple[int, int]:
    """The rate and the number of channels."""
    rate_hz, width, channels = (event.data.get(name, 0) for name in ("rate", "width", "channels"))
    if rate_hz not in RATES_HZ or width != 2 or channels not in range(1, _MAX_CHANNELS + 1):
        raise InputError(
            f"Send audio of width 2, in 1 to {_MAX_CHANNELS} channels, at a rate of {RATES_IN_WORDS}."
        )
    return int(rate_hz), int(channels)
