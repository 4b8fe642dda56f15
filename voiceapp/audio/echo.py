"""Acoustic echo cancellation: remove the prompt from the microphone's audio, so that it cannot barge in."""

import math
from collections import deque

import numpy as np
import pywebrtc_audio

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Framer, Samples

# WebRTC takes 10 ms frames at 16 kHz or more. Telephone audio passes for 16 kHz, at half the cost.
_FRAME_SAMPLES = 160
_CANCELLER_DELAY_SAMPLES = 128
_ECHO_S = 0.6  # How long after a sound was played its echo may come.
_HOLD_S = 0.25  # Bridges the soft sounds within a caller's words.
_GAIN_S = 2.0  # The echo's gain is forgotten, since the volume may be turned up.
_BACKLOG_S = 2.0
_SETTLING_S = 4.0  # Of played sound, for the canceller to find an echo whose delay has changed.
_MAX_STALE_FRAMES = 4

# Levels are a frame's RMS, and the ratios are between levels.
_SILENT_LEVEL = 1e-4
_LOUD_LEVEL = 0.03
_CALLER_OVER_ECHO = 6.0
_CALLER_STILL_OVER_ECHO = 2.0
_CALLER_OVER_LOST_ECHO = 1.5
_RESIDUE_SHARE = 0.35
_NO_ECHO_GAIN = 0.003

_SILENCE: Samples = np.zeros(_FRAME_SAMPLES, np.float32)


class EchoCanceller:
    """Cleans one stream at 8 or 16 kHz, given everything that the speaker plays, silence included.

    WebRTC's AEC3 does the cancelling. Two faults of it are covered here: where there is no echo, as
    with a headset, it mutes the caller for seconds, and where there is, it leaves a faint residue
    that still passes for speech.
    """

    def __init__(self, sample_rate_hz: int = SPEECH_RATE_HZ) -> None:
        frame_s = _FRAME_SAMPLES / sample_rate_hz
        self._hold_frames = round(_HOLD_S / frame_s)
        self._backlog_frames = round(_BACKLOG_S / frame_s)
        self._settling_frames = round(_SETTLING_S / frame_s)
        self._canceller = pywebrtc_audio.EchoCanceller(SPEECH_RATE_HZ)
        self._heard_framer = Framer(_FRAME_SAMPLES)
        self._played_framer = Framer(_FRAME_SAMPLES)
        self._reference: deque[Samples] = deque()
        self._backlogs: list[int] = []
        self._delayed = np.zeros(_CANCELLER_DELAY_SAMPLES, np.float32)
        self._heard_levels = deque([0.0], round(_ECHO_S / frame_s))
        self._played_levels = deque([0.0], round(_ECHO_S / frame_s))
        self._echo_gains: deque[float] = deque(maxlen=round(_GAIN_S / frame_s))
        self._bypass_frames = 0
        self._open_frames = 0
        self._unsettled_frames = 0
        self._random = np.random.default_rng(0)

    def played(self, samples: Samples) -> None:
        """Note audio as it is handed to the speaker."""
        self._reference.extend(self._played_framer.feed(samples))

    def slipped(self) -> None:
        """Note that either stream has stalled. The far end then runs dry, which changes the echo's delay."""
        self._unsettled_frames = self._settling_frames

    def clean(self, samples: Samples) -> Samples:
        """Return the microphone's audio without the echo, in whole frames."""
        frames = [self._clean(frame, self._next_reference()) for frame in self._heard_framer.feed(samples)]
        return frames[0] if len(frames) == 1 else np.concatenate([_SILENCE[:0], *frames])

    def _next_reference(self) -> Samples:
        # Two devices have two clocks. A backlog that never drains would in time put the reference
        # behind its own echo, where nothing can cancel it.
        self._backlogs.append(len(self._reference))
        if len(self._backlogs) == self._backlog_frames:
            if (stale_frames := min(self._backlogs) - 1) > _MAX_STALE_FRAMES:
                for _ in range(stale_frames):
                    self._reference.popleft()
            self._backlogs.clear()
        return self._reference.popleft() if self._reference else _SILENCE

    def _clean(self, fresh: Samples, played: Samples) -> Samples:
        # Keep in step with the canceller's output, so that changing between the two loses nothing.
        joined = np.concatenate([self._delayed, fresh])
        heard, self._delayed = joined[:_FRAME_SAMPLES], joined[_FRAME_SAMPLES:]
        level = _level(heard)
        self._heard_levels.append(level)
        self._played_levels.append(_level(played))
        if max(self._played_levels) < _SILENT_LEVEL:
            self._bypass_frames = self._open_frames = 0
            return heard

        # The canceller is most of a call's cost, and a line that returns nothing can do without it.
        echo_gain = self._echo_gain()
        cancelled = self._canceller.process(fresh, played) if echo_gain > _NO_ECHO_GAIN else _SILENCE

        # A caller who is far louder than any echo could be needs no cancelling.
        echo_level = echo_gain * max(self._played_levels)
        self._bypass_frames = (
            self._hold_frames if level > _CALLER_OVER_ECHO * echo_level else self._bypass_frames - 1
        )
        if self._bypass_frames > 0 and level > _CALLER_STILL_OVER_ECHO * echo_level:
            return heard

        # Where the canceller took out most of what was heard, the rest is echo too.
        survived = _level(cancelled) > _RESIDUE_SHARE * max(list(self._heard_levels)[-self._hold_frames :])
        if self._unsettled_frames:  # The canceller may have lost the echo, so only levels can tell.
            self._unsettled_frames -= 1
            survived = survived and level > _CALLER_OVER_LOST_ECHO * echo_level
        self._open_frames = self._hold_frames if survived else self._open_frames - 1
        return cancelled if self._open_frames > 0 else self._comfort_noise()

    def _comfort_noise(self) -> Samples:
        """Noise at the room's own level. After dead silence, any clatter would pass for a word."""
        return self._random.standard_normal(_FRAME_SAMPLES, np.float32) * np.float32(min(self._heard_levels))

    def _echo_gain(self) -> float:
        """How loud the echo can be against the prompt: no more than all that was heard after a loud sound."""
        if self._played_levels[0] > _LOUD_LEVEL:
            self._echo_gains.append(max(*self._heard_levels, _SILENT_LEVEL) / self._played_levels[0])
        return min(self._echo_gains, default=math.inf)


def _level(frame: Samples) -> float:
    """The standard deviation, several times as fast as numpy's own on so few samples."""
    mean = float(frame.sum()) / len(frame)
    return math.sqrt(max(float(frame.dot(frame)) / len(frame) - mean**2, 0))
