"""A simulated telephone line, for scoring on speech that was not recorded over one."""

import numpy as np

from voiceapp.audio.g711 import decode_mulaw, encode_mulaw
from voiceapp.audio.pcm import Audio

_RATE_HZ = 8000
_BAND_EDGES_HZ = (200, 300, 3400, 3600)


def through_a_line(audio: Audio) -> Audio:
    """Filter audio to the telephone band, scale it to half of full scale, and pass it through G.711."""
    samples = audio.resampled(_RATE_HZ).samples
    gains = np.interp(np.fft.rfftfreq(len(samples), 1 / _RATE_HZ), _BAND_EDGES_HZ, (0, 1, 1, 0))
    line = np.fft.irfft(np.fft.rfft(samples) * gains, len(samples))
    line *= 0.5 / (np.abs(line).max() or 1)
    return Audio(decode_mulaw(encode_mulaw(line.astype(np.float32))), _RATE_HZ)
