"""The live loop: frames in, speech out. Every channel goes through it."""

import asyncio
import time
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any

from voiceapp.audio.endpointer import Endpointer, Paused, Resumed, SpeechStarted, Utterance
from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent, Outcome
from voiceapp.call.channel import Channel, ChannelEvent, EndOfTurn, Hold, Key, StartOfTurn, Text
from voiceapp.call.end_of_turn import closing_pause_s, holds_words
from voiceapp.call.live_recognition import LiveRecognition
from voiceapp.call.speaker import Speaker, Speech
from voiceapp.call.turn import Turn
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import Farewell, TransferFailed
from voiceapp.stopwatch import observe
from voiceapp.understanding.acts import NoInput


@dataclass(frozen=True)
class Exchange:
    """A turn as it is reported. `speech` is what the caller said, if they spoke."""

    turn: Turn
    speech: Audio | None = None
    is_greeting: bool = False


@dataclass
class _Prompt:
    """A reply that counts, until all of it has been said."""

    turn: Turn
    speech: Speech | None = None


class Call:
    """One call. Without a speaker, replies are only reported. Pauses are counted in the caller's audio.

    One reply is under way at a time. It is worked out as soon as the caller pauses, waits until
    the pause is long enough, and only then counts and is spoken. Whatever the caller does
    meanwhile cancels it. Without `greet`, nothing is said until the caller begins.
    """

    def __init__(
        self,
        agent: Agent,
        channel: Channel,
        speaker: Speaker | None,
        report: Callable[[Exchange], None],
        greet: bool = True,
    ) -> None:
        self.grammars = agent.grammars.for_call()
        self.begun = greet
        self._agent = agent
        self._channel = channel
        self._speaker = speaker
        self._report = report
        self._state, self._greeting = agent.greet()
        self._endpointer = Endpointer(end_silence_s=None, report_pauses=not channel.push_to_talk)
        self._ear: LiveRecognition | None = None
        self._overlong: Utterance | None = None
        self._heard_more = asyncio.Event()
        self._off_hold = asyncio.Event()
        self._off_hold.set()
        self._prompt: _Prompt | None = None
        self._farewell: Farewell | None = None
        self._running = self._speaking = False
        self._silent_s = 0.0

    async def run(self) -> None:
        """Return when either side has hung up, or the caller has been transferred."""
        try:
            async with asyncio.TaskGroup() as self._tasks:
                self._reply = self._tasks.create_task(self._greet())
                self._listening = self._tasks.create_task(self._listen())
                self._running = True
                if self._farewell:
                    self.end(self._farewell)
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None

    def end(self, farewell: Farewell) -> None:
        """Say why, and hang up. A transfer that is under way is tried first."""
        self._farewell = farewell
        if not self._running:
            return
        if not self.begun:
            self._listening.cancel()
        elif not self._state.ended:
            self._reply_with(self._agent.react(self._state, farewell))

    @property
    def _answering(self) -> bool:
        """Whether the answer to an utterance is being worked out."""
        return not (self._speaking or self._reply.done() or self._reply.cancelling())

    async def _greet(self) -> None:
        if self.begun:
            self._report(Exchange(self._greeting, is_greeting=True))
            await self._speak(_Prompt(self._greeting))

    async def _listen(self) -> None:
        try:
            async for event in self._channel.events():
                if isinstance(event, Hold):  # Also during a transfer, since that may fail.
                    self._on_hold(event.held)
                elif not self._state.ended:
                    await self._on_event(event)
        finally:
            self._running = False
            self._reply.cancel()

    async def _on_event(self, event: ChannelEvent) -> None:
        if self._channel.push_to_talk or not isinstance(event, Audio):
            self.begun = True  # Unlike a sound at a kiosk, this is surely a caller.
        match event:
            case Audio() if self._off_hold.is_set():
                self._on_audio(event)
            case StartOfTurn():
                self._cancel_reply()
                self._forget_speech()
            case EndOfTurn():
                self._on_release()
            case Key(digit):
                await self._work_out(self._agent.press, digit)
            case Text(text):
                await self._work_out(self._agent.read, text, self.grammars)

    def _on_hold(self, held: bool) -> None:
        if not held:
            self._off_hold.set()
        elif self._off_hold.is_set():
            self._off_hold.clear()
            self._forget_speech()
            if self._prompt and not self._state.ended and not self._answering:
                self._say(self._prompt)  # It stops, and waits for the caller to come back.

    def _on_release(self) -> None:
        last = self._endpointer.flush()  # Even if it is not used: the next turn may come at another rate.
        utterance, self._overlong = self._overlong or last, None
        if utterance:
            self._answer(utterance)
        elif not self._answering:  # A second release must not lose the question.
            self._reply_with(self._agent.react(self._state, NoInput()))

    def _on_audio(self, audio: Audio) -> None:
        for event in self._endpointer.feed(audio):
            match event:
                case Utterance() if self._channel.push_to_talk:
                    self._overlong = self._overlong or event
                case SpeechStarted() | Resumed() if not self._speaking:
                    self._open_ear()
                case Paused() | Utterance() if self._speaking and not self._endpointer.pitched:
                    self._forget_speech()  # A cough or a clatter is no reason to stop a prompt.
                case Paused(utterance):
                    self._answer(self._overlong or utterance)
                case Utterance():  # The length limit. If the caller goes on, this is still what counts.
                    self._overlong = self._overlong or event
                    self._answer(self._overlong)
        if self._speaking and self._endpointer.pitched:  # Barge-in.
            self._open_ear()
        if self._ear and not self._overlong:
            self._ear.feed(self._endpointer.take_speech())
        self._heard_more.set()
        self._count_silence(audio.duration_s)

    def _count_silence(self, duration_s: float) -> None:
        callers_turn = self.begun and self._reply.done() and not self._channel.push_to_talk
        self._silent_s = (
            self._silent_s + duration_s if callers_turn and not self._endpointer.in_speech else 0.0
        )
        if self._silent_s >= self._agent.config.limits.no_input_s:
            self._reply_with(self._agent.react(self._state, NoInput()))

    def _open_ear(self) -> None:
        self._cancel_reply()
        self._ear = LiveRecognition(self._agent, self._state, self.grammars)
        self._endpointer.rewind()

    def _forget_speech(self) -> None:
        self._endpointer.drop()
        self._ear = self._overlong = None

    def _answer(self, utterance: Utterance) -> None:
        ear, self._ear = self._ear or LiveRecognition(self._agent, self._state, self.grammars), None
        self._start(self._answer_in_time(utterance, ear))

    async def _answer_in_time(self, utterance: Utterance, ear: LiveRecognition) -> None:
        last_word = time.monotonic() - self._endpointer.silence_s
        state, turn = await ear.outcome(utterance)
        prompt = _Prompt(turn, await self._prepare(turn))
        await self._pause(closing_pause_s(turn, self._state.misses))
        if not self.begun and turn.status == "no_match":
            self._forget_speech()  # People talking as they pass a kiosk.
        elif self._prompt and not self._channel.push_to_talk and not holds_words(turn):
            self._forget_speech()  # It was only a noise that stopped the prompt.
            await self._speak(self._prompt)
        else:
            observe("reply_gap", time.monotonic() - last_word)
            self._commit((state, turn), utterance.audio)
            await self._speak(prompt)

    async def _pause(self, duration_s: float) -> None:
        hands_free = not self._channel.push_to_talk
        while hands_free and self._endpointer.in_speech and self._endpointer.silence_s < duration_s:
            self._heard_more.clear()
            await self._heard_more.wait()

    async def _work_out(self, turn: Callable[..., Outcome], *arguments: object) -> None:
        """Nothing else is read meanwhile, so keys and lines that come in a rush all count, in order."""
        self._cancel_reply()
        outcome = await urgently(turn, self._state, *arguments)
        if not self._state.ended:
            self._reply_with(outcome)

    def _reply_with(self, outcome: Outcome) -> None:
        self._commit(outcome)
        self._say(_Prompt(outcome[1]))

    def _say(self, prompt: _Prompt) -> None:
        self._start(self._speak(prompt))
        self._prompt, self._speaking = prompt, True  # More audio may be read before the task starts.

    def _commit(self, outcome: Outcome, speech: Audio | None = None) -> None:
        self._forget_speech()
        self._state, turn = outcome
        self.begun = True
        self._report(Exchange(turn, speech))

    def _start(self, reply: Coroutine[Any, Any, None]) -> None:
        self._cancel_reply()
        self._reply = self._tasks.create_task(reply)

    def _cancel_reply(self) -> None:
        self._reply.cancel()
        self._speaking = False

    async def _prepare(self, turn: Turn) -> Speech | None:
        text = self._agent.collection.word_list.pronounced(turn.say)
        return await self._speaker.prepare(text) if self._speaker else None

    async def _speak(self, prompt: _Prompt) -> None:
        self._prompt, self._speaking = prompt, True
        if not self._state.ended:
            await self._off_hold.wait()
        prompt.speech = prompt.speech or await self._prepare(prompt.turn)
        if self._speaker and prompt.speech:
            await self._speaker.say(prompt.speech, self._channel)
        self._prompt, self._speaking = None, False
        if prompt.turn.target and not await self._channel.transfer(prompt.turn.target):
            outcome = self._agent.react(self._state, TransferFailed())
            if self._farewell:
                outcome = self._agent.react(outcome[0], self._farewell)
            self._commit(outcome)
            await self._speak(_Prompt(outcome[1]))
        elif self._state.ended:
            self._listening.cancel()
        else:
            self._channel.prompt_done()
