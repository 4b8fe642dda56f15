"""Many short calls over every transport, among bad peers, index swaps and a full disk. It needs no data."""

import asyncio
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random

import aiohttp

from benchmarks.report import Row, parser, publish
from benchmarks.soak_callers import KINDS, OPERATOR, Caller, Kind, Question
from tests import phones
from tests.serving import Server, serving
from tests.sounds import join, silence, speech
from voiceapp import build_index
from voiceapp.audio.files import write_wav
from voiceapp.settings import bundled

_ROUNDS, _FULL_DISK_ROUNDS = 10, (5, 6)
_AT_ONCE = 10
_CALL_S = 60.0
_EDIT_EVERY_S = 12.0
_QUESTIONS = (
    ("How much is a dog license?", "Dog licenses", "license", "$15"),
    ("What hours is the main library open?", "Library hours", "library", "Thursday"),
    ("How much is the airport bus?", "Airport bus", "airport", "$6.50"),
)


class Soak:
    def __init__(self, server: Server, folder: Path, questions: list[Question]) -> None:
        self.made: Counter[Kind] = Counter()
        self.failed: Counter[Kind] = Counter()
        self.rounds: list[Row] = []
        self._server, self._folder, self._questions = server, folder, questions
        self._seeds = count()

    async def run(self, calls: int) -> None:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_AT_ONCE))  # For the SIP phones.
        editing, filler = asyncio.create_task(self._edit()), self._folder / "disk" / "filler"
        start = time.monotonic()
        for number in range(1, _ROUNDS + 1):
            filler.unlink(missing_ok=True)
            filling = asyncio.create_task(_keep_full(filler)) if number in _FULL_DISK_ROUNDS else None
            await self._round(calls // _ROUNDS, Random(number))
            if filling:
                filling.cancel()
            await phones.until(lambda: not self._server.active_calls)  # No line may stay held.
            self.rounds.append(
                {"calls": self.made.total(), "disk_full": bool(filling)}
                | await self._usage()
                | {"swaps": len(self._server.events("index_swapped")), "s": round(time.monotonic() - start)}
            )
            print(self.rounds[-1], file=sys.stderr)
        editing.cancel()

    async def _round(self, calls: int, random: Random) -> None:
        deck = [kind for kind in KINDS for _ in range(kind.percent)]
        kinds = random.sample(deck, calls, counts=[-(-calls // len(deck))] * len(deck))

        async def line() -> None:
            while kinds:
                kind = kinds.pop()
                call = tasks.create_task(self._call(kind, http))
                if kind.call is not Caller.stalls:  # Those stall beside the other callers.
                    await call

        async with aiohttp.ClientSession() as http, asyncio.TaskGroup() as tasks:
            for _ in range(_AT_ONCE):
                tasks.create_task(line())

    async def _call(self, kind: Kind, http: aiohttp.ClientSession) -> None:
        self.made[kind] += 1
        seed = next(self._seeds)
        try:
            async with asyncio.timeout(_CALL_S):
                await kind.call(Caller(self._server, http, self._questions, seed))
        except Exception as error:
            self.failed[kind] += 1
            print(f"Call {seed} ({kind.name}) failed: {error!r:.400}", file=sys.stderr)

    async def _edit(self) -> None:
        for edition in count(1):
            page = f"# Island ferry\n\nThe island ferry sails from pier {edition}."
            (self._folder / "pages" / "ferry.md").write_text(page, encoding="utf-8")
            await asyncio.sleep(_EDIT_EVERY_S)

    async def _usage(self) -> dict[str, int]:
        """With no call under way. A swap may be, so this takes the least of 3 s of readings."""
        process, readings = Path(f"/proc/{self._server.process.pid}"), []
        for _ in range(12):
            await asyncio.sleep(0.25)
            status = dict(re.findall(r"(\w+):\s+(\d+)", (process / "status").read_text()))
            descriptors = len(list((process / "fd").iterdir()))
            readings.append((int(status["RssAnon"]) // 1024, descriptors, int(status["Threads"])))
        return dict(zip(("private_mb", "descriptors", "threads"), map(min, *readings), strict=True))


async def _keep_full(filler: Path) -> None:
    while True:
        with suppress(OSError), filler.open("ab", buffering=0) as file:
            while True:
                file.write(bytes(2**20))
        await asyncio.sleep(0.1)


def _question(text: str, title: str, word: str, fact: str, folder: Path) -> Question:
    audio = join(silence(0.3), speech(text), silence(0.3))
    write_wav(folder / "question.wav", audio)
    return Question(text, title, word, fact, audio, (folder / "question.wav").read_bytes())


def soak(folder: Path, calls: int, out: Path) -> bool:
    """Whether every call went as it should, and the server came back from the full disk."""
    disk = folder / "disk"
    build_index(shutil.copytree(bundled("sample"), folder / "pages"), out=disk / "index")
    (folder / "settings.toml").write_text(f'operator = "{OPERATOR}"', encoding="utf-8")
    questions = [_question(*each, folder) for each in _QUESTIONS]
    with serving(
        disk / "index",
        *("--watch", "--max-calls=40", "--public", f"--public-url={phones.PUBLIC_URL}"),
        *(f"--settings={folder}/settings.toml", f"--record={disk}/audio", f"--call-log={disk}/calls.db"),
        listeners=("audiosocket", "sip", "wyoming", "vosk"),
        env={"TWILIO_AUTH_TOKEN": phones.AUTH_TOKEN},
    ) as server:
        run = Soak(server, folder, questions)
        try:
            asyncio.run(run.run(calls))
        finally:
            out.mkdir(parents=True, exist_ok=True)
            shutil.copy(server.log_path, out / "soak.log")
        publish("soak_rounds", run.rounds, out)
        callers = (
            {"caller": k.name, "well_behaved": k.well_behaved, "calls": run.made[k], "failed": run.failed[k]}
            for k in KINDS
        )
        publish("soak_callers", callers, out)
        names = ("watch_failed", "watch_recovered", "call_log_failed", "call_log_recovered")
        events = {name: len(server.events(name)) for name in (*names, "recording_failed", "call_started")}
        publish("soak_events", [events], out)
    return not run.failed and all(events[name] for name in names)


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--calls", type=int, default=2000)
    command.add_argument("--folder", type=Path, help="Its subfolder `disk` gets filled. It must be small.")
    arguments = command.parse_args()
    if arguments.folder:
        if shutil.disk_usage(arguments.folder / "disk").total > 2**28:
            command.error("--folder must hold a disk of at most 256 MB. Leave it out, and one is made.")
        sys.exit(not soak(arguments.folder, arguments.calls, arguments.out))
    # The disk that fills is a tmpfs in a mount namespace of our own, which needs no privilege.
    with tempfile.TemporaryDirectory() as scratch:
        script = 'mkdir "$0/disk" && mount -t tmpfs -o size=64m soak "$0/disk" && exec "$@" --folder "$0"'
        again = [sys.executable, "-m", "benchmarks.soak", *sys.argv[1:]]
        sys.exit(
            subprocess.call(["unshare", "--map-root-user", "--mount", "sh", "-c", script, scratch, *again])
        )
