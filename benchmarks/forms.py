"""Typed questions wrapped in spontaneous phrasing, with and without parsing the addressing form."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from itertools import cycle
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

from benchmarks.report import Row, parser, publish, read_lines, search_index
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent
from voiceapp.understanding.forms import Form, FormParser

# Written by the authors of the grammar. It covers the first four, and the others only in part.
_WRAPPERS = (
    "um, hi, I was wondering, {} thanks",
    "hello, I have a quick question, {} can you help me with that",
    "well, I'm doing a report on this, {} have you got anything",
    "uh, could you please tell me {} if you don't mind",
    "okay so my daughter needs this for school, {} thank you",
    "sorry to bother you, but do you know {} I can't find it anywhere",
)


def _unparsed(_: FormParser, nbest: Sequence[Hypothesis]) -> Form:
    return Form(list(nbest), {})


def run(data: Path, limit: int) -> Iterator[Row]:
    agent, queries = Agent(search_index(data)), read_lines(data / "search" / "typed.jsonl")[:limit]
    for phrasing, wrappers, parsed in (
        ("plain", ("{}",), True),
        ("spontaneous", _WRAPPERS, False),
        ("spontaneous", _WRAPPERS, True),
    ):
        with nullcontext() if parsed else patch.object(FormParser, "parse", _unparsed):
            texts = (
                wrapper.format(query["text"])
                for query, wrapper in zip(queries, cycle(wrappers), strict=False)
            )
            turns = [agent.read(agent.greet()[0], text)[1] for text in texts]
        right = [
            bool(turn.results) and turn.results[0].id == query["doc"]
            for turn, query in zip(turns, queries, strict=True)
        ]
        yield {
            "phrasing": phrasing,
            "form_parsed": parsed,
            "queries": len(queries),
            "right_first": fmean(right),
            "answered_outright": fmean(turn.status == "answer" for turn in turns),
        }


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--limit", type=int, default=240)
    arguments = command.parse_args()
    publish("forms", run(arguments.data, arguments.limit), arguments.out)
