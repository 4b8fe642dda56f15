"""Build time, memory and CPU a spoken query against collection size, and how soon one change is live.

The smallest collection is DATA's own. Larger ones add short passages generated from its word pairs.
"""

import json
import random
import shutil
import tempfile
import time
import urllib.request
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.processes import measure, serving
from benchmarks.report import Row, parser, publish, read_lines

_GENERATED_WORDS = 14
_QUERIES = 25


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


def sizes(data: Path, counts: Sequence[int], scratch: Path) -> Iterator[Row]:
    real = read_lines(data / "docs.jsonl")
    queries = read_lines(data / "spoken.jsonl")[:_QUERIES]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for count in counts:
        documents = [*real, *generated(real, count - len(real))]
        source, index = scratch / "documents.jsonl", scratch / f"index{count}"
        source.write_text("\n".join(map(json.dumps, documents)), encoding="utf-8")
        build = measure("index", source, "--out", index)
        with serving(index) as server:
            cpu_s, right = server.cpu_s, 0
            for query in queries:
                sent = urllib.request.Request(
                    f"http://127.0.0.1:{server.port}/query",
                    (data / query["audio"]).read_bytes(),
                    {"Content-Type": "audio/wav"},
                )
                right += query["doc"] in [
                    result["id"] for result in json.load(opener.open(sent))["results"][:1]
                ]
            yield {
                "documents": len(documents),
                "build_s": build.wall_s,
                "build_peak_mb": build.peak_mb,
                "cpu_s_a_query": (server.cpu_s - cpu_s) / len(queries),
                "server_private_mb": server.private_mb,
                "right_first": right / len(queries),
            }
        shutil.rmtree(index)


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
    arguments = command.parse_args()
    with tempfile.TemporaryDirectory() as name:
        publish("update", update(arguments.data / "search", Path(name)), arguments.out)
        if arguments.counts:
            publish("scale", sizes(arguments.data / "search", arguments.counts, Path(name)), arguments.out)
