"""Audio as a value."""

from dataclasses import dataclass

import numpy as np
import soxr
from numpy.typing import NDArray

Samples = NDArray[np.float32]

SPEECH_RATE_HZ = 16000  # What the voice activity detector and the recognisers take.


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


class Resampler:
    """Converts a stream that comes in pieces, with no click where they join."""

    def __init__(self, from_rate_hz: int, to_rate_hz: int) -> None:
        self.from_rate_hz = from_rate_hz
        # Better grades hold back up to 100 ms of telephone audio, which would delay every barge-in.
        self._stream = soxr.ResampleStream(from_rate_hz, to_rate_hz, 1, quality="LQ")
        self._same_rate = from_rate_hz == to_rate_hz

    def feed(self, samples: Samples) -> Samples:
        return self._convert(samples, last=False)

    def flush(self) -> Samples:
        """Return what the filter still holds, and start a new stream."""
        tail = self._convert(np.zeros(0, np.float32), last=True)
        self._stream.clear()
        return tail

    def _convert(self, samples: Samples, last: bool) -> Samples:
        samples = np.ascontiguousarray(samples, np.float32)
        return samples if self._same_rate else np.asarray(self._stream.resample_chunk(samples, last))


class Framer:
    """Cuts a stream into frames of one length, and keeps what is left for the next piece."""

    def __init__(self, frame_samples: int) -> None:
        self._frame_samples = frame_samples
        self.spare: Samples = np.zeros(0, np.float32)

    def feed(self, samples: Samples) -> list[Samples]:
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
        frames = np.frombuffer(joined[:whole], "<i2").reshape(-1, self._channels)
        return np.asarray(frames.mean(axis=1) / 32768, np.float32)


def encode_pcm16(samples: Samples) -> bytes:
    """Little-endian 16-bit PCM. Samples beyond full scale are clipped."""
    return np.clip(np.rint(samples * 32768), -32768, 32767).astype("<i2").tobytes()
