"""What a client may send over the WebSocket. docs/protocol.md describes both directions."""

import json
from dataclasses import dataclass, fields
from typing import Any

from voiceapp.call.channel import EndOfTurn, Key, StartOfTurn, Text
from voiceapp.errors import InputError

VERSION = 1
MAX_FRAME_BYTES = 2**16
MAX_TEXT_CHARACTERS = 1000
# A resampler for an odd rate, such as 47,999 Hz, takes long enough to build that other calls would stall.
SAMPLE_RATES_HZ = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000)

_DIGITS = tuple("0123456789*#")


class ProtocolError(InputError):
    def __init__(self, message: str, code: str = "bad_message") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Start:
    """The message that opens a call. Its fields are named as on the wire."""

    sample_rate_hz: int = 16000
    push_to_talk: bool = False
    greet: bool = True
    speak: bool = True
    can_transfer: bool = False


@dataclass(frozen=True)
class Mark:
    """The client has played all the audio before the mark with this id."""

    id: int


def read_start(frame: str | bytes) -> Start:
    message = read_object(frame) if isinstance(frame, str) else {}
    if message.get("type") != "start":
        raise ProtocolError('The first message must be {"type": "start", "version": 1}.')
    if type(version := message.get("version")) is not int or version != VERSION:
        raise ProtocolError(
            f'This server speaks version {VERSION}; send "version": {VERSION}.', "bad_version"
        )
    start = Start(**{each.name: message.get(each.name, each.default) for each in fields(Start)})
    if type(start.sample_rate_hz) is not int or start.sample_rate_hz not in SAMPLE_RATES_HZ:
        raise ProtocolError(f"sample_rate_hz must be one of {', '.join(map(str, SAMPLE_RATES_HZ))}.")
    for each in fields(Start):
        if each.type is bool and not isinstance(getattr(start, each.name), bool):
            raise ProtocolError(f"{each.name} must be true or false.")
    return start


def read_message(frame: str) -> StartOfTurn | EndOfTurn | Key | Text | Mark:
    match message := read_object(frame):
        case {"type": "press"}:
            return StartOfTurn()
        case {"type": "release"}:
            return EndOfTurn()
        case {"type": "text"}:
            return read_text(message)
        case {"type": "key", "digit": digit} if digit in _DIGITS:
            return Key(digit)
        case {"type": "key"}:
            raise ProtocolError('A key needs "digit": one of "0" to "9", "*" or "#".')
        case {"type": "mark", "id": int(number)}:
            return Mark(number)
        case {"type": "mark"}:
            raise ProtocolError('A mark needs the "id" that the server gave it.')
    raise ProtocolError('After start, "type" must be press, release, key, text or mark.')


def read_text(message: dict[str, Any]) -> Text:
    text = message.get("text")
    if not isinstance(text, str) or len(text) > MAX_TEXT_CHARACTERS:
        raise ProtocolError(f'"text" must be a string of at most {MAX_TEXT_CHARACTERS} characters.')
    document, heading = message.get("document", ""), message.get("heading", "")
    if not isinstance(document, str) or not isinstance(heading, str):
        raise ProtocolError('"document" and "heading" must be strings, as /topics gives them.')
    # JSON can spell half a surrogate pair.
    return Text(text.encode(errors="replace").decode(), document, heading)


def read_object(content: str | bytes) -> dict[str, Any]:
    try:
        message = json.loads(content)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise ProtocolError("That is not a JSON object. Send one object, in UTF-8.")
    return message
