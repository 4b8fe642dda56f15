"""Accuracy, CPU and memory of `ask` and `replay`, for each collection and profile."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.processes import measure
from benchmarks.report import Row, parser, publish, read_lines

_RUNS = (("search", "default"), ("search", "light"), ("search", "accurate"), ("faq", "default"))


def _is_first(turn: dict[str, Any], query: dict[str, Any]) -> bool:
    return query["doc"] in [result["id"] for result in turn["results"][:1]]


def run(data: Path) -> Iterator[Row]:
    for collection, profile in _RUNS:
        folder = data / collection
        typed, spoken, off_topic = (
            read_lines(folder / f"{name}.jsonl") for name in ("typed", "spoken", "off-topic")
        )
        common = (folder / "docs.jsonl", "--json", "--profile", profile, "--")
        clips = [folder / query["audio"] for query in spoken]
        measure("replay", *common, clips[0])  # Fills the caches.
        start_up, heard = measure("replay", *common, clips[0]), measure("replay", *common, *clips)
        read, strays = (
            measure("ask", *common, *(each["text"] for each in queries)).lines
            for queries in (typed, off_topic)
        )
        outright = [
            _is_first(*pair)
            for pair in zip(heard.lines, spoken, strict=True)
            if pair[0]["status"] == "answer"
        ]
        yield {
            "collection": collection,
            "profile": profile,
            "typed_first": fmean(map(_is_first, read, typed)),
            "spoken_first": fmean(map(_is_first, heard.lines, spoken)),
            "answered_outright": len(outright) / len(spoken),
            "right_when_so": fmean(outright),
            "off_topic_answered": fmean(turn["status"] == "answer" for turn in strays),
            "cpu_s_a_query": (heard.cpu_s - start_up.cpu_s) / (len(clips) - 1),
            "peak_mb": heard.peak_mb,
        }


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    publish("search", run(arguments.data), arguments.out)
