"""The caller's end of the WebSocket protocol, from recordings or from sound devices."""

import asyncio
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from itertools import chain
from typing import Any
from urllib.parse import parse_qs, urlsplit, urlunsplit

import numpy as np
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException
from websockets.sync.client import ClientConnection, connect

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Pcm16Decoder, Samples, encode_pcm16
from voiceapp.call.channel import Channel
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.transports.web.protocol import VERSION, Start

Message = dict[str, Any]

_SCHEMES = {"http": "ws", "https": "wss", "ws": "ws", "wss": "wss"}
_PIECE_BYTES = 8000
_REPLY_S = 120.0
_BURST_S = 0.02  # The frames of one piece of a prompt follow each other sooner than this.
_LOST = "The connection was lost. Check that the server is running, and call again."


class _ReceiveTimeout(VoiceAppError):
    """Nothing came in the time allowed."""


@dataclass(frozen=True)
class Address:
    url: str
    token: str | None = field(default=None, repr=False)

    @classmethod
    def of(cls, url: str, token: str | None = None) -> "Address":
        """Take the address of the server, of one of its pages or of its WebSocket."""
        try:
            parts = urlsplit(url)
            valid = parts.scheme in _SCHEMES and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise InputError(f"{url} is not a server's address. Give one such as http://127.0.0.1:8080.")
        path = parts.path.rstrip("/").removesuffix("/kiosk").removesuffix("/ws") + "/ws"
        token = parse_qs(parts.query).get("token", [token or ""])[0]
        if not token.isprintable():
            raise InputError("The token has a line break or control character in it. Check VOICEAPP_TOKEN.")
        return cls(urlunsplit((_SCHEMES[parts.scheme], parts.netloc, path, "", "")), token)


class RemoteCall:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._decoder = Pcm16Decoder()

    def send(self, kind: str, **fields: object) -> None:
        with suppress(ConnectionClosed):  # What is left to receive says why.
            self._socket.send(json.dumps({"type": kind, **fields}))

    def send_audio(self, audio: Audio) -> None:
        content = encode_pcm16(audio.samples)
        with suppress(ConnectionClosed):
            for first in range(0, len(content), _PIECE_BYTES):
                self._socket.send(content[first : first + _PIECE_BYTES])

    def receive(self, timeout_s: float | None = _REPLY_S) -> Message:
        """The next message. Audio comes as one of the type "audio"."""
        try:
            frame = self._socket.recv(timeout_s)
            if isinstance(frame, bytes):
                return {"type": "audio", "audio": Audio(self._decoder.feed(frame), SPEECH_RATE_HZ)}
            message: Message = json.loads(frame)
            kind = message["type"]
        except ConnectionClosed:
            raise VoiceAppError(_LOST) from None
        except TimeoutError:
            raise _ReceiveTimeout("The server has stopped replying. Call again later.") from None
        except (ValueError, KeyError, TypeError):
            raise VoiceAppError("What answered is not a voiceapp server. Check the address.") from None
        if kind == "busy":
            raise VoiceAppError("All the server's lines are busy. Call again in a moment.")
        if kind == "error":
            raise VoiceAppError(f"The server ended the call: {message.get('message')}")
        if kind == "end" and message.get("reason") == "error":
            raise VoiceAppError("The call failed on the server. Its log says why.")
        return message

    def has_ended(self) -> bool:
        """Whether the server has ended the call. Between push-to-talk turns, it sends nothing else."""
        try:
            self._socket.recv(0)
        except TimeoutError:
            return False
        except ConnectionClosed:
            pass
        return True


@contextmanager
def dial(address: Address, start: Start) -> Iterator[RemoteCall]:
    headers = {"Authorization": f"Bearer {address.token}"} if address.token else {}
    with ExitStack() as stack:
        try:
            socket = stack.enter_context(connect(address.url, additional_headers=headers, compression=None))
        except InvalidStatus as error:
            if (status := error.response.status_code) == 401:
                raise InputError(
                    "The token is missing or wrong. Set VOICEAPP_TOKEN to the server's."
                ) from None
            raise VoiceAppError(f"{address.url} answered with HTTP {status}. Check the address.") from None
        except (OSError, ValueError, WebSocketException) as error:
            raise VoiceAppError(
                f"Cannot reach {address.url} ({getattr(error, 'strerror', None) or error}). "
                "Check the address, and that `voiceapp serve` is running."
            ) from None
        call = RemoteCall(socket)
        call.send("start", version=VERSION, **asdict(start))
        call.receive()
        yield call


