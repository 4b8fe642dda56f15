"""Peak memory and CPU time against the size of a directory, lazy against fully expanded.

The directory has a file of 500 people for each town, and a caller names the town first:
"in Ashford call Mary Blackwood". A request is right if it is the first hypothesis. Apart from that, it is
taken as sure, or comes with choices to offer, or is rejected.
"""

import random
import resource
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from benchmarks.report import parser, publish
from voiceapp.asr.engines import open_recognizer
from voiceapp.asr.match import Match, match_speech
from voiceapp.asr.recognizer import AsrEngine
from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import read_turn, write_wav
from voiceapp.grammar.loading.library import Library, RuleGrammar
from voiceapp.grammar.loading.store import Store
from voiceapp.grammar.network import RuleNetwork
from voiceapp.grammar.rules import references
from voiceapp.settings import AsrOptions
from voiceapp.tts.voice import open_voice

T = TypeVar("T")
Clips = dict[str, Path]  # By what is said.

SIZES = (1_000, 10_000, 100_000, 1_000_000)
_PEOPLE_PER_TOWN = 500
_COMMANDS = ("check my balance", "what are your opening hours", "talk to an operator")
_OUTCOMES = ("sure_right", "sure_wrong", "offered_right", "offered_wrong", "rejected")
_HEADER = "#ABNF 1.0 UTF-8;\nlanguage en-US;\nroot $main;\npublic $main = "
_STARTS = (
    "Ash Black Brad Bright Brook Clay Cold Crow Deer East Elm Fair Fern Fox Glen Gold Green Hart Hawk High "
    "Iron King Lake Lang Long Maple Marsh Mill Moss New North Oak Pine Red River Rock Rose Sand Silver Snow "
    "South Spring Star Stone Sun Thorn Water West White Wolf"
)
_ENDS = (
    "bank berry bridge burn bury by castle cliff combe court crest croft dale den field ford gate grove "
    "hall ham haven hill hurst land ley man mont moor mouth park pool port ridge side stead ton view "
    "ville well wood"
)
_GIVEN = (
    "Alice Barbara Charles Daniel David Edward Emily Frank George Helen Henry James Jessica Karen Kevin "
    "Linda Margaret Mary Michael Nancy Oliver Peter Robert Susan Thomas Victor William"
)


@dataclass(frozen=True)
class Heard:
    """Some utterances. `peak_mb` is that of the whole process, model included, after the last of them."""

    utterances: int
    right: int
    sure_right: int
    sure_wrong: int
    offered_right: int
    offered_wrong: int
    rejected: int
    cpu_s_each: float
    peak_mb: float
    resident_grammar_mb: float


@dataclass(frozen=True)
class Row:
    entries: int
    expansion: str
    opening_cpu_s: float
    outside: Heard
    inside: Heard


def write_directory(folder: Path, entries: int, requests: int) -> list[str]:
    """Write main.gram and all that it refers to. Returns `requests` sentences that name people."""
    chance = random.Random(0)
    names = [start + end for start in _STARTS.split() for end in _ENDS.split()]
    given = _GIVEN.split()
    towns = chance.sample(names, entries // _PEOPLE_PER_TOWN)
    sentences = []
    for town in towns:
        people = [f"{chance.choice(given)} {surname}" for surname in chance.sample(names, _PEOPLE_PER_TOWN)]
        _write_rule(folder / f"{town}.gram", people)
        sentences += [f"in {town} call {person}" for person in people[:requests]]
    _write_rule(folder / "towns.gram", [f"{town} call $<{town}.gram>" for town in towns])
    _write_rule(folder / "main.gram", [*_COMMANDS, "in $<towns.gram>"])
    return chance.sample(sentences, requests)


def _write_rule(path: Path, alternatives: list[str]) -> None:
    path.write_text(_HEADER + "\n| ".join(alternatives) + ";\n", encoding="utf-8")


def speak(clips: Clips) -> None:
    voice = open_voice("piper")
    for text, path in clips.items():
        write_wav(path, voice.synthesize(f"{text}."))


def measure(main: Path, entries: int, lazy: bool, outside: Clips, inside: Clips) -> Row:
    recognizer = open_recognizer(AsrOptions())
    library = Library(Store() if lazy else Store(sys.maxsize))
    began = time.process_time()
    if lazy:
        library.open(str(main)).root()
    else:
        _enter_every_rule(library.open(str(main)))
    opening_cpu_s = round(time.process_time() - began, 2)
    hear = partial(_hear, library, main, recognizer)
    return Row(entries, "lazy" if lazy else "full", opening_cpu_s, hear(outside), hear(inside))


def _enter_every_rule(grammar: RuleGrammar) -> None:
    waiting = [grammar.root()]
    while waiting:  # The directory is a tree, so no rule comes up twice.
        rule = waiting.pop()
        assert isinstance(rule.network, RuleNetwork)
        waiting.extend(filter(None, map(rule.resolve, references(rule.network.expansion))))


def _hear(library: Library, main: Path, recognizer: AsrEngine, clips: Clips) -> Heard:
    utterances = {text: find_speech(read_turn(path)) for text, path in clips.items()}
    began, right, outcomes = time.process_time(), 0, Counter[str]()
    for text, utterance in utterances.items():
        match = match_speech(library.open(str(main)), utterance, recognizer)
        right += match.status == "match" and match.phrases[0].text == text
        outcomes[_outcome(match, text)] += 1
    cpu_s_each = (time.process_time() - began) / len(clips)
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    resident_mb = library.store.stats.resident_bytes / 2**20
    counts = {name: outcomes[name] for name in _OUTCOMES}
    return Heard(
        len(clips),
        right,
        **counts,
        cpu_s_each=round(cpu_s_each, 3),
        peak_mb=round(peak_bytes / 2**20, 1),
        resident_grammar_mb=round(resident_mb, 2),
    )


def _outcome(match: Match, text: str) -> str:
    if match.status != "match":
        return "rejected"
    if match.choices:
        return "offered_right" if text.lower() in match.choices else "offered_wrong"
    return "sure_right" if match.phrases[0].text == text else "sure_wrong"


def _in_child(job: Callable[[], T]) -> T:
    """A child starts with its parent's peak memory, so the parent loads no model."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(job).result()


def run(entries: int, requests: int) -> list[Row]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        outside, inside = (
            {text: folder / f"{text}.wav" for text in texts}
            for texts in (_COMMANDS, write_directory(folder, entries, requests))
        )
        _in_child(partial(speak, outside | inside))
        return [
            _in_child(partial(measure, folder / "main.gram", entries, lazy, outside, inside))
            for lazy in (True, False)
        ]


def flattened(row: Row) -> dict[str, object]:
    fields = asdict(row)
    heard = {
        f"{where}_{name}": value
        for where in ("outside", "inside")
        for name, value in fields.pop(where).items()
    }
    return fields | heard


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--sizes", type=int, nargs="+", choices=SIZES, default=SIZES)
    command.add_argument("--requests", type=int, default=100)
    arguments = command.parse_args()
    publish(
        "grammar_size",
        (flattened(row) for entries in arguments.sizes for row in run(entries, arguments.requests)),
        arguments.out,
    )
