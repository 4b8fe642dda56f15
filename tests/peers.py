"""Call as Home Assistant does, with the `wyoming` package's client, and as vosk-server's clients do."""

import asyncio
import json

from websockets.sync.client import connect
from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient

from tests.sounds import join, silence, speech
from voiceapp.audio.pcm import encode_pcm16

WAIT_S = 60
_GOES_ON = ("audio-start", "audio-chunk")


def pieces(text, rate_hz, piece_bytes, pause_s=1.0):
    content = encode_pcm16(join(silence(0.3), speech(text), silence(pause_s)).resampled(rate_hz).samples)
    return [content[first : first + piece_bytes] for first in range(0, len(content), piece_bytes)]


def request(server, *events):
    """On a connection of its own, send all the events, and only then read the reply's."""

    async def run():
        async with asyncio.timeout(WAIT_S), AsyncTcpClient("127.0.0.1", server.ports["wyoming"]) as client:
            for event in events:
                await client.write_event(event)
            replies = [await client.read_event()]
            while replies[-1].type in _GOES_ON:
                replies.append(await client.read_event())
            return replies

    return asyncio.run(run())


def speech_events(chunks, rate_hz=16000, channels=1):
    return [
        Transcribe(language="en").event(),
        AudioStart(rate_hz, 2, channels).event(),
        *(AudioChunk(rate_hz, 2, channels, chunk).event() for chunk in chunks),
        AudioStop().event(),
    ]


def transcribe(server, text):
    return Transcript.from_event(request(server, *speech_events(pieces(text, 16000, 320, 0.2)))[0]).text


def converse(server, text, conversation_id):
    context = {"conversation_id": conversation_id, "device_id": "kitchen"}
    return request(server, Transcript(text, context, "en").event())[0]


def vosk(server, path="", **options):
    return connect(f"ws://127.0.0.1:{server.ports['vosk']}{path}", max_queue=None, proxy=None, **options)


def stream(socket, frames):
    """Send each frame, and read its one reply."""
    replies = []
    for frame in frames:
        socket.send(frame)
        replies.append(socket.recv(WAIT_S))
    return replies


def texts(replies):
    return [text for reply in replies if (text := json.loads(reply).get("text"))]
