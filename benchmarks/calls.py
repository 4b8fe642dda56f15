"""The reply gap against the number of calls at once, and memory over 200 calls, on AudioSocket."""

import asyncio
import struct
import time
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from uuid import uuid4

import numpy as np

from benchmarks.processes import Server, serving
from benchmarks.report import Row, parser, publish, read_lines
from voiceapp.audio.files import read_audio
from voiceapp.audio.pcm import encode_pcm16

_FRAME_BYTES, _FRAME_S = 320, 0.02
_CLIP_MARGIN_S = 0.3  # Of background, at each end of a clip.
_LISTEN_S = 8.0
_CALL_S = 18.0  # About; calls start evenly over this long.


class Caller:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._writer = writer
        self._due = time.monotonic()
        self.sounds: list[float] = []
        self._hearing = asyncio.create_task(self._hear(reader))
        writer.write(b"\x01\x00\x10" + uuid4().bytes)

    async def _hear(self, reader: asyncio.StreamReader) -> None:
        while True:
            _, size = struct.unpack(">BH", await reader.readexactly(3))
            if np.abs(np.frombuffer(await reader.readexactly(size), "<i2").astype(int)).max(initial=0) > 500:
                self.sounds.append(time.monotonic())

    async def say(self, pcm: bytes = b"\0", speed: float = 1) -> None:
        for start in range(0, len(pcm), _FRAME_BYTES):
            self._writer.write(b"\x10\x01\x40" + pcm[start : start + _FRAME_BYTES].ljust(_FRAME_BYTES, b"\0"))
            self._due += _FRAME_S / speed
            await asyncio.sleep(self._due - time.monotonic())

    async def first_sound_after(self, moment: float) -> float:
        while not (self.sounds and self.sounds[-1] > moment) and time.monotonic() < moment + 30:
            await self.say()
        return next((sound for sound in self.sounds if sound > moment), time.monotonic())

    def hang_up(self) -> None:
        self._hearing.cancel()
        self._writer.close()


async def whole_call(server: Server, question: bytes, delay_s: float) -> float:
    """Hear the greeting out, ask, and listen. Returns the time from the last word to the first sound."""
    await asyncio.sleep(delay_s)
    caller = Caller(*await asyncio.open_connection("127.0.0.1", server.audiosocket_port))
    await caller.first_sound_after(time.monotonic())
    while time.monotonic() - caller.sounds[-1] < 1.2:
        await caller.say()
    first_word = time.monotonic() + _CLIP_MARGIN_S
    await caller.say(question)
    last_word = time.monotonic() - _CLIP_MARGIN_S
    gap_s = await caller.first_sound_after(first_word) - last_word
    await caller.say(bytes(round(_LISTEN_S / _FRAME_S) * _FRAME_BYTES))
    caller.hang_up()
    return gap_s


async def short_call(server: Server, question: bytes) -> None:
    """Talk over the greeting, and hang up as the answer starts."""
    caller = Caller(*await asyncio.open_connection("127.0.0.1", server.audiosocket_port))
    await caller.say(bytes(50 * _FRAME_BYTES) + question, speed=5)
    while caller.sounds and time.monotonic() - caller.sounds[-1] < 0.4:  # A busy server is still greeting.
        await caller.say()
    await caller.first_sound_after(time.monotonic())
    caller.hang_up()


def reply_gaps(server: Server, questions: Sequence[bytes], counts: Sequence[int]) -> Iterator[Row]:
    async def line(number: int, count: int) -> list[float]:
        own = questions[number::count][: max(2, 8 // count)]
        return [
            await whole_call(server, each, 0 if n else number * _CALL_S / count) for n, each in enumerate(own)
        ]

    async def lines(count: int) -> list[list[float]]:
        return await asyncio.gather(*(line(number, count) for number in range(count)))

    for count in counts:
        cpu_s = server.cpu_s
        gaps = np.concatenate(asyncio.run(lines(count)))
        median, tail = np.percentile(gaps, [50, 95]).tolist()
        cpu_s = (server.cpu_s - cpu_s) / len(gaps)
        yield {
            "calls_at_once": count,
            "replies": len(gaps),
            "median_gap_s": median,
            "p95_gap_s": tail,
            "cpu_s_a_call": cpu_s,
        }


def memory(server: Server, questions: Sequence[bytes]) -> Iterator[Row]:
    asked = cycle(questions[:40])

    async def batch() -> None:
        async def line() -> None:
            for _ in range(10):
                await short_call(server, next(asked))

        await asyncio.gather(*(line() for _ in range(4)))

    for calls in range(40, 201, 40):
        asyncio.run(batch())
        yield {"calls_so_far": calls, "private_mb": server.private_mb}


def _questions(folder: Path) -> list[bytes]:
    clips = (read_audio(folder / line["audio"]) for line in read_lines(folder / "spoken.jsonl")[:80])
    return [encode_pcm16(clip.resampled(8000).samples) for clip in clips]


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--counts", type=int, nargs="+", default=[1, 4, 8, 12, 16])
    arguments = command.parse_args()
    pcm = _questions(arguments.data / "search")
    with serving(arguments.data / "search" / "docs.jsonl", "--max-calls=100") as running:
        publish("reply_gaps", reply_gaps(running, pcm, arguments.counts), arguments.out)
        publish("call_memory", memory(running, pcm), arguments.out)
