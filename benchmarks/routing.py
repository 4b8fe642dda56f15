"""Routing with and without grammar fragments, typed and spoken, by the number of examples a route.

DATA holds routing/train.csv and routing/test.csv. Spoken requests are synthesized, and sent through
the telephone band. With fragments, their grammar steers the recogniser too.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.report import parser, publish
from voiceapp.asr.engines import open_recognizer
from voiceapp.asr.recognizer import AsrEngine
from voiceapp.audio.endpointer import Utterance, find_speech
from voiceapp.audio.telephone import through_a_line
from voiceapp.grammar.formats.writer import write_grammar
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.open_grammar import OpenGrammar, Vocabulary
from voiceapp.models.text import SentenceEncoder
from voiceapp.routing.examples import OTHER, Example, read_examples
from voiceapp.routing.router import Router, sentence_of
from voiceapp.routing.train import embed, fit_router
from voiceapp.settings import AsrOptions
from voiceapp.tts.voice import open_voice

SIZES = (10, 100)


@dataclass(frozen=True)
class Row:
    examples_a_route: int
    fragments: bool
    input: str
    requests: int
    right_first: float | None
    wrongly_rejected: float | None
    out_of_scope_rejected: float | None
    word_error_rate: float | None = None
    unseen_phrases: int | None = None  # Distinct phrases that match a salient fragment, yet no example has.
    unseen_phrases_right: int | None = None  # Those that pointed to the right route each time.


class _RememberingEncoder(SentenceEncoder):
    """Every router here reads the same texts."""

    def __init__(self) -> None:
        super().__init__()
        self.encode = cache(self._encode)


def first_of_each_route(examples: Sequence[Example], most: int) -> list[Example]:
    taken: Counter[str] = Counter()
    kept = []
    for example in examples:
        taken[example.route] += 1
        if taken[example.route] <= most:
            kept.append(example)
    return kept


def score(router: Router, requests: Sequence[Example]) -> tuple[float | None, float | None, float | None]:
    routings = [(router.classify(text), route) for text, route in requests]
    inside = [(routing, route) for routing, route in routings if route != OTHER]
    return (
        _share([routing.routes[0].route == route for routing, route in inside]),
        _share([routing.status == "reject" for routing, _ in inside]),
        _share([routing.status == "reject" for routing, route in routings if route == OTHER]),
    )


def _share(outcomes: Sequence[bool]) -> float | None:
    return round(sum(outcomes) / len(outcomes), 4) if outcomes else None


def unseen_phrases(router: Router, train: Sequence[Example], test: Sequence[Example]) -> tuple[int, int]:
    seen = "\n".join(f" {' '.join(sentence_of(text))} " for text, _ in train)
    right: dict[str, bool] = {}
    for text, route in test:
        for each in router.fragments.spot(sentence_of(text)):
            right[each.text] = right.get(each.text, True) and each.fragment.route == route
    unseen = [is_right for phrase, is_right in right.items() if f" {phrase} " not in seen]
    return len(unseen), sum(unseen)


def speak(requests: Sequence[Example]) -> list[Utterance | None]:
    voice = open_voice("john")  # The one that says a text the same way every time.
    return [find_speech(through_a_line(voice.synthesize(text))) for text, _ in requests]


def fragment_grammar(router: Router, train: Sequence[Example]) -> OpenGrammar:
    grammars = Grammars(Library())
    grammars.add("fragments", text=write_grammar(router.grammar(), "abnf"))
    counts = Counter(word for text, _ in train for word in sentence_of(text))
    lexicon = Lexicon.of(counts)
    frequencies = np.array([counts[word] for word in lexicon.numbering()], np.float32)
    return OpenGrammar(grammars.snapshot(), Vocabulary(lexicon, frequencies / frequencies.sum()))


def hear(recognizer: AsrEngine, grammar: OpenGrammar | None, clips: Sequence[Utterance | None]) -> list[str]:
    nbests = (recognizer.listen(grammar).finish(clip) if clip else [] for clip in clips)
    return [nbest[0].text if nbest else "" for nbest in nbests]


def word_error_rate(said: Sequence[Example], heard: Sequence[str]) -> float:
    errors = 0
    for (text, _), hypothesis in zip(said, map(sentence_of, heard), strict=True):
        costs = list(range(len(hypothesis) + 1))
        for word in sentence_of(text):
            above, costs = costs, [costs[0] + 1]
            for place, other in enumerate(hypothesis):
                costs.append(min(above[place] + (word != other), above[place + 1] + 1, costs[-1] + 1))
        errors += costs[-1]
    return round(errors / sum(len(sentence_of(text)) for text, _ in said), 4)


def run(data: Path, spoken: int) -> Iterator[Row]:
    everything, test = (read_examples(data / "routing" / name) for name in ("train.csv", "test.csv"))
    inside = [example for example in test if example.route != OTHER]
    said = random.Random(0).sample(inside, min(spoken, len(inside)))
    encoder, clips = _RememberingEncoder(), speak(said) if said else []
    recognizer = open_recognizer(AsrOptions()) if said else None
    unsteered = hear(recognizer, None, clips) if recognizer else []
    for size in SIZES:
        train = first_of_each_route(everything, size)
        for fragments in (False, True):
            router = Router(fit_router(train, embed(train, encoder), use_fragments=fragments), encoder)
            unseen = unseen_phrases(router, train, test) if fragments else ()
            yield Row(size, fragments, "typed", len(test), *score(router, test), None, *unseen)
            if recognizer:
                heard = hear(recognizer, fragment_grammar(router, train), clips) if fragments else unsteered
                requests = [Example(text, each.route) for text, each in zip(heard, said, strict=True)]
                errors = word_error_rate(said, heard)
                yield Row(size, fragments, "spoken", len(said), *score(router, requests), errors)


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--spoken", type=int, default=300, metavar="N", help="How many requests to speak.")
    arguments = command.parse_args()
    publish("routing", map(asdict, run(arguments.data, arguments.spoken)), arguments.out)
