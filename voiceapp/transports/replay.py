"""Run recordings through the live loop, and keep or play what both sides said."""

import asyncio
import logging
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from typing import Self

import numpy as np

from voiceapp.audio.files import write_wav
from voiceapp.audio.pcm import Audio, Samples
from voiceapp.call.agent import Agent
from voiceapp.call.loop import Call, Exchange
from voiceapp.call.speaker import Speaker
from voiceapp.call.turn import Turn
from voiceapp.errors import VoiceAppError
from voiceapp.transports import devices
from voiceapp.transports.file import FileChannel

log = logging.getLogger(__name__)

_TAPE_RATE_HZ = 22050


class Tape:
    """Takes audio in order, plays it if asked and able, and saves it to `path` on leaving `with`."""

    def __init__(self, path: Path | None, play: bool) -> None:
        self._path = path
        self._play = play
        self._pieces: list[Samples] = []
        self.add(
            Audio(np.zeros(_TAPE_RATE_HZ // 10, np.float32), _TAPE_RATE_HZ)
        )  # Finds out if there is a speaker.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._path and len(self._pieces) > 1:
            write_wav(self._path, Audio(np.concatenate(self._pieces), _TAPE_RATE_HZ))

    def add(self, audio: Audio) -> None:
        if self._path:
            self._pieces.append(audio.resampled(_TAPE_RATE_HZ).samples)
        if self._play:
            try:
                devices.play(audio)
            except VoiceAppError:
                log.info("There is no speaker to play the call on.")
                self._play = False


def replay_calls(
    agent: Agent,
    calls: Iterable[Iterable[Audio]],
    report: Callable[[Turn], None],
    speaker: Speaker | None,
    tape: Tape,
    greeting: bool = False,
) -> None:
    """Report a turn for each recording. Those left after a goodbye make a new call."""

    def report_turn(exchange: Exchange) -> None:
        if greeting or not exchange.is_greeting:
            report(exchange.turn)

    with asyncio.Runner() as runner:
        for call in map(iter, calls):
            for first in call:
                runner.run(
                    Call(agent, FileChannel(chain([first], call), tape.add), speaker, report_turn).run()
                )
