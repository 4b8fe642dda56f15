"""Takes the prompt out of what the microphone hears, so that it does not interrupt itself."""

import math
from collections import deque

import numpy as np
import pywebrtc_audio

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Framer, Samples

_FRAME_SAMPLES = SPEECH_RATE_HZ // 100  # WebRTC works in 10 ms frames.
_CANCELLER_DELAY_SAMPLES = 128
_ECHO_FRAMES = 60  # How long after a sound was played its echo may come.
_HOLD_FRAMES = 25  # Bridges the soft sounds within a caller's words.
_GAIN_FRAMES = 200  # The echo's gain is forgotten, since the volume may be turned up.
_BACKLOG_FRAMES = 200
_MAX_STALE_FRAMES = 4

# Levels are a frame's RMS, and the ratios are between levels.
_SILENT_LEVEL = 1e-4
_LOUD_LEVEL = 0.03
_CALLER_OVER_ECHO = 6.0
_CALLER_STILL_OVER_ECHO = 2.0
_RESIDUE_SHARE = 0.35


class EchoCanceller:
    """Cleans one 16 kHz microphone stream, given everything that the speaker plays, silence included.

    WebRTC's AEC3 does the cancelling. Two faults of it are covered here: where there is no echo, as
    with a headset, it mutes the caller for seconds, and where there is, it leaves a faint residue
    that still passes for speech.
    """

    def __init__(self) -> None:
        self._canceller = pywebrtc_audio.EchoCanceller(SPEECH_RATE_HZ)
        self._heard_framer = Framer(_FRAME_SAMPLES)
        self._played_framer = Framer(_FRAME_SAMPLES)
        self._reference: deque[Samples] = deque()
        self._backlogs: list[int] = []
        self._delayed = np.zeros(_CANCELLER_DELAY_SAMPLES, np.float32)
        self._heard_levels = deque([0.0], _ECHO_FRAMES)
        self._played_levels = deque([0.0], _ECHO_FRAMES)
        self._echo_gains: deque[float] = deque(maxlen=_GAIN_FRAMES)
        self._bypass_frames = 0
        self._open_frames = 0

    def played(self, samples: Samples) -> None:
        """Note audio as it is handed to the speaker."""
        self._reference.extend(self._played_framer.feed(samples))

    def clean(self, samples: Samples) -> Samples:
        """Return the microphone's audio without the echo, in whole frames."""
        frames = [self._clean(frame, self._next_reference()) for frame in self._heard_framer.feed(samples)]
        return np.concatenate([np.zeros(0, np.float32), *frames])

    def _next_reference(self) -> Samples:
        # Two devices have two clocks. A backlog that never drains would in time put the reference
        # behind its own echo, where nothing can cancel it.
        self._backlogs.append(len(self._reference))
        if len(self._backlogs) == _BACKLOG_FRAMES:
            if (stale_frames := min(self._backlogs) - 1) > _MAX_STALE_FRAMES:
                for _ in range(stale_frames):
                    self._reference.popleft()
            self._backlogs.clear()
        return self._reference.popleft() if self._reference else np.zeros(_FRAME_SAMPLES, np.float32)

    def _clean(self, heard: Samples, played: Samples) -> Samples:
        cancelled = self._canceller.process(heard, played)
        # Keep in step with the canceller's output, so that changing between the two loses nothing.
        joined = np.concatenate([self._delayed, heard])
        heard, self._delayed = joined[:_FRAME_SAMPLES], joined[_FRAME_SAMPLES:]
        level = float(heard.std())
        self._heard_levels.append(level)
        self._played_levels.append(float(played.std()))
        if max(self._played_levels) < _SILENT_LEVEL:
            self._bypass_frames = self._open_frames = 0
            return heard

        # A caller who is far louder than any echo could be needs no cancelling.
        echo_level = self._echo_gain() * max(self._played_levels)
        self._bypass_frames = (
            _HOLD_FRAMES if level > _CALLER_OVER_ECHO * echo_level else self._bypass_frames - 1
        )
        if self._bypass_frames > 0 and level > _CALLER_STILL_OVER_ECHO * echo_level:
            return heard

        # Where the canceller took out most of what was heard, the rest is echo too.
        survived = cancelled.std() > _RESIDUE_SHARE * max(list(self._heard_levels)[-_HOLD_FRAMES:])
        self._open_frames = _HOLD_FRAMES if survived else self._open_frames - 1
        return cancelled if self._open_frames > 0 else np.zeros_like(cancelled)

    def _echo_gain(self) -> float:
        """How loud the echo can be against the prompt: no more than all that was heard after a loud sound."""
        if self._played_levels[0] > _LOUD_LEVEL:
            self._echo_gains.append(max(*self._heard_levels, _SILENT_LEVEL) / self._played_levels[0])
        return min(self._echo_gains, default=math.inf)
