"""Recognise and answer one utterance on worker threads, so that the event loop stays free."""

import asyncio

import numpy as np

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.call.agent import Agent, Outcome
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import State
from voiceapp.grammar.loading.catalog import Grammars


class LiveRecognition:
    """The recognition of one utterance. Create it as speech starts, which fixes the grammars it uses."""

    def __init__(self, agent: Agent, state: State, grammars: Grammars) -> None:
        self._agent = agent
        self._state = state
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
        """Finish recognising, and work out the reply. Cancelling skips the stages that have not begun."""
        try:
            if self._feeding:
                await self._feeding
            return await urgently(self._agent.hear, self._state, utterance, self._recognition)
        finally:
            self._recognition.dropped = True
