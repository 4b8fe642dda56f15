"""Build time, memory, CPU and accuracy against collection size, and how soon one change is live.

The smallest collection is DATA's own. Larger ones add short passages generated from its word pairs.
Each question is asked three ways: typed, as it was heard in the smallest collection, and spoken. What the
first two lose with size is lost in ranking, and what only the third loses is lost in hearing.

If EARLIER_VOICEAPP names the `voiceapp` command of another installation, their first builds are compared.
"""

import json
import os
import random
import shutil
import subprocess
import tempfile
import time
import urllib.request
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.processes import VOICEAPP, Server, measure, serving
from benchmarks.report import Row, parser, publish, read_lines
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent
from voiceapp.index.cache import open_index

Turn = dict[str, Any]

_GENERATED_WORDS = 14
_BUILD_ROUNDS = 2


def generated(documents: list[dict[str, Any]], count: int) -> Iterator[dict[str, Any]]:
    chance, following = random.Random(0), defaultdict(list)
    running = [word for document in documents for word in document["text"].split() if word.isalpha()]
    for word, after in pairwise([*running, running[0]]):
        following[word].append(after)
    for number in range(count):
        words = [chance.choice(running)]
        while len(words) < _GENERATED_WORDS:
            words.append(chance.choice(following[words[-1]]))
        yield {
            "id": f"g{number}",
            "title": f"Notes {number // 50}",
            "text": " ".join(words).capitalize() + ".",
        }


def is_first(turn: Turn, query: dict[str, Any]) -> bool:
    return query["doc"] in [result["id"] for result in turn["results"][:1]]


def ranked(index: Path, nbests: Iterable[list[Hypothesis]]) -> list[Turn]:
    """The turns for words that are already recognised, so that only the ranking is at work."""
    agent = Agent(open_index(index))
    opening = agent.greet()[0]
    expectation = agent.start_recognition(opening).expectation
    return [agent.understand(opening, expectation, nbest)[1].to_json() for nbest in nbests]


def spoken(server: Server, clips: Iterable[Path]) -> Iterator[Turn]:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    url, headers = f"http://127.0.0.1:{server.port}/query", {"Content-Type": "audio/wav"}
    for clip in clips:
        yield json.load(opener.open(urllib.request.Request(url, clip.read_bytes(), headers)))


def sizes(data: Path, counts: Sequence[int], limit: int, scratch: Path) -> Iterator[Row]:
    real, queries = read_lines(data / "docs.jsonl"), read_lines(data / "spoken.jsonl")[:limit]
    typed = [[Hypothesis(query["text"], 1.0)] for query in queries]
    heard_in_smallest: list[list[Hypothesis]] = []
    for count in sorted(counts):
        documents = [*real, *generated(real, count - len(real))]
        source, index = scratch / "documents.jsonl", scratch / f"index{count}"
        source.write_text("\n".join(map(json.dumps, documents)), encoding="utf-8")
        build = measure("index", source, "--out", index)
        with serving(index) as server:
            began_s = server.cpu_s
            turns = list(spoken(server, (data / query["audio"] for query in queries)))
            cpu_s, private_mb = server.cpu_s - began_s, server.private_mb
        heard_in_smallest = heard_in_smallest or [[Hypothesis(**h) for h in turn["nbest"]] for turn in turns]
        yield {
            "documents": len(documents),
            "build_s": build.wall_s,
            "build_cpu_s": build.cpu_s,
            "build_peak_mb": build.peak_mb,
            "cpu_s_a_query": cpu_s / len(queries),
            "server_private_mb": private_mb,
            "queries": len(queries),
            "typed_first": fmean(map(is_first, ranked(index, typed), queries)),
            "first_as_heard_in_smallest": fmean(map(is_first, ranked(index, heard_in_smallest), queries)),
            "spoken_first": fmean(map(is_first, turns, queries)),
        }
        shutil.rmtree(index)


def first_builds(data: Path, earlier: str, scratch: Path) -> Iterator[Row]:
    """The two take turns, so that a swing in the machine's speed falls on both."""
    commands = {"earlier": (earlier,), "this": VOICEAPP}
    (page := scratch / "page.md").write_text("The island ferry sails at noon.", encoding="utf-8")
    for command in commands.values():
        _time_build(command, page, scratch)  # Fetches and converts the models.
    for _ in range(_BUILD_ROUNDS):
        (earlier_s, earlier_cpu_s), (wall_s, cpu_s) = (
            _time_build(command, data / "docs.jsonl", scratch) for command in commands.values()
        )
        yield {
            "earlier_s": earlier_s,
            "this_s": wall_s,
            "share": wall_s / earlier_s,
            "earlier_cpu_s": earlier_cpu_s,
            "this_cpu_s": cpu_s,
            "cpu_share": cpu_s / earlier_cpu_s,
        }


def _time_build(command: Sequence[str], source: Path, scratch: Path) -> tuple[float, float]:
    """Seconds by the clock, and of CPU."""
    # With this tree on its path, the earlier command would run this tree's code.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    before = os.times()
    subprocess.run(
        [*command, "index", source, "--out", scratch / "timed"],
        env=None if command == VOICEAPP else environment,
        stdout=subprocess.DEVNULL,
        check=True,
    )
    after = os.times()
    shutil.rmtree(scratch / "timed")
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return after.elapsed - before.elapsed, cpu_s


def update(data: Path, scratch: Path) -> Iterator[Row]:
    folder = scratch / "pages"
    folder.mkdir()
    for document in read_lines(data / "docs.jsonl"):
        (folder / f"{document['id']}.md").write_text(
            f"# {document['title']}\n\n{document['text']}", encoding="utf-8"
        )
    build = measure("index", folder, "--out", scratch / "index")
    with serving(scratch / "index", "--watch") as server:
        server.wait_for("watching")
        start = time.monotonic()
        next(folder.iterdir()).write_text(
            "# Island ferry\n\nThe island ferry sails at noon.", encoding="utf-8"
        )
        server.wait_for("index_swapped")
        live_s = time.monotonic() - start
    yield {"full_build_s": build.wall_s, "one_change_live_s": live_s, "share": live_s / build.wall_s}


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--counts", type=int, nargs="*", default=[2_000, 20_000, 100_000])
    command.add_argument("--limit", type=int, default=300)
    arguments, earlier = command.parse_args(), os.environ.get("EARLIER_VOICEAPP")
    if earlier and not shutil.which(earlier):
        command.error(f"EARLIER_VOICEAPP is {earlier}, which is not a command. Name a bin/voiceapp.")
    with tempfile.TemporaryDirectory() as name:
        if earlier:
            publish("build", first_builds(arguments.data / "search", earlier, Path(name)), arguments.out)
        publish("update", update(arguments.data / "search", Path(name)), arguments.out)
        if arguments.counts:
            rows = sizes(arguments.data / "search", arguments.counts, arguments.limit, Path(name))
            publish("scale", rows, arguments.out)
