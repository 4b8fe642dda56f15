"""Put queries to an agent, and judge each reply."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import read_turn
from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent
from voiceapp.call.turn import Turn
from voiceapp.evaluation.queries import LabelledQuery
from voiceapp.evaluation.synthesis import over_the_phone
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words
from voiceapp.tts.voice import open_voice

_POSSESSIVE = "'s"


class Mode(StrEnum):
    TYPED = "typed"
    RECORDED = "recorded"
    SYNTHESIZED = "synthesized_speech"


class Failure(StrEnum):
    MISHEARD = "misheard"
    MISRANKED = "misranked"
    WRONG_PASSAGE = "wrong_passage"
    WITHHELD = "withheld"
    FALSE_ANSWER = "false_answer"


@dataclass(frozen=True)
class Trial:
    """One query, asked in one mode, and the reply that it got."""

    query: LabelledQuery
    mode: Mode
    turn: Turn
    cpu_s: float
    typed: "Trial | None" = None  # Of a spoken query: how its text fares.

    @property
    def heard(self) -> str:
        return self.turn.nbest[0].text if self.turn.nbest else ""

    @property
    def rank(self) -> int | None:
        """The right document's place among the results, from 1."""
        places = enumerate(self.turn.results, 1)
        return next((place for place, result in places if result.id == self.query.doc), None)

    @property
    def answered(self) -> bool:
        return self.turn.status == "answer"

    @property
    def reached(self) -> bool:
        """Whether the right document was read out or offered."""
        if self.answered:
            return self.rank == 1
        return self.query.doc is not None and any(each.id == self.query.doc for each in self.turn.options)

    @property
    def holds_answer(self) -> bool:
        """Whether the right document came first, with one of the answers in its passage."""
        if self.rank != 1:
            return False
        passage = _padded(self.turn.results[0].passage)
        return any(_padded(answer) in passage for answer in self.query.answers)

    @property
    def failure(self) -> Failure | None:
        """The stage at fault. Recognition is blamed only for what goes better when typed."""
        own = self._fault()
        if own and self.typed and content_stems(self.heard) != content_stems(self.query.text):
            return Failure.MISHEARD if self.typed._does_better_than(own) else own
        return own

    def _does_better_than(self, fault: Failure) -> bool:
        return self._fault() is None or (fault is Failure.MISRANKED and self.rank == 1)

    def _fault(self) -> Failure | None:
        if self.query.doc is None:
            return Failure.FALSE_ANSWER if self.answered else None
        if self.rank != 1:
            return Failure.MISRANKED
        if self.query.answers and not self.holds_answer:
            return Failure.WRONG_PASSAGE
        return None if self.reached else Failure.WITHHELD

    def to_json(self) -> dict[str, object]:
        return self.query.to_json() | {
            "mode": self.mode,
            "rank": self.rank,
            "failure": self.failure,
            "cpu_s": round(self.cpu_s, 4),
            "turn": self.turn.to_json(),
        }


def run_queries(agent: Agent, queries: Iterable[LabelledQuery], spoken: bool = False) -> Iterator[Trial]:
    """Ask each query as the first turn of a call: typed, and then from its recording if it has one.

    With `spoken`, a synthesized caller says those that have none.
    """
    opening = agent.greet()[0]
    agent.read(opening, "route 42")  # Loading models is no part of a query's cost.
    caller, warm_up = cache(open_voice), cache(agent.warm_up)

    def ask_aloud(audio: Audio, mode: Mode, typed: Trial) -> Trial:
        warm_up()
        start_s = time.process_time()
        _, turn = agent.hear(opening, find_speech(audio))
        return Trial(typed.query, mode, turn, time.process_time() - start_s, typed)

    for query in queries:
        start_s = time.process_time()
        _, turn = agent.read(opening, query.text)
        yield (typed := Trial(query, Mode.TYPED, turn, time.process_time() - start_s))
        if query.audio:
            yield ask_aloud(read_turn(query.audio), Mode.RECORDED, typed)
        elif spoken:
            yield ask_aloud(over_the_phone(caller("john").synthesize(query.text)), Mode.SYNTHESIZED, typed)


def _padded(text: str) -> str:
    return f" {' '.join(word.removesuffix(_POSSESSIVE) for word in words(text))} "
