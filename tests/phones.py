"""Stand-ins for Asterisk and Twilio, written from their specifications, with none of the server's code."""

import asyncio
import json
import struct
from base64 import b64decode, b64encode
from collections import deque
from contextlib import suppress
from urllib.parse import urlsplit
from uuid import UUID, uuid4
from xml.etree import ElementTree

import aiohttp
import numpy as np
import websockets
from twilio.request_validator import RequestValidator

AUTH_TOKEN = "12345"
PUBLIC_URL = "https://voice.example.com"
FRAME = 160
LOUD = 500

# G.711's mu-law levels in order of code: sixteen steps a segment, each segment's twice the last's.
_MAGNITUDES = np.array(
    [4 * ((2 * step + 33) * 2**segment - 33) for segment in range(8) for step in range(16)]
)
MULAW = np.concatenate([-_MAGNITUDES[::-1], _MAGNITUDES[::-1]])


async def until(condition, timeout_s=60):
    async with asyncio.timeout(timeout_s):
        while not condition():
            await asyncio.sleep(0.02)


class Phone:
    """Sends a frame every 20 ms. `heard` holds the 16-bit samples played to the caller so far."""

    def __init__(self, server, echo_gain=0.0):
        self.server, self.echo_gain = server, echo_gain
        self.heard, self.mouth = [], deque()
        self.talking, self.ended = True, False
        self.echoed = 0

    async def __aenter__(self):
        await self.connect()
        self.tasks = [asyncio.create_task(self._guard(job)) for job in (self.listen, self._talk)]
        return self

    async def __aexit__(self, *_):
        self.transport.abort()
        for task in self.tasks:
            task.cancel()
        with suppress(asyncio.CancelledError):
            await asyncio.gather(*self.tasks)

    @property
    def loud_frames(self):
        return sum(np.abs(frame).max() > LOUD for frame in self.heard)

    async def say(self, audio):
        self.mouth.extend(audio.resampled(8000).samples * 32767)
        await until(lambda: not self.mouth)

    async def hear_some(self, frames=10):
        wanted = self.loud_frames + frames
        await until(lambda: self.loud_frames >= wanted)

    async def hear_out(self):
        await self.hear_some()
        await until(lambda: len(self.heard) > 50 and np.abs(self.heard[-50:]).max() <= LOUD)

    def tick(self):
        """Return the frame that was played 200 ms ago. One that came late is echoed late, and only once."""
        if len(self.heard) - self.echoed < 10:
            return 0
        self.echoed += 1
        return self.heard[self.echoed - 1]

    async def _talk(self):
        clock = asyncio.get_running_loop().time
        due = clock()
        while True:
            voice = np.array([self.mouth.popleft() if self.mouth else 0 for _ in range(FRAME)])
            frame = voice + self.echo_gain * self.tick()
            if self.talking:
                await self.send_audio(frame)
            due += 0.02
            await asyncio.sleep(due - clock())

    async def _guard(self, job):
        with suppress(OSError, asyncio.IncompleteReadError, websockets.ConnectionClosed):
            await job()
        self.ended = True


class Asterisk(Phone):
    terminated = False

    def __init__(self, server, echo_gain=0.0, uuid=None):
        super().__init__(server, echo_gain)
        self.uuid = UUID(uuid) if uuid else uuid4()

    async def connect(self):
        self.reader, self.writer = await asyncio.open_connection(
            "127.0.0.1", self.server.ports["audiosocket"]
        )
        self.transport = self.writer.transport
        await self.send(0x01, self.uuid.bytes)

    async def send(self, kind, payload=b""):
        self.writer.write(struct.pack(">BH", kind, len(payload)) + payload)
        await self.writer.drain()

    async def send_audio(self, frame):
        content = frame.astype("<i2").tobytes()
        await self.send(0x10, content[:161])  # Samples cut in two must be joined again.
        await self.send(0x10, content[161:])

    async def press(self, digit):
        await self.send(0x03, digit.encode())

    async def listen(self):
        while (header := await self.reader.readexactly(3)) != b"\0\0\0":
            assert header == b"\x10\x01\x40"
            self.heard.append(np.frombuffer(await self.reader.readexactly(320), "<i2").astype(int))
        self.terminated = True


def signature(url, fields=None):
    return {"X-Twilio-Signature": RequestValidator(AUTH_TOKEN).compute_signature(url, fields or {})}


async def post(base_url, url, fields, headers=None):
    """Request a public URL from the worker at `base_url`, as a proxy would."""
    local = base_url + url.removeprefix(PUBLIC_URL)
    headers = signature(url, fields) if headers is None else headers
    async with aiohttp.ClientSession() as http, http.post(local, data=fields, headers=headers) as reply:
        text = await reply.text()
        return ElementTree.fromstring(text)[0] if reply.content_type == "text/xml" else (reply.status, text)


class Twilio(Phone):
    clears = marks = 0
    twiml = None

    async def ring(self):
        self.sid = f"CA{uuid4().hex}"
        self.twiml = await post(self.server.url, f"{PUBLIC_URL}/twilio/voice", {"CallSid": self.sid})

    async def connect(self):
        if self.twiml is None:
            await self.ring()
        self.queue = deque()  # Frames and marks, in order.
        url = self.twiml.find("Stream").get("url")
        assert url.startswith("wss://") and "?" not in url
        self.socket = await websockets.connect(
            self.server.ws_url + urlsplit(url).path, additional_headers=signature(url), proxy=None
        )
        self.transport = self.socket.transport
        await self.socket.send(json.dumps({"event": "connected", "protocol": "Call", "version": "1.0.0"}))
        parameters = {each.get("name"): each.get("value") for each in self.twiml.iter("Parameter")}
        media_format = {"encoding": "audio/x-mulaw", "sampleRate": 8000, "channels": 1}
        await self.send(
            "start", streamSid="MZ1", callSid=self.sid, customParameters=parameters, mediaFormat=media_format
        )

    async def send(self, event, **fields):
        await self.socket.send(json.dumps({"event": event, "streamSid": "MZ1", event: fields}))

    async def send_audio(self, frame):
        codes = np.abs(frame[:, None] - MULAW).argmin(axis=1).astype(np.uint8)
        await self.send("media", track="inbound", payload=b64encode(codes).decode())
        while self.queue and isinstance(self.queue[0], str):
            self.marks += 1
            await self.send("mark", name=self.queue.popleft())

    async def press(self, digit):
        await self.send("dtmf", track="inbound_track", digit=digit)

    async def after(self):
        return await post(self.server.url, self.twiml.get("action"), {"CallSid": self.sid})

    def tick(self):
        playing = self.queue and not isinstance(self.queue[0], str)
        self.heard.append(self.queue.popleft() if playing else np.zeros(FRAME))
        return super().tick()

    async def listen(self):
        async for text in self.socket:
            message = json.loads(text)
            assert message["streamSid"] == "MZ1"
            if message["event"] == "media":
                codes = np.frombuffer(b64decode(message["media"]["payload"]), np.uint8)
                self.queue.extend(MULAW[codes].reshape(-1, FRAME))
            elif message["event"] == "mark":
                self.queue.append(message["mark"]["name"])
            else:
                assert message["event"] == "clear"
                self.clears += 1
                self.queue = deque(each for each in self.queue if isinstance(each, str))
