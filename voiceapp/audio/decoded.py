"""Join the blocks that a file decoder yields into mono audio, within limits on length and rate."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import soxr

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Samples
from voiceapp.errors import InputError

_MIN_RATE_HZ = 1000  # Below this the header is wrong, and resampling would blow the file up.
_MAX_RATE_HZ = 384_000
_MAX_CHANNELS = 8
_OWN_RATE_S = 120  # A longer recording is kept at the recognisers' rate, to save memory.


class UndecodableError(Exception):
    """This decoder does not know the format, or the content is damaged."""


@dataclass(frozen=True)
class Limit:
    """How long the file called `name` may last, and what to say if it lasts longer."""

    name: str
    duration_s: float
    excess: str

    def check(self, duration_s: float) -> None:
        if duration_s > self.duration_s:
            raise self.refusal(self.excess)

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.name} {reason}")


def gather(blocks: Iterable[Samples], rate_hz: int, channels: int, limit: Limit) -> Audio:
    """Join blocks of [frame, channel]. It stops at the limit, since a small file can hold hours."""
    if not _MIN_RATE_HZ <= rate_hz <= _MAX_RATE_HZ:
        raise limit.refusal(f"has a sample rate of {rate_hz} Hz; record it at 8000 to {_MAX_RATE_HZ} Hz.")
    if channels > _MAX_CHANNELS:
        raise limit.refusal(f"has {channels} channels; mix it down to {_MAX_CHANNELS} or fewer.")
    kept = [np.zeros((0, channels), np.float32)]
    frames, peak, resampler = 0, 1.0, None
    for block in blocks:
        frames += len(block)
        limit.check(frames / rate_hz)
        if not np.isfinite(block).all():
            raise limit.refusal("holds samples that are not numbers; export it again as 16-bit WAV.")
        peak = float(np.abs(block).max(initial=peak))  # Floating-point files may go beyond full scale.
        if resampler is None and rate_hz > SPEECH_RATE_HZ and frames > _OWN_RATE_S * rate_hz:
            resampler = soxr.ResampleStream(rate_hz, SPEECH_RATE_HZ, channels)
            kept = [resampler.resample_chunk(each) for each in kept]
        kept.append(block if resampler is None else resampler.resample_chunk(block))
    if resampler is not None:
        kept.append(resampler.resample_chunk(kept[0][:0], last=True))
    weights = _mix(kept, channels) / np.float32(peak)
    samples = np.concatenate([np.einsum("fc,c->f", block, weights) for block in kept])
    return Audio(samples, rate_hz if resampler is None else SPEECH_RATE_HZ)


def _mix(blocks: list[Samples], channels: int) -> Samples:
    """Mono downmix weights, such that a silent channel does not halve it, nor an inverted one cancel it."""
    if channels == 1:
        return np.ones(1, np.float32)
    covariance = np.zeros((channels, channels))
    for block in filter(len, blocks):
        centred = block - block.mean(axis=0, dtype=np.float64)
        covariance += centred.T @ centred
    energies = covariance.diagonal()
    loudest = energies.argmax()
    weights = np.where(covariance[loudest] < 0, -1, 1) * (energies >= energies[loudest] / 1000)
    return np.asarray(weights / np.abs(weights).sum(), np.float32)
