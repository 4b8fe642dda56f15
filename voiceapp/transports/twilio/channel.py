"""A call over a bidirectional Twilio Media Stream."""

import asyncio
import json
from base64 import b64decode, b64encode
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from aiohttp import WSMessage, WSMsgType, web

from voiceapp.audio.g711 import decode_mulaw, encode_mulaw
from voiceapp.audio.pcm import Audio
from voiceapp.call.targets import dialled_on
from voiceapp.transports.phone_line import RATE_HZ, PhoneLine, whole_frames

_STALL_S = 5.0
_LAST_MARK = "end"


@dataclass(frozen=True)
class StreamStart:
    stream_sid: str
    call_sid: str
    ticket: str
    leg: str


async def read_start(socket: web.WebSocketResponse) -> StreamStart | None:
    """Read the messages that open a stream. Return None if the peer does not follow the protocol."""
    message = _parse(await socket.receive())
    if message.get("event") == "connected":
        message = _parse(await socket.receive())
    match message.get("start"):
        case {
            "streamSid": str(stream_sid),
            "callSid": str(call_sid),
            "customParameters": {"ticket": str(ticket), **others},
            "mediaFormat": {"encoding": "audio/x-mulaw", "sampleRate": 8000},
        }:
            return StreamStart(stream_sid, call_sid, ticket, str(others.get("leg", "")))
    return None


class TwilioChannel(PhoneLine):
    """One call's Media Stream. Use it with `async with`, which leaves the socket open.

    Twilio queues what it is sent, so each clause leaves whole, and network jitter cannot break it up.
    The line's clock only follows the playback, to time the next clause and the echo's reference.
    """

    def __init__(self, socket: web.WebSocketResponse, stream_sid: str) -> None:
        super().__init__()
        self.target = ""
        self.stopped = False  # Whether Twilio ended the stream, as opposed to its breaking.
        self._socket = socket
        self._stream_sid = stream_sid
        self._unsent: asyncio.Queue[str] = asyncio.Queue()

    async def __aenter__(self) -> Self:
        self._start_jobs(self._read(), self._write(), self._keep_time())
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stop_jobs()

    async def play(self, audio: Audio) -> None:
        line_audio = Audio(whole_frames(audio), RATE_HZ)
        if line_audio.duration_s:
            self._send("media", media={"payload": b64encode(encode_mulaw(line_audio.samples)).decode()})
        try:
            await super().play(line_audio)
        except asyncio.CancelledError:
            self._send("clear")
            raise

    async def drain(self) -> None:
        """Wait for Twilio to say that all has been played, which ends the stream."""
        self._send("mark", mark={"name": _LAST_MARK})
        await asyncio.wait(self._tasks, timeout=_STALL_S, return_when=asyncio.FIRST_COMPLETED)

    async def transfer(self, target: str) -> bool:
        """A stream has no transfer: it ends, and Twilio then asks what to do, and is told to dial."""
        self.target = dialled_on("twilio", target)
        return bool(self.target)

    def _send(self, event: str, **fields: object) -> None:
        self._unsent.put_nowait(json.dumps({"event": event, "streamSid": self._stream_sid, **fields}))

    async def _read(self) -> None:
        with suppress(OSError):
            async for frame in self._socket:
                if frame.type is WSMsgType.ERROR:
                    return
                match _parse(frame):
                    case {"event": "media", "media": {"payload": str(payload)}}:
                        with suppress(ValueError):
                            self.receive_audio(decode_mulaw(b64decode(payload, validate=True)))
                    case {"event": "dtmf", "dtmf": {"digit": str(digit)}}:
                        self.receive_key(digit)
                    case {"event": "mark", "mark": {"name": name}} if name == _LAST_MARK:
                        return
                    case {"event": "stop"}:
                        self.stopped = True
                        return
                await self.throttle(len(frame.data))

    async def _write(self) -> None:
        with suppress(OSError):  # TimeoutError is one.
            while True:
                message = await self._unsent.get()
                async with asyncio.timeout(_STALL_S):
                    await self._socket.send_str(message)

    async def _keep_time(self) -> None:
        async for _ in self.frames():
            pass


def _parse(frame: WSMessage) -> dict[str, Any]:
    """Decode a JSON message. A bad one reads as empty, since it is no reason to drop a call."""
    with suppress(ValueError, RecursionError):
        if frame.type is WSMsgType.TEXT and isinstance(message := json.loads(frame.data), dict):
            return message
    return {}
