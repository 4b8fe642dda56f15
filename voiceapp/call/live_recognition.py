"""Recognise and answer one utterance on worker threads, so that the event loop stays free."""

import asyncio
from dataclasses import dataclass

import numpy as np

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.call.agent import Agent, Outcome
from voiceapp.call.overlap import Request
from voiceapp.call.parts import joined
from voiceapp.call.turn import Turn
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import State
from voiceapp.grammar.loading.catalog import Grammars

_SHORTEST_PART_S = 2.0  # Less gives the recogniser too little to go on, and is quick to hear again.


@dataclass(frozen=True)
class Part:
    """The recognition of an utterance from the part before up to a pause."""

    until: Utterance
    nbest: asyncio.Task[list[Hypothesis]]


class LiveRecognition:
    """The recognition of one utterance. Create it as speech starts or resumes, which fixes its grammars.

    `parts` is shared with the recognitions of the same utterance at its other pauses, so that a caller
    who tells a long story waits only for the end of it to be recognised.
    """

    def __init__(self, agent: Agent, state: State, grammars: Grammars, parts: list[Part]) -> None:
        self._agent = agent
        self._state = state
        self._grammars = grammars
        self._parts = parts
        self._outcome: Outcome | None = None
        self._recognition = agent.start_recognition(state, grammars)
        self._pending: list[Samples] = []
        self._feeding: asyncio.Future[None] | None = None

    def feed(self, samples: Samples) -> None:
        """Pass audio on while the caller speaks, if the engine streams."""
        if not self._recognition.recognizer.streams:
            return
        self._pending.append(samples)
        if self._feeding is None or (self._feeding.done() and not self._feeding.exception()):
            samples, self._pending = np.concatenate(self._pending), []
            self._feeding = asyncio.ensure_future(urgently(lambda: self._recognition.decoder.feed(samples)))

    async def outcome(self, utterance: Utterance) -> Outcome:
        """Finish recognising, and work out the reply. Cancelling stops all but the work on `parts`."""
        if self._outcome is None:
            nbest = joined(await self._recognise_parts(utterance))
            expectation = self._recognition.expectation
            self._outcome = await urgently(self._agent.understand, self._state, expectation, nbest)
        return self._outcome

    async def outcome_after(self, request: Request, turn: Turn) -> Outcome:
        """The reply to an earlier request and this turn as one, as if the first had had no reply."""
        expectation = self._agent.start_recognition(request.state, self._grammars).expectation
        nbest = joined([request.turn.nbest, turn.nbest])
        return await urgently(self._agent.understand, request.state, expectation, nbest)

    async def _recognise_parts(self, utterance: Utterance) -> list[list[Hypothesis]]:
        """Recognise what is new. If it is long enough, that work goes on even if the caller does too."""
        rest = utterance.after(self._parts[-1].until) if self._parts else utterance
        last = []
        if rest.speech_end_s >= _SHORTEST_PART_S and not self._recognition.recognizer.streams:
            self._parts.append(Part(utterance, asyncio.create_task(self._recognise(rest))))
        elif rest.voiced:
            last = [await self._recognise(rest)]
        return [await asyncio.shield(part.nbest) for part in self._parts] + last

    async def _recognise(self, utterance: Utterance) -> list[Hypothesis]:
        if self._feeding:
            await self._feeding
        return await urgently(self._recognition.recognise, utterance)
