"""PCM audio: the `Audio` type, resampling, framing and 16-bit encoding."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import soxr
from numpy.typing import NDArray

Samples = NDArray[np.float32]

SPEECH_RATE_HZ = 16000  # What the voice activity detector and the recognisers take.

_SINC_ZEROS = 24
_CUTOFF = 0.95  # Of the lower Nyquist frequency; the telephone band passes whole.
_BLOCK_SAMPLES = 2048  # Bounds the memory that resampling a long piece takes.


@dataclass(frozen=True, eq=False)
class Audio:
    """Mono samples between -1 and 1, with their rate."""

    samples: Samples
    sample_rate_hz: int

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate_hz

    def resampled(self, sample_rate_hz: int) -> "Audio":
        if sample_rate_hz == self.sample_rate_hz:
            return self
        return Audio(soxr.resample(self.samples, self.sample_rate_hz, sample_rate_hz), sample_rate_hz)

    def chunks(self, duration_s: float) -> Iterator["Audio"]:
        size = max(round(duration_s * self.sample_rate_hz), 1)
        for first in range(0, len(self.samples), size):
            yield Audio(self.samples[first : first + size], self.sample_rate_hz)


class Resampler:
    """Resamples a stream that comes in pieces, with no click where they join.

    This is a polyphase windowed sinc that holds back 3 ms at most. The streams of soxr hold back over 100
    ms of telephone audio, which would delay every barge-in.
    """

    def __init__(self, from_rate_hz: int, to_rate_hz: int) -> None:
        self.from_rate_hz = from_rate_hz
        self._up, self._down = Fraction(to_rate_hz, from_rate_hz).as_integer_ratio()
        bandwidth = min(1, to_rate_hz / from_rate_hz)
        self._reach = math.ceil(_SINC_ZEROS / bandwidth)  # Input samples on each side of an output.
        distance = np.arange(1 - self._reach, self._reach + 1) - np.arange(self._up)[:, None] / self._up
        taps = np.sinc(_CUTOFF * bandwidth * distance) * np.i0(8 * np.sqrt(1 - (distance / self._reach) ** 2))
        self._taps = (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)
        self._reset()

    def _reset(self) -> None:
        self._held = np.zeros(self._reach - 1, np.float32)
        self._position = 0  # Of the next output within `_held`, in 1 / `_up` of an input sample.

    def feed(self, samples: Samples) -> Samples:
        if self._up == self._down:
            return samples
        held = np.concatenate([self._held, samples], dtype=np.float32)
        if self._down == 1 and len(held) >= 2 * self._reach:
            # Every telephone frame comes this way, where each phase is one plain filter.
            phases = np.array([np.correlate(held, taps) for taps in self._taps], np.float32)
            self._held = held[phases.shape[1] :]
            return phases.T.ravel()
        positions = np.arange(self._position, (len(held) - 2 * self._reach + 1) * self._up, self._down)
        output = np.empty(len(positions), np.float32)
        for first in range(0, len(positions), _BLOCK_SAMPLES):
            block = slice(first, first + _BLOCK_SAMPLES)
            starts, offsets = np.divmod(positions[block], self._up)
            windows = np.lib.stride_tricks.sliding_window_view(held, 2 * self._reach)[starts]
            output[block] = np.einsum("ij,ij->i", windows, self._taps[offsets])
        used, self._position = divmod(self._position + len(positions) * self._down, self._up)
        self._held = held[used:]
        return output

    def flush(self) -> Samples:
        """Return what the filter still holds, and start a new stream."""
        tail = self.feed(np.zeros(0 if self._up == self._down else self._reach, np.float32))
        self._reset()
        return tail


class Framer:
    """Cuts a stream into frames of one length, and keeps what is left for the next piece."""

    def __init__(self, frame_samples: int) -> None:
        self._frame_samples = frame_samples
        self.spare: Samples = np.zeros(0, np.float32)

    def feed(self, samples: Samples) -> list[Samples]:
        if len(samples) == self._frame_samples and not len(self.spare):
            return [samples]
        joined = np.concatenate([self.spare, samples])
        whole = len(joined) - len(joined) % self._frame_samples
        self.spare = joined[whole:]
        return list(joined[:whole].reshape(-1, self._frame_samples))


class Pcm16Decoder:
    """Decodes interleaved little-endian 16-bit PCM to mono, wherever its bytes were cut."""

    def __init__(self, channels: int = 1) -> None:
        self._channels = channels
        self._spare = b""

    def feed(self, piece: bytes) -> Samples:
        joined = self._spare + piece
        whole = len(joined) - len(joined) % (2 * self._channels)
        self._spare = joined[whole:]
        samples = np.frombuffer(joined[:whole], "<i2") * np.float32(1 / 32768)
        if self._channels > 1:
            samples = samples.reshape(-1, self._channels).mean(axis=1)
        return np.asarray(samples, np.float32)


def encode_pcm16(samples: Samples) -> bytes:
    """Little-endian 16-bit PCM. Samples beyond full scale are clipped."""
    return np.minimum(np.maximum(np.rint(samples * 32768), -32768), 32767).astype("<i2").tobytes()
