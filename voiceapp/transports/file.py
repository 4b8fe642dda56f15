"""Calls in which each of the caller's turns is a recording."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from itertools import chain

from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent
from voiceapp.call.channel import Channel, EndOfTurn
from voiceapp.call.loop import Call, Exchange
from voiceapp.call.speaker import Speaker
from voiceapp.call.turn import Turn

_CHUNK_S = 2.0  # The endpointer is quickest with many frames at once.


class FileChannel(Channel):
    """Plays one recording after each prompt, as fast as the loop takes it. `on_audio` gets both sides."""

    push_to_talk = True

    def __init__(self, recordings: Iterator[Audio], on_audio: Callable[[Audio], None] | None = None) -> None:
        self._recordings = recordings
        self._on_audio = on_audio
        self._callers_turn = asyncio.Event()

    async def events(self) -> AsyncIterator[Audio | EndOfTurn]:
        while await self._callers_turn.wait() and (recording := next(self._recordings, None)):
            self._callers_turn.clear()
            await self.play(recording)
            for chunk in recording.chunks(_CHUNK_S):
                yield chunk
            yield EndOfTurn()

    async def play(self, audio: Audio) -> None:
        if self._on_audio:
            await asyncio.to_thread(self._on_audio, audio)

    async def transfer(self, target: str) -> bool:
        return True  # A recording has nowhere to go, so the call just ends.

    def prompt_done(self) -> None:
        self._callers_turn.set()


def replay_calls(
    agent: Agent,
    calls: Iterable[Iterable[Audio]],
    report: Callable[[Turn], None],
    speaker: Speaker | None,
    on_audio: Callable[[Audio], None],
    greeting: bool = False,
) -> None:
    """Run each recording through the live loop as a turn. After a goodbye, the rest go in a new call."""

    def report_turn(exchange: Exchange) -> None:
        if greeting or not exchange.is_greeting:
            report(exchange.turn)

    with asyncio.Runner() as runner:
        for call in map(iter, calls):
            for first in call:
                channel = FileChannel(chain([first], call), on_audio)
                runner.run(Call(agent, channel, speaker, report_turn).run())
