"""The live loop of one call: it takes a channel's events, and speaks the agent's replies.

Its states, and what each of them ignores, are in state_machine.py.
"""

import asyncio
import time
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from voiceapp.audio.endpointer import Resumed, SpeechStarted, Utterance
from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent, Outcome
from voiceapp.call.channel import Channel, ChannelEvent, EndOfTurn, Hold, Key, StartOfTurn, Text
from voiceapp.call.end_of_turn import SHORT_PAUSE_S, closing_pause_s
from voiceapp.call.live_recognition import LiveRecognition
from voiceapp.call.overlap import BACKCHANNEL_S, JOIN_S, Overlap, Request, is_miss, is_request
from voiceapp.call.parts import holds_words
from voiceapp.call.speaker import Playback, Prompt, Speaker
from voiceapp.call.speech_input import SpeechInput
from voiceapp.call.state_machine import (
    OPEN_PHASES,
    PHASE_TRANSITIONS,
    PRESENCE_TRANSITIONS,
    CallPhase,
    Presence,
    StateMachine,
    Trigger,
)
from voiceapp.call.turn import Turn
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import Farewell, Fault, TransferFailed
from voiceapp.stopwatch import observe
from voiceapp.understanding.acts import NoInput


@dataclass(frozen=True)
class Exchange:
    """A turn as it is reported. `speech` is what the caller said, if they spoke."""

    turn: Turn
    speech: Audio | None = None
    is_greeting: bool = False


