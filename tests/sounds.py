"""Speech and other sounds for tests, all synthesized."""

from functools import cache

import numpy as np

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.tts.piper import PiperVoice, pinned_voice

_MODELS = {"john": "piper-john", "piper": "piper-ljspeech"}
# Both say a text the same way each time, so that a test which passes once passes always.
_voice = cache(lambda name: PiperVoice(pinned_voice(_MODELS[name]), deterministic=True))


def sound(samples: np.ndarray) -> Audio:
    return Audio(samples.astype(np.float32), SPEECH_RATE_HZ)


def join(*parts: Audio) -> Audio:
    return sound(np.concatenate([part.samples for part in parts]))


def scaled(audio: Audio, gain_db: float) -> Audio:
    return Audio(audio.samples * np.float32(10 ** (gain_db / 20)), audio.sample_rate_hz)


@cache
def speech(text: str, voice: str = "john") -> Audio:
    """Speech with no silence on either side, peaking at half of full scale."""
    samples = _voice(voice).synthesize(text).resampled(SPEECH_RATE_HZ).samples
    samples = samples * 0.5 / np.abs(samples).max()
    loud = np.flatnonzero(np.abs(samples) > 0.025)
    return sound(samples[loud[0] : loud[-1]])


def hurried(word: Audio, duration_s: float) -> Audio:
    """Shorten a word at the same pitch, by overlapping grains where their waveforms agree."""
    grain, hop, slack = 320, 160, 80
    source = np.pad(word.samples, (slack, 2 * grain))
    output = np.zeros(round(duration_s * SPEECH_RATE_HZ))
    start = slack - hop
    for at in range(0, len(output) - grain + 1, hop):
        earliest = round(at * (len(word.samples) - grain) / (len(output) - grain))
        follow_on = source[max(0, start + hop) :][:grain]
        start = earliest + np.correlate(source[earliest : earliest + grain + 2 * slack], follow_on).argmax()
        output[at : at + grain] += source[start : start + grain] * np.hanning(grain)
    return sound(output)


def silence(duration_s: float) -> Audio:
    return sound(np.zeros(round(duration_s * SPEECH_RATE_HZ)))


def hiss(duration_s: float, level: float = 0.02, seed: int = 0) -> Audio:
    return sound(np.random.default_rng(seed).normal(0, level, round(duration_s * SPEECH_RATE_HZ)))


def click(duration_s: float = 0.15, seed: int = 0) -> Audio:
    burst = hiss(duration_s, 0.3, seed).samples
    return sound(burst * np.exp(-np.linspace(0, 5, len(burst))))


def hold_music(duration_s: float, seed: int = 0) -> Audio:
    """A plucked tune over a bass line."""
    time_s = np.arange(SPEECH_RATE_HZ * 2 // 5) / SPEECH_RATE_HZ
    scale_hz = 262 * 2 ** (np.array([0, 2, 4, 5, 7, 9, 11, 12]) / 12)
    envelope = np.minimum(time_s / 0.01, 1) * np.exp(-5 * time_s)
    notes = [
        envelope
        * sum(np.sin(2 * np.pi * hz * k * time_s) / k for hz in (tune, bass / 2) for k in range(1, 6))
        for tune, bass in np.random.default_rng(seed).choice(scale_hz, (round(duration_s / 0.4), 2))
    ]
    return sound(0.1 * np.concatenate(notes))
