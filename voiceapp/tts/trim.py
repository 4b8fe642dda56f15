"""Trim the silence around synthesized sentences and level them, so that they join into even speech."""

import numpy as np

from voiceapp.audio.pcm import Audio

LEAD_S = 0.05  # A soft first consonant starts before the level shows it.
DECAY_S = 0.08
PAUSE_S = 0.22
PEAK = 0.8  # Resampling overshoots, so full scale would clip on its way to the line.
_QUIET = 0.02  # Of the peak.


def paced(audio: Audio) -> Audio:
    """Replace the silence around a sentence with one short pause after it. Silence alone is dropped."""
    rate_hz = audio.sample_rate_hz
    level = np.abs(audio.samples)
    peak = level.max(initial=0)
    if peak < 1e-4:
        return Audio(audio.samples[:0], rate_hz)
    loud = np.flatnonzero(level > _QUIET * peak)
    speech = audio.samples[max(0, loud[0] - int(LEAD_S * rate_hz)) : loud[-1] + int(DECAY_S * rate_hz)]
    return Audio(np.pad(speech * (PEAK / peak), (0, int(PAUSE_S * rate_hz))), rate_hz)


def without_pause(audio: Audio) -> Audio:
    """Remove the closing pause from a clause, which the rest of its sentence follows at once."""
    return Audio(audio.samples[: -int(PAUSE_S * audio.sample_rate_hz)], audio.sample_rate_hz)
