"""Detect pitch, to tell vowels from the noises that a voice activity detector lets through."""

import numpy as np

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Samples

_LOWEST_HZ, _HIGHEST_HZ = 70, 400
_TOP_HARMONIC_HZ = 1200  # Crockery rings above this, and would correlate at every lag.
_LEAST_CORRELATION = 0.65
_LEAST_ENERGY_SHARE = 0.1
_LOWEST_RING_HZ, _MOST_RING_SHARE = 420, 0.8


def is_pitched(frame: Samples) -> bool:
    """Whether some 30 ms at 16 kHz repeat at the rate of a human voice."""
    power = np.abs(np.fft.rfft(frame - frame.mean(), 2 * len(frame))) ** 2
    low = np.where(np.fft.rfftfreq(2 * len(frame), 1 / SPEECH_RATE_HZ) < _TOP_HARMONIC_HZ, power, 0)
    if low.sum() <= _LEAST_ENERGY_SHARE * power.sum():
        return False
    correlation = np.fft.irfft(low)
    lags = np.arange(SPEECH_RATE_HZ // _LOWEST_HZ)
    unbiased = correlation[lags] / (1 - lags / len(frame))
    voice = unbiased[SPEECH_RATE_HZ // _HIGHEST_HZ :].max()
    # A pan's low ring repeats at a voice's rate too, but just as well at a faster one.
    ring = unbiased[SPEECH_RATE_HZ // _TOP_HARMONIC_HZ : SPEECH_RATE_HZ // _LOWEST_RING_HZ].max()
    return bool(voice > _LEAST_CORRELATION * correlation[0] and ring < _MOST_RING_SHARE * voice)
