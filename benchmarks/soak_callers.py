"""The callers of the soak. Each makes one call, and the well-behaved ones assert what they got."""

import asyncio
import json
import socket
import struct
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any
from uuid import uuid4

import aiohttp
from wyoming.client import AsyncTcpClient
from wyoming.event import Event

from tests import phones
from tests.serving import Server
from tests.transports.sip.phone import Phone, wait_for
from voiceapp.audio.pcm import Audio, encode_pcm16

OPERATOR = "sip:desk@127.0.0.1"
_START = {"type": "start", "version": 1}
_UPLOAD = b"POST /query HTTP/1.1\r\nHost: soak\r\nContent-Length: 4000\r\n\r\n"
_PIECE_BYTES = 8000


@dataclass(frozen=True)
class Question:
    text: str
    title: str  # Of the document that answers it.
    word: str  # That its transcript must hold.
    fact: str  # That its answer must hold.
    speech: Audio
    wav: bytes

    @property
    def pieces(self) -> list[bytes]:
        pcm = encode_pcm16(self.speech.samples)
        return [pcm[first : first + _PIECE_BYTES] for first in range(0, len(pcm), _PIECE_BYTES)]


class Caller:
    def __init__(
        self, server: Server, http: aiohttp.ClientSession, questions: Sequence[Question], seed: int
    ) -> None:
        self._server, self._http, self._random = server, http, Random(seed)
        self._question = self._random.choice(questions)

    def _check(self, turn: dict[str, Any]) -> None:
        assert turn.get("results") and turn["results"][0]["title"] == self._question.title, turn

    async def _linger(self, longest_s: float) -> None:
        await asyncio.sleep(longest_s * self._random.random() ** 2)

    def _junk(self) -> bytes:
        return self._random.randbytes(self._random.randrange(1, 4000))

    # Well-behaved callers.

    async def query(self, spoken: bool = False) -> None:
        body = self._question.wav if spoken else json.dumps({"text": self._question.text})
        async with self._http.post(f"{self._server.url}/query", data=body) as reply:
            self._check(await reply.json())

    async def websocket(self, spoken: bool = False) -> None:
        async with self._http.ws_connect(f"{self._server.url}/ws") as line:
            await line.send_json(_START | {"push_to_talk": True, "greet": False, "speak": False})
            await self._ask(line, spoken)
            while (message := await line.receive_json())["type"] != "turn":
                pass
            self._check(message["turn"])

    async def _ask(self, line: aiohttp.ClientWebSocketResponse, spoken: bool) -> None:
        if not spoken:
            await line.send_json({"type": "text", "text": self._question.text})
            return
        await line.send_json({"type": "press"})
        for piece in self._question.pieces:
            await line.send_bytes(piece)
        await line.send_json({"type": "release"})

    async def audiosocket(self) -> None:
        async with phones.Asterisk(self._server) as phone:
            await phone.press("0")
            await phones.until(lambda: phone.ended)
        async with self._http.get(f"{self._server.url}/asterisk/transfer/{phone.uuid}") as reply:
            assert phone.loud_frames and "desk" in await reply.text()

    async def twilio(self) -> None:
        async with phones.Twilio(self._server) as phone:
            await phone.press("0")
            await phones.until(lambda: phone.ended)
        assert phone.loud_frames and "desk" in "".join((await phone.after()).itertext())

    async def sip(self) -> None:
        def call() -> None:
            with Phone(self._server.ports["sip"]) as phone:
                assert phone.invite() == 200
                wait_for(lambda: phone.spoken_frames)
                phone.press("0")
                assert "desk" in phone.expect("REFER")["Refer-To"]
                phone.report_transfer("200 OK")
                phone.expect("BYE")

        await asyncio.to_thread(call)

    async def spoken_by_phone(self) -> None:
        """A phone gets only audio, so this shows that a reply came, and not that it was right."""
        async with self._random.choice([phones.Asterisk, phones.Twilio])(self._server) as phone:
            await phone.hear_some()
            await phone.say(self._question.speech)
            await phone.hear_some()

    async def wyoming(self) -> None:
        async with AsyncTcpClient("127.0.0.1", self._server.ports["wyoming"]) as client:
            await client.write_event(Event("transcript", {"text": self._question.text}))
            reply = await client.read_event()
        assert reply and reply.type == "handled" and self._question.fact in reply.data["text"], reply

    async def vosk(self, hang_up: bool = False) -> None:
        async with self._http.ws_connect(f"http://127.0.0.1:{self._server.ports['vosk']}") as line:
            await line.send_json({"config": {"sample_rate": self._question.speech.sample_rate_hz}})
            pieces, heard = self._question.pieces, []
            for piece in pieces[: self._random.randrange(len(pieces))] if hang_up else pieces:
                await line.send_bytes(piece)
                heard.append(await line.receive_json())
            if not hang_up:
                await line.send_json({"eof": 1})
                heard.append(await line.receive_json())
                assert self._question.word in json.dumps(heard), heard

    # Callers who hang up at any moment.

    async def leaves_websocket(self) -> None:
        async with self._http.ws_connect(f"{self._server.url}/ws") as line:
            await line.send_json(_START | {"push_to_talk": True})
            if self._random.random() < 0.4:
                await self._ask(line, spoken=self._random.random() < 0.5)
            await self._linger(0.5)
            if self._random.random() < 0.5:  # With no close frame.
                line.get_extra_info("socket").shutdown(socket.SHUT_RDWR)

    async def leaves_phone(self, kind: type[phones.Phone]) -> None:
        async with kind(self._server) as phone:
            await self._linger(0.7)
            if self._random.random() < 0.2:
                await phone.press(self._random.choice("0123456789*#"))
                await self._linger(0.5)

    async def leaves_sip(self) -> None:
        with Phone(self._server.ports["sip"]) as phone:
            await asyncio.to_thread(phone.invite)
            await self._linger(0.7)
            await asyncio.to_thread(phone.request, "BYE")

    # Peers that send junk, or stall.

    async def sends_junk(self) -> None:
        name = self._random.choice(list(self._server.ports))
        if name == "sip":
            with socket.socket(type=socket.SOCK_DGRAM) as udp:
                udp.sendto(self._random.choice([b"", b"INVITE "]) + self._junk(), self._address(name))
        else:
            await self._send(name, self._random.choice([b"", self._opening(name)]) + self._junk(), 0.2)

    async def sends_junk_in_a_call(self) -> None:
        if self._random.random() < 0.3:
            async with self._http.post(f"{self._server.url}/query", data=b"RIFF" + self._junk()) as reply:
                assert reply.status == 400, reply.status
            return
        async with self._http.ws_connect(f"{self._server.url}/ws") as line:
            await line.send_json(_START)
            await line.send_bytes(self._junk())
            await line.send_str(self._junk().decode("latin-1"))
            await self._linger(0.2)

    async def stalls(self) -> None:
        """Begin, and then neither send nor read for up to 20 s."""
        name = self._random.choice([name for name in self._server.ports if name != "sip"])
        if name == "http" and self._random.random() < 0.5:
            async with self._http.ws_connect(f"{self._server.url}/ws") as line:
                await line.send_json(_START)
                await self._linger(20)
        else:
            await self._send(name, self._opening(name), 20)

    def _opening(self, name: str) -> bytes:
        return {
            "http": _UPLOAD,
            "audiosocket": struct.pack(">BH", 1, 16) + uuid4().bytes,
            "wyoming": b'{"type": "audio-start", "data": {"rate": 16000, "width": 2, "channels": 1}}\n',
            "vosk": b"GET / HTTP/1.1\r\n",
        }[name]

    def _address(self, name: str) -> tuple[str, int]:
        return "127.0.0.1", self._server.ports[name]

    async def _send(self, name: str, content: bytes, longest_s: float) -> None:
        _, writer = await asyncio.open_connection(*self._address(name))
        writer.write(content)
        await self._linger(longest_s)
        writer.transport.abort()