def call_with_recordings(
    address: Address,
    calls: Iterable[Iterable[Audio]],
    report: Callable[[Message], None],
    on_audio: Callable[[Audio], None] | None = None,
) -> None:
    """Send each recording as a turn. If a call ends early, the rest go in a new one.

    With `on_audio`, the server speaks its replies, and `on_audio` gets the audio of both sides.
    """
    start = Start(push_to_talk=True, greet=bool(on_audio), speak=bool(on_audio), can_transfer=True)
    on_audio = on_audio or (lambda _: None)
    for recordings in map(iter, calls):
        recording = next(recordings, None)
        while recording:
            with dial(address, start) as call:
                going = not start.greet or _receive_reply(call, on_audio)[1]
                turns = chain([recording], recordings)
                while (recording := next(turns, None)) and going and not call.has_ended():
                    audio = recording.resampled(SPEECH_RATE_HZ)
                    on_audio(audio)
                    call.send("press")
                    call.send_audio(audio)
                    call.send("release")
                    turn, going = _receive_reply(call, on_audio)
                    report(turn)


def _receive_reply(call: RemoteCall, on_audio: Callable[[Audio], None]) -> tuple[Message, bool]:
    """Read one reply to its end. Return its turn, and whether the call goes on."""
    turn = None
    while (message := call.receive())["type"] not in ("prompt_done", "end"):
        match message["type"]:
            case "turn":
                turn = turn or message["turn"]
            case "audio":
                on_audio(message["audio"])
            case "mark":
                call.send("mark", id=message["id"])
    if turn is None:
        raise VoiceAppError("The server ended the call before it replied. Call again in a moment.")
    return turn, message["type"] == "prompt_done"


async def call_with_devices(address: Address, devices: Channel, report: Callable[[Message], None]) -> None:
    """Join a hands-free channel at 16 kHz to the server, until the server ends the call."""
    with dial(address, Start()) as call:
        try:
            async with asyncio.TaskGroup() as tasks:
                sending = tasks.create_task(_send_microphone(call, devices))
                await _play_replies(call, devices, report, tasks)
                sending.cancel()
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None


async def _send_microphone(call: RemoteCall, devices: Channel) -> None:
    async for event in devices.events():
        if isinstance(event, Audio):
            await asyncio.to_thread(call.send_audio, event)


async def _play_replies(
    call: RemoteCall, devices: Channel, report: Callable[[Message], None], tasks: asyncio.TaskGroup
) -> None:
    playout = _Playout(call, devices, tasks)
    while True:
        try:
            message = await asyncio.to_thread(call.receive, _BURST_S if playout.gathering else None)
        except _ReceiveTimeout:
            playout.flush()
            continue
        match message["type"]:
            case "turn":
                report(message["turn"])
            case "audio":
                playout.add(message["audio"])
            case "mark":
                playout.mark(message["id"])
            case "clear":
                playout.clear()
            case "end":
                return playout.flush()


class _Playout:
    """Plays each burst of frames as one piece, since a device leaves a gap after every `play`."""

    def __init__(self, call: RemoteCall, devices: Channel, tasks: asyncio.TaskGroup) -> None:
        self._call = call
        self._devices = devices
        self._tasks = tasks
        self._frames: list[Samples] = []
        self._marks: list[tuple[float, int]] = []  # How far into the frames each one is.
        self._pieces: list[asyncio.Task[None]] = []

    @property
    def gathering(self) -> bool:
        return bool(self._frames or self._marks)

    def add(self, audio: Audio) -> None:
        self._frames.append(audio.samples)

    def mark(self, number: int) -> None:
        self._marks.append((sum(map(len, self._frames)) / SPEECH_RATE_HZ, number))

    def flush(self) -> None:
        audio = Audio(np.concatenate([np.zeros(0, np.float32), *self._frames]), SPEECH_RATE_HZ)
        self._pieces = [piece for piece in self._pieces if not piece.done()]
        self._pieces.append(self._tasks.create_task(self._play(audio, self._marks, self._pieces[-1:])))
        self._frames, self._marks = [], []

    def clear(self) -> None:
        for piece in self._pieces:
            piece.cancel()
        self._frames, self._marks = [], []

    async def _play(
        self, audio: Audio, marks: list[tuple[float, int]], before: list[asyncio.Task[None]]
    ) -> None:
        if before:
            await asyncio.wait(before)
        await asyncio.gather(self._devices.play(audio), *(self._return(*mark) for mark in marks))

    async def _return(self, after_s: float, number: int) -> None:
        await asyncio.sleep(after_s)
        self._call.send("mark", id=number)
