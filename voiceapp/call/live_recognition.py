"""One utterance on its way to the agent, off the event loop."""

import asyncio

import numpy as np

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.call.agent import Agent, Outcome
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import State
from voiceapp.grammar.loading.catalog import Grammars


class LiveRecognition:
    """Opened as the caller starts to speak, which settles the grammars that they are heard under."""

    def __init__(self, agent: Agent, state: State, grammars: Grammars) -> None:
        self._agent = agent
        self._state = state
        self._ear = agent.start_recognition(state, grammars)
        self._pending: list[Samples] = []
        self._feeding: asyncio.Future[None] | None = None

    def feed(self, samples: Samples) -> None:
        if not self._ear.recognizer.streams:
            return
        self._pending.append(samples)
        if self._feeding is None or (self._feeding.done() and not self._feeding.exception()):
            samples, self._pending = np.concatenate(self._pending), []
            self._feeding = asyncio.ensure_future(urgently(lambda: self._ear.decoder.feed(samples)))

    async def outcome(self, utterance: Utterance) -> Outcome:
        """Cancelling drops whatever stages of the work have not begun."""
        try:
            if self._feeding:
                await self._feeding
            return await urgently(self._agent.hear, self._state, utterance, self._ear)
        finally:
            self._ear.dropped = True