@dataclass(frozen=True)
class Kind:
    name: str
    percent: int
    call: Callable[[Caller], Awaitable[None]]
    well_behaved: bool = False


KINDS = (
    Kind("typed query", 12, Caller.query, True),
    Kind("typed, WebSocket", 12, Caller.websocket, True),
    Kind("typed, Wyoming", 6, Caller.wyoming, True),
    Kind("key, AudioSocket", 4, Caller.audiosocket, True),
    Kind("key, Twilio", 4, Caller.twilio, True),
    Kind("key, SIP", 4, Caller.sip, True),
    Kind("spoken query", 1, lambda caller: caller.query(spoken=True), True),
    Kind("spoken, WebSocket", 2, lambda caller: caller.websocket(spoken=True), True),
    Kind("spoken, AudioSocket or Twilio", 1, Caller.spoken_by_phone, True),
    Kind("spoken, vosk", 1, Caller.vosk, True),
    Kind("hang-up, WebSocket", 9, Caller.leaves_websocket),
    Kind("hang-up, AudioSocket", 7, lambda caller: caller.leaves_phone(phones.Asterisk)),
    Kind("hang-up, Twilio", 7, lambda caller: caller.leaves_phone(phones.Twilio)),
    Kind("hang-up, SIP", 7, Caller.leaves_sip),
    Kind("hang-up, vosk", 3, lambda caller: caller.vosk(hang_up=True)),
    Kind("junk on a port", 10, Caller.sends_junk),
    Kind("junk in a call", 6, Caller.sends_junk_in_a_call),
    Kind("stalled peer", 4, Caller.stalls),
)
