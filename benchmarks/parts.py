"""What each part adds to spoken search: the right document first, with that part left out."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any
from unittest.mock import patch

from benchmarks.report import Row, parser, publish, read_lines, search_index
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import read_audio
from voiceapp.call.agent import Agent
from voiceapp.weights import WEIGHTS

# The model that weighs each part, and what the names of its features hold.
_PARTS = {
    "BM25 over stems": ("words", "stems"),
    "spelling n-grams": ("words", "spelling"),
    "sound n-grams": ("words", "sound"),
    "document fitness": ("rank", "fitness"),
    "MiniLM vectors": ("rank", "cosine"),
    "cross-encoder": ("rerank", "logit"),
}


def first_documents(agent: Agent, audio: Path) -> Iterator[tuple[str, str]]:
    analyser, searcher = agent.collection.interpreter.analyser, agent.collection.searcher

    def first(nbest: list[Hypothesis]) -> str:
        hits = searcher.search(analyser.analyse(nbest)).hits if nbest else ()
        return agent.collection.index.texts.ids[hits[0].document] if hits else ""

    utterance = find_speech(read_audio(audio))
    assert utterance, f"No speech in {audio}"
    recognition = agent.start_recognition(agent.greet()[0])
    decoder: Any = recognition.decoder  # Whisper's can decode again under no grammar at all.
    nbest = recognition.recognise(utterance)
    yield "everything", first(nbest)
    yield "no grammar at all", first(decoder.again(None))
    yield "topic grammar, no subgrammars", first(decoder.again(recognition.grammar))
    yield "best hypothesis only", first(nbest[:1])
    for name, (model, feature) in _PARTS.items():
        with patch.dict(WEIGHTS[model], {each: 0.0 for each in WEIGHTS[model] if feature in each}):
            yield f"no {name}", first(nbest)


def run(data: Path, limit: int) -> list[Row]:
    agent, right = Agent(search_index(data)), defaultdict(list)
    reader: Any = agent._cross_encoder
    reader.relevance = cache(reader.relevance)  # The variants mostly read the same passages.
    for query in read_lines(data / "search" / "spoken.jsonl")[:limit]:
        for variant, document in first_documents(agent, data / "search" / query["audio"]):
            right[variant].append(document == query["doc"])
    return [
        {"variant": name, "queries": len(each), "right_first": fmean(each)} for name, each in right.items()
    ]


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--limit", type=int, default=300)
    arguments = command.parse_args()
    publish("parts", run(arguments.data, arguments.limit), arguments.out)
