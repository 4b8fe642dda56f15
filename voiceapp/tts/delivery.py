"""How fast and how loud a call's replies are spoken."""

from dataclasses import dataclass, replace

import numpy as np

from voiceapp.audio.pcm import Audio
from voiceapp.tts.trim import PEAK

_SPEED_STEP, _MOST_SPEED_STEPS = 1.2, 3
_GAIN_STEP, _MOST_GAIN_STEPS = 1.8, 3


@dataclass(frozen=True)
class Delivery:
    """Each is in steps from the usual."""

    pace: int = 0
    volume: int = 0

    def changed(self, pace: int = 0, volume: int = 0) -> "Delivery":
        return replace(
            self,
            pace=max(-_MOST_SPEED_STEPS, min(self.pace + pace, _MOST_SPEED_STEPS)),
            volume=max(-_MOST_GAIN_STEPS, min(self.volume + volume, _MOST_GAIN_STEPS)),
        )

    @property
    def speed(self) -> float:
        return _SPEED_STEP**self.pace

    def at_volume(self, audio: Audio) -> Audio:
        """Speech already peaks near full scale, so it can only get louder by being compressed."""
        if not self.volume:
            return audio
        raised = audio.samples * np.float32(_GAIN_STEP**self.volume)
        limited = PEAK * np.tanh(raised / PEAK) if self.volume > 0 else raised
        return Audio(np.asarray(limited, np.float32), audio.sample_rate_hz)
