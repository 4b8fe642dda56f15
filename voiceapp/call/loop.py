"""The live loop: frames in, speech out. Every channel goes through it."""

import asyncio
from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

import numpy as np

from voiceapp.audio.endpointer import Endpointer, SpeechStarted, Utterance
from voiceapp.audio.pcm import Audio, Samples
from voiceapp.call.agent import Agent, Ear
from voiceapp.call.channel import Channel
from voiceapp.call.turn import Turn
from voiceapp.speech.voice import Voice
from voiceapp.text.sentences import split_sentences

_END_SILENCE_S = 0.7
_NO_INPUT_S = 7.0


class Call:
    """One call. Without a voice, replies are only reported. Time is counted in the caller's audio."""

    def __init__(
        self, agent: Agent, channel: Channel, voice: Voice | None, report: Callable[[Turn], None]
    ) -> None:
        self._agent = agent
        self._channel = channel
        self._voice = voice
        self._report = report
        self._state, self._greeting = agent.greet()
        self._endpointer = Endpointer(None if channel.push_to_talk else _END_SILENCE_S)
        self._grammars = agent.grammars.for_call()
        self._ear: _FedEar | None = None
        self._unanswered: Utterance | None = None
        self._silent_s = 0.0

    async def run(self) -> None:
        """Return when either side has hung up."""
        try:
            async with asyncio.TaskGroup() as self._tasks:
                self._reply = self._tasks.create_task(self._say(self._greeting))
                self._listening = self._tasks.create_task(self._listen())
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None

    async def _listen(self) -> None:
        async for event in self._channel.events():
            if self._state.ended:
                continue
            if isinstance(event, Audio):
                self._on_audio(event)
            else:
                self._on_turn_end(self._endpointer.flush())
        self._reply.cancel()

    def _on_audio(self, audio: Audio) -> None:
        for event in self._endpointer.feed(audio):
            if isinstance(event, SpeechStarted):
                self._reply.cancel()  # Barge-in.
                self._ear = _FedEar(partial(self._agent.open_ear, self._state, self._grammars))
            else:
                self._on_turn_end(event)
        if self._ear:
            self._ear.feed(self._endpointer.take_speech())
        waiting = self._reply.done() and not self._endpointer.in_speech and not self._channel.push_to_talk
        self._silent_s = self._silent_s + audio.duration_s if waiting else 0.0
        if self._silent_s >= _NO_INPUT_S:
            self._on_turn_end(None)

    def _on_turn_end(self, utterance: Utterance | None) -> None:
        ear, self._ear = self._ear, None
        if self._unanswered:  # The caller went on before there was a reply.
            ear, utterance = None, utterance and self._unanswered.then(utterance)
        self._unanswered = utterance or self._unanswered
        self._respond(self._answer(self._unanswered, ear))

    def _respond(self, reply: Coroutine[Any, Any, None]) -> None:
        self._reply.cancel()
        self._reply = self._tasks.create_task(reply)

    async def _answer(self, utterance: Utterance | None, fed: "_FedEar | None") -> None:
        ear = (
            await fed.ready()
            if fed
            else await asyncio.to_thread(self._agent.open_ear, self._state, self._grammars)
        )
        self._state, turn = await asyncio.to_thread(self._agent.hear, self._state, utterance, ear)
        self._unanswered = None
        await self._say(turn)
        if self._state.ended:
            self._listening.cancel()

    async def _say(self, turn: Turn) -> None:
        self._report(turn)
        if self._voice:
            await speak(turn.say, self._voice, self._channel)
        if not self._state.ended:
            self._channel.prompt_done()


class _FedEar:
    """Opens an ear and feeds it, in order and off the event loop."""

    def __init__(self, open_ear: Callable[[], Ear]) -> None:
        self._pending: list[Samples] = []
        self._work = asyncio.create_task(asyncio.to_thread(open_ear))

    def feed(self, samples: Samples) -> None:
        self._pending.append(samples)
        if self._work.done():
            self._work = asyncio.create_task(self._catch_up(self._work.result()))

    async def ready(self) -> Ear:
        return await self._catch_up(await self._work)

    async def _catch_up(self, ear: Ear) -> Ear:
        pending, self._pending = self._pending, []
        if pending:
            await asyncio.to_thread(ear.decoder.feed, np.concatenate(pending))
        return ear


async def speak(text: str, voice: Voice, channel: Channel) -> None:
    """Play each sentence while the next is synthesized."""
    first, *rest = split_sentences(text)
    audio = await asyncio.to_thread(voice.synthesize, first)
    for sentence in rest:
        _, audio = await asyncio.gather(channel.play(audio), asyncio.to_thread(voice.synthesize, sentence))
    await channel.play(audio)