class Call:
    """Runs one call. Without a speaker, replies are only reported. Without `greet`, the caller begins.

    One reply is under way at a time. It is worked out as soon as the caller pauses, waits until
    the pause is long enough, and only then counts and is spoken. Whatever the caller does
    meanwhile cancels it. Pauses are measured in the caller's audio, not by the clock.
    An exception in a turn goes to `on_fault`, and the caller gets an apology. Without that, `run` raises it.
    """

    def __init__(
        self,
        agent: Agent,
        channel: Channel,
        speaker: Speaker | None,
        report: Callable[[Exchange], None],
        greet: bool = True,
        on_fault: Callable[[Exception], None] | None = None,
    ) -> None:
        self.grammars = agent.grammars.for_call()
        self._agent = agent
        self._channel = channel
        self._speaker = speaker
        self._report = report
        self._on_fault = on_fault
        self._phase = StateMachine(PHASE_TRANSITIONS, CallPhase.NEW)
        self._presence = StateMachine(PRESENCE_TRANSITIONS, Presence.PRESENT if greet else Presence.ABSENT)
        self._dialog_state, self._greeting = agent.greet()
        if channel.returning:
            self._dialog_state, self._greeting = agent.react(self._dialog_state, TransferFailed())
        self._input = SpeechInput(
            channel.push_to_talk,
            lambda parts: LiveRecognition(agent, self._dialog_state, self.grammars, parts),
        )
        self._unfinished: Prompt | None = None  # The prompt that is playing, or was interrupted.
        self._farewell: Farewell | None = None  # Kept for when `end` comes before `run` or in a transfer.
        self._request: Request | None = None  # The last turn, if the caller could go on with it.
        self._overlap = Overlap()  # Of the utterance under way.
        self._overhearing: asyncio.Task[None] | None = None
        self._clock_s = self._silence_s = 0.0
        self._line_changed = asyncio.Event()  # Audio came, or a hold ended.

    @property
    def begun(self) -> bool:
        return self._presence.state is not Presence.ABSENT

    async def run(self) -> None:
        """Return when either side has hung up, or the caller has been transferred."""
        try:
            async with asyncio.TaskGroup() as self._tasks:
                self._start_reply(self._greet())
                self._event_task = self._tasks.create_task(self._read_events())
                self._phase.step(Trigger.START)
                if self._farewell:
                    self.end(self._farewell)
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None
        finally:
            self._input.drop()

    def end(self, farewell: Farewell) -> None:
        """Tell the caller why the call must end, and hang up. A transfer that is under way is tried first."""
        self._farewell = farewell
        if not self.begun:
            self._hang_up()
        elif self._interrupt(Trigger.FAREWELL):
            self._reply_with(self._agent.react(self._dialog_state, farewell))

    def _hang_up(self) -> None:
        if self._interrupt(Trigger.HANG_UP):
            self._event_task.cancel()

    def _interrupt(self, trigger: Trigger) -> bool:
        """Step the phase and cancel the reply under way, unless this phase ignores `trigger`."""
        accepted = self._phase.step(trigger)
        if accepted:
            self._reply_task.cancel()
            self._stop_overhearing()
            self._silence_s = 0.0
        return accepted

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            is_playing = self._phase.state in (CallPhase.SPEAKING, CallPhase.CLOSING)
            if not self._on_fault or (is_playing and isinstance(error, ConnectionError | TimeoutError)):
                raise  # Those two mean that the line is gone.
            if self._interrupt(Trigger.FAULT):
                self._reply_with(self._agent.react(self._dialog_state, Fault()))
            elif (target := self._dialog_state.reply.target) and self._phase.step(Trigger.TRANSFER):
                self._start_reply(self._transfer(target))
            else:
                raise
            self._on_fault(error)

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        async def forgiven() -> None:
            with self._forgiving():
                await work

        task = self._tasks.create_task(forgiven())
        task.add_done_callback(lambda _: work.close())  # It may be cancelled before it has begun.
        return task

    # What the caller does.

    async def _read_events(self) -> None:
        try:
            async for event in self._channel.events():
                if isinstance(event, Hold):  # Also during a transfer, since that may fail.
                    self._on_hold(event.held)
                elif self._phase.state in OPEN_PHASES:
                    with self._forgiving():
                        await self._on_event(event)
        finally:
            self._interrupt(Trigger.HANG_UP)

    async def _on_event(self, event: ChannelEvent) -> None:
        if self._channel.push_to_talk or not isinstance(event, Audio):
            self._presence.step(Trigger.ARRIVAL)  # Unlike a sound at a kiosk, this is surely a caller.
        match event:
            case Audio() if self._presence.state is not Presence.ON_HOLD:
                self._on_audio(event)
            case StartOfTurn() if self._interrupt(Trigger.TALK_PRESSED):
                self._input.drop()
            case EndOfTurn() if utterance := self._input.flush():
                self._on_utterance(utterance)
            case EndOfTurn():
                self._on_no_input()
            case Key(digit):
                await self._on_typed(self._agent.press, digit)
            case Text(document=document) if document:
                await self._on_typed(self._agent.read_topic, event)
            case Text(text):
                await self._on_typed(self._agent.read, text, self.grammars)

    def _on_hold(self, held: bool) -> None:
        if not held:
            self._presence.step(Trigger.UNHOLD)
            self._line_changed.set()
        elif self._presence.step(Trigger.HOLD):
            self._input.drop()
            if self._interrupt(Trigger.HOLD):
                self._resume_prompt()  # It waits for the caller to come back.

    def _on_audio(self, audio: Audio) -> None:
        self._clock_s += audio.duration_s
        for event in self._input.feed(audio):
            match event:
                case SpeechStarted() | Resumed():
                    self._on_speech(is_new=isinstance(event, SpeechStarted))
                case Utterance() if self._phase.state is CallPhase.SPEAKING and self._is_slight():
                    overhearing = self._overhear(event, self._input.take_recognition())
                    self._overhearing = self._start(overhearing)
                case Utterance():
                    self._on_utterance(event)
        if not self._is_slight() and self._interrupt(Trigger.BARGE_IN):
            self._input.start_recognition()
        self._input.feed_recognition()
        self._line_changed.set()
        self._count_silence(audio.duration_s)

    def _on_speech(self, is_new: bool) -> None:
        if is_new and not self._channel.push_to_talk:
            prompt, request = self._unfinished, self._request
            is_early = request and self._clock_s - request.replied_at_s < JOIN_S
            is_heard_out = self._speaker and not prompt
            self._overlap = Overlap(
                bool(prompt and prompt.is_readout), request if is_early and not is_heard_out else None
            )
        self._stop_overhearing()
        if self._interrupt(Trigger.SPEECH_STARTED):
            self._input.start_recognition()

    def _is_slight(self) -> bool:
        """Whether the speech so far may be a cough or a backchannel, which are no reason to stop a prompt."""
        endpointer = self._input.endpointer
        return not endpointer.pitched or (self._overlap.readout and endpointer.speech_s <= BACKCHANNEL_S)

    async def _overhear(self, utterance: Utterance, recognition: LiveRecognition) -> None:
        """Recognise slight speech while the prompt plays on, and stop it only if that is a turn."""
        _, turn = await recognition.outcome(utterance)
        if not holds_words(turn.nbest) or self._overlap.is_aside(turn, is_slight=True):
            await self._wait_for_pause(SHORT_PAUSE_S)  # It may be the first word of something longer.
            self._input.drop()
        elif self._interrupt(Trigger.SPEECH_ENDED):
            self._start_reply(self._answer(utterance, recognition))

    def _stop_overhearing(self) -> None:
        if self._overhearing:
            self._overhearing.cancel()

    def _count_silence(self, duration_s: float) -> None:
        awaited = self.begun and self._phase.state is CallPhase.LISTENING and not self._channel.push_to_talk
        silent = awaited and not self._input.endpointer.in_speech
        self._silence_s = self._silence_s + duration_s if silent else 0.0
        if self._silence_s >= self._agent.patience_s(self._dialog_state):
            self._on_no_input()

    def _on_no_input(self) -> None:
        if self._interrupt(Trigger.NO_INPUT):
            self._reply_with(self._agent.react(self._dialog_state, NoInput()))

    def _on_utterance(self, utterance: Utterance) -> None:
        if self._interrupt(Trigger.SPEECH_ENDED):
            self._start_reply(self._answer(utterance, self._input.take_recognition()))

    async def _on_typed(self, take_turn: Callable[..., Outcome], *arguments: object) -> None:
        """Answer a key or a text. No event is read meanwhile, so those sent in a rush all count, in order."""
        if self._interrupt(Trigger.TYPED):
            self._reply_with(await urgently(take_turn, self._dialog_state, *arguments))

    # What the loop says.

    async def _greet(self) -> None:
        if not self.begun:
            self._phase.step(Trigger.NO_REPLY)
        elif self._phase.step(Trigger.REPLY):
            self._report(Exchange(self._greeting, is_greeting=True))
            self._unfinished = Prompt(self._greeting)
            await self._speak(self._unfinished)

    async def _answer(self, utterance: Utterance, recognition: LiveRecognition) -> None:
        """Work out the reply to an utterance, and give it once the caller's pause is long enough."""
        last_word_at = time.monotonic() - self._input.endpointer.silence_s
        before, (state, turn) = self._dialog_state, await recognition.outcome(utterance)
        is_aside = self._overlap.is_aside(turn, self._overlap.readout and self._is_slight())
        if not is_aside and (request := self._overlap.continued_by(turn)):
            as_one = await recognition.outcome_after(request, turn)
            if is_miss(turn) or not is_miss(as_one[1]):
                before, (state, turn) = request.state, as_one
        playback = None if is_aside else await self._prepare(turn)
        await self._wait_for_pause(
            SHORT_PAUSE_S if is_aside else closing_pause_s(utterance, turn, before.misses)
        )
        passer_by = not self.begun and turn.status == "no_match"  # People talk as they pass a kiosk.
        false_barge_in = self._unfinished and not self._channel.push_to_talk and not holds_words(turn.nbest)
        if not (is_aside or passer_by or false_barge_in):
            observe("reply_gap", time.monotonic() - last_word_at)
            self._reply_with((state, turn), utterance.audio, playback)
            self._request = Request(before, turn, self._clock_s) if is_request(turn) else None
        elif self._phase.step(Trigger.NO_REPLY):
            self._input.drop()
            self._resume_prompt()

    async def _wait_for_pause(self, duration_s: float) -> None:
        endpointer = self._input.endpointer
        if not self._channel.push_to_talk:
            await self._wait_until(lambda: not endpointer.in_speech or endpointer.silence_s >= duration_s)

    async def _wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            self._line_changed.clear()
            await self._line_changed.wait()

    def _reply_with(
        self, outcome: Outcome, speech: Audio | None = None, playback: Playback | None = None
    ) -> None:
        """Make a turn count: advance the dialog, report the turn, and speak its reply."""
        state, turn = outcome
        if self._phase.step(Trigger.LAST_REPLY if state.ended else Trigger.REPLY):
            self._presence.step(Trigger.ARRIVAL)
            self._input.drop()
            self._dialog_state, self._request = state, None
            self._report(Exchange(turn, speech))
            self._say(Prompt(turn, playback, is_dictation=turn.delivery.pace < state.delivery.pace))

    def _resume_prompt(self) -> None:
        if self._unfinished and self._phase.step(Trigger.PROMPT_RESUMED):
            self._say(self._unfinished)

    def _say(self, prompt: Prompt) -> None:
        self._unfinished = prompt
        self._start_reply(self._speak(prompt))

    def _start_reply(self, work: Coroutine[Any, Any, None]) -> None:
        self._reply_task = self._start(work)

    async def _prepare(self, turn: Turn) -> Playback | None:
        text, quoted = self._agent.pronounced(turn)
        return await self._speaker.prepare(text, quoted, turn.delivery) if self._speaker else None

    async def _speak(self, prompt: Prompt) -> None:
        if self._phase.state is CallPhase.SPEAKING:  # The last prompt does not wait for a hold to end.
            await self._wait_until(lambda: self._presence.state is not Presence.ON_HOLD)
        prompt.playback = prompt.playback or await self._prepare(prompt.turn)
        if self._speaker and prompt.playback:
            await self._speaker.say(prompt.playback, self._channel)
        self._unfinished = None
        if self._phase.step(Trigger.PROMPT_DONE):
            self._channel.prompt_done()
        elif prompt.turn.target and self._phase.step(Trigger.TRANSFER):
            await self._transfer(prompt.turn.target)
        elif self._phase.state is CallPhase.CLOSING:
            self._hang_up()

    async def _transfer(self, target: str) -> None:
        if await self._channel.transfer(target):
            self._hang_up()
        elif self._phase.step(Trigger.TRANSFER_FAILED):
            outcome = self._agent.react(self._dialog_state, TransferFailed())
            self._reply_with(self._agent.react(outcome[0], self._farewell) if self._farewell else outcome)
