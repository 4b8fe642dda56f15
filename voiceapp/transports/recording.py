"""Save or play both sides of a call that is made from files."""

import logging
from pathlib import Path
from typing import Self

import numpy as np

from voiceapp.audio import devices
from voiceapp.audio.files import write_wav
from voiceapp.audio.pcm import Audio, Samples
from voiceapp.errors import VoiceAppError

log = logging.getLogger(__name__)


class CallRecording:
    """Takes audio in order, plays it if asked and able, and saves it to `path` on leaving `with`."""

    def __init__(self, path: Path | None, play: bool = False, sample_rate_hz: int = 22050) -> None:
        self._path = path
        self._play = play
        self._rate_hz = sample_rate_hz
        self._pieces: list[Samples] = []
        # A moment of silence shows at once whether there is a speaker.
        self._try_playing(Audio(np.zeros(sample_rate_hz // 10, np.float32), sample_rate_hz))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._path and self._pieces:
            write_wav(self._path, Audio(np.concatenate(self._pieces), self._rate_hz))

    def add(self, audio: Audio) -> None:
        if self._path:
            self._pieces.append(audio.resampled(self._rate_hz).samples)
        self._try_playing(audio)

    def _try_playing(self, audio: Audio) -> None:
        if self._play:
            try:
                devices.play(audio)
            except VoiceAppError:
                log.info("There is no speaker to play the call on.")
                self._play = False
