"""Recognise a stream of audio under the documents' grammar, for a system that holds the dialog itself."""

import time

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import Endpointer, Utterance
from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent
from voiceapp.call.parts import holds_words
from voiceapp.call.rate_limit import Pacer
from voiceapp.call.switchboard import Line
from voiceapp.call.workers import urgently

# Resampling from a rate with few factors in common with 16 kHz takes a very large filter.
RATES_HZ = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 96000)
RATES_IN_WORDS = f"{', '.join(map(str, RATES_HZ[:-1]))} or {RATES_HZ[-1]}"

_CHUNK_S = 0.25  # Other calls get the event loop between chunks.


class Transcriber:
    """One line's stream. With `end_silence_s=None`, only `flush` or the length limit ends an utterance."""

    def __init__(self, agent: Agent, line: Line, end_silence_s: float | None) -> None:
        self._agent = agent
        self._line = line
        self._state, _ = agent.greet()
        self._endpointer = Endpointer(end_silence_s)
        self._pacer = Pacer()

    async def feed(self, audio: Audio) -> list[list[Hypothesis]]:
        """The n-best list of each utterance with words in it that this audio ends."""
        heard = []
        for chunk in list(audio.chunks(_CHUNK_S)) or [audio]:  # An empty piece is paid for too.
            self._line.active_at = time.monotonic()
            for event in self._endpointer.feed(chunk):
                if isinstance(event, Utterance):
                    heard += await self._recognise(event)
            await self._pacer.wait_after(chunk)
        return heard

    async def flush(self) -> list[list[Hypothesis]]:
        """As `feed`, for the utterance that is under way."""
        utterance = self._endpointer.flush()
        return await self._recognise(utterance) if utterance else []

    async def _recognise(self, utterance: Utterance) -> list[list[Hypothesis]]:
        recognition = self._agent.start_recognition(self._state, self._line.call.grammars)
        nbest = await urgently(recognition.recognise, utterance)
        return [nbest] if holds_words(nbest) else []
