"""Whisper's log-mel spectrogram."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Samples

_WINDOW_SAMPLES = 400
_HOP_SAMPLES = 160
_BANDS = 80


def log_mel(samples: Samples) -> NDArray[np.float32]:
    """The log-mel spectrogram of samples at 16 kHz, as [band, frame], with a frame every 10 ms."""
    padded = np.pad(samples, _WINDOW_SAMPLES // 2, mode="reflect")
    frames = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW_SAMPLES)[::_HOP_SAMPLES][:-1]
    window = np.hanning(_WINDOW_SAMPLES + 1)[:-1].astype(np.float32)
    power = np.abs(np.fft.rfft(frames * window)) ** 2
    # Each filter covers only a few bins, and a BLAS product would wake a pool of threads that then spin.
    bands, bins = _filters().nonzero()
    weighted = power.T[bins] * _filters()[bands, bins, None]
    level = np.log10(np.maximum(np.add.reduceat(weighted, bands.searchsorted(range(_BANDS))), 1e-10))
    scaled: NDArray[np.float32] = (np.maximum(level, level.max() - 8) + 4) / 4
    return scaled


@cache
def _filters() -> NDArray[np.float32]:
    """The mel filters: triangles of equal area on Slaney's scale, which is linear below 1 kHz (15 mel)."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SPEECH_RATE_HZ / 2 / 1000) / step, _BANDS + 2)
    edges_hz = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) * step))[:, None]
    low, centre, high = edges_hz[:-2], edges_hz[1:-1], edges_hz[2:]
    bins_hz = np.fft.rfftfreq(_WINDOW_SAMPLES, 1 / SPEECH_RATE_HZ)
    triangles = np.minimum((bins_hz - low) / (centre - low), (high - bins_hz) / (high - centre))
    return np.asarray(np.maximum(triangles, 0) * 2 / (high - low), np.float32)
