"""What each part adds to spoken search: the right document first, with that part left out."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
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
from voiceapp.search import ranker

_RANKERS = {
    "BM25 over stems": ("_STEMS",),
    "spelling n-grams": ("_SPELLING",),
    "sound n-grams": ("_SOUND",),
    "document fitness": ("_TOPIC_FITNESS", "_QUESTION_FITNESS"),
    "MiniLM vectors": (
        "_PASSAGE_VECTOR",
        "_QUESTION_PASSAGE_VECTOR",
        "_SENTENCE_VECTOR",
        "_TITLE_VECTOR",
        "_QUESTION_TITLE_VECTOR",
    ),
}


def first_documents(agent: Agent, audio: Path) -> Iterator[tuple[str, str]]:
    analyser, searcher = agent.collection.interpreter.analyser, agent.collection.searcher

    def first(nbest: list[Hypothesis]) -> str:
        hits = searcher.search(analyser.analyse(nbest)).hits if nbest else ()
        return agent.collection.answerer.answer(hits[0]).id if hits else ""

    utterance = find_speech(read_audio(audio))
    assert utterance, f"No speech in {audio}"
    recognition = agent.start_recognition(agent.greet()[0])
    decoder: Any = recognition.decoder  # Whisper's can decode again under no grammar at all.
    nbest = recognition.recognise(utterance)
    yield "everything", first(nbest)
    yield "no grammar at all", first(decoder.again(None))
    yield "topic grammar, no subgrammars", first(decoder.again(recognition.grammar))
    yield "best hypothesis only", first(nbest[:1])
    for name, weights in _RANKERS.items():
        with ExitStack() as patches:
            for weight in weights:
                patches.enter_context(patch.object(ranker, weight, 0.0))
            yield f"no {name}", first(nbest)
    with patch.object(searcher, "_read_weight", 0.0):
        yield "no cross-encoder", first(nbest)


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
