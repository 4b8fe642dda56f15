"""Finds where utterances start and end. There is no clock here: time is counted in samples."""

from dataclasses import dataclass

import numpy as np

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Framer, Resampler, Samples
from voiceapp.audio.vad import FRAME_SAMPLES, VoiceDetector

MAX_UTTERANCE_S = 28  # Whisper hears 30 s at most.

_FRAME_S = FRAME_SAMPLES / SPEECH_RATE_HZ
_LEAD_FRAMES = round(0.4 / _FRAME_S)
_TAIL_FRAMES = round(0.3 / _FRAME_S)
# In noise Silero can miss a whole first word, so the lead reaches further back for anything loud.
_MAX_LEAD_FRAMES = round(1.0 / _FRAME_S)
_LOUD_SHARE = 0.3  # Of the level of the utterance's loudest frame.

# Speech starts on a run of likely frames, and goes on through less likely ones.
_START_PROBABILITY = 0.5
_START_FRAMES = 3
_CONTINUE_PROBABILITY = 0.35

# Silero misses faint speech, so it hears the stream raised toward this peak.
_TARGET_PEAK = 0.5
_MAX_GAIN = 50.0
_PEAK_DECAY = 0.5 ** (_FRAME_S / 2)  # The remembered peak halves in two seconds.


@dataclass(frozen=True)
class SpeechStarted:
    """The caller has begun to speak. An `Utterance` will follow."""


@dataclass(frozen=True)
class Utterance:
    """Speech at 16 kHz, with a little of the audio on either side."""

    audio: Audio
    voiced: tuple[bool, ...]  # For each of the detector's frames, up to the last that holds speech.

    @property
    def speech_end_s(self) -> float:
        return len(self.voiced) * _FRAME_S

    def speech_before_s(self, position_s: float) -> float:
        """How much of the audio up to a position is speech."""
        return sum(self.voiced[: round(position_s / _FRAME_S)]) * _FRAME_S

    def then(self, later: "Utterance") -> "Utterance":
        """This and what the caller went on to say, unless together they are too long to recognise."""
        if self.audio.duration_s + later.audio.duration_s > MAX_UTTERANCE_S:
            return later
        pause = (False,) * (len(self.audio.samples) // FRAME_SAMPLES - len(self.voiced))
        samples = np.concatenate([self.audio.samples, later.audio.samples])
        return Utterance(Audio(samples, SPEECH_RATE_HZ), self.voiced + pause + later.voiced)


class Endpointer:
    """Cuts one caller's stream into utterances, the same however its pieces are cut.

    With `end_silence_s=None` (push-to-talk), only `flush` or the length limit ends an utterance.
    """

    def __init__(self, end_silence_s: float | None = 0.7, max_utterance_s: float = MAX_UTTERANCE_S) -> None:
        self._end_frames = None if end_silence_s is None else max(1, round(end_silence_s / _FRAME_S))
        self._max_frames = int(max_utterance_s / _FRAME_S)
        self._reset()

    def _reset(self) -> None:
        self._resampler: Resampler | None = None
        self._framer = Framer(FRAME_SAMPLES)
        self._detector = VoiceDetector()
        self._peak = 0.0
        self._frames: list[Samples] = []
        self._voiced: list[bool] = []
        self._likely_run = self._taken = 0
        self._speech_start = 0  # This and the end are positions in `_frames`.
        self._speech_end: int | None = None  # None between utterances.

    @property
    def in_speech(self) -> bool:
        """Whether an utterance has started and not yet ended."""
        return self._speech_end is not None

    def feed(self, audio: Audio) -> list[SpeechStarted | Utterance]:
        if self._resampler is None:
            self._resampler = Resampler(audio.sample_rate_hz, SPEECH_RATE_HZ)
        elif self._resampler.from_rate_hz != audio.sample_rate_hz:
            raise ValueError("The sample rate changed within a turn; flush first.")
        frames = self._framer.feed(self._resampler.feed(audio.samples))
        return [event for frame in frames if (event := self._step(frame))]

    def take_speech(self) -> Samples:
        """What is new of the utterance under way, for an engine that streams."""
        frames, self._taken = self._frames[self._taken :], len(self._frames)
        return np.concatenate([np.empty(0, np.float32), *frames])

    def flush(self) -> Utterance | None:
        """Close the turn now, and start afresh."""
        if self._resampler is None:
            return None
        # The detector lags, so a word that ends with the turn shows only in the silence after it.
        rest = np.concatenate([self._resampler.flush(), np.zeros(_TAIL_FRAMES * FRAME_SAMPLES, np.float32)])
        events = (self._step(frame) for frame in self._framer.feed(rest))
        utterance = next((event for event in events if isinstance(event, Utterance)), None) or self._close()
        self._reset()
        return utterance

    def _step(self, frame: Samples) -> SpeechStarted | Utterance | None:
        self._frames.append(frame)
        probability = self._speech_probability(frame)
        self._voiced.append(probability >= _CONTINUE_PROBABILITY)
        self._likely_run = self._likely_run + 1 if probability >= _START_PROBABILITY else 0
        if self._speech_end is None:
            self._drop(-(_MAX_LEAD_FRAMES + _START_FRAMES))
            if self._likely_run < _START_FRAMES:
                return None
            self._speech_start = max(0, len(self._frames) - _START_FRAMES)
            self._speech_end = len(self._frames)
            self._taken = 0
            return SpeechStarted()
        goes_on = self._speech_end == len(self._frames) - 1 and self._voiced[-1]
        if goes_on or self._likely_run:
            self._speech_end = len(self._frames)
        paused = self._end_frames is not None and len(self._frames) - self._speech_end >= self._end_frames
        return self._close() if paused or len(self._frames) >= self._max_frames else None

    def _speech_probability(self, frame: Samples) -> float:
        frame = frame - frame.mean()  # A cheap microphone's offset would pass for loudness.
        self._peak = max(self._peak * _PEAK_DECAY, float(np.abs(frame).max()), _TARGET_PEAK / _MAX_GAIN)
        return self._detector.speech_probability(frame * (_TARGET_PEAK / self._peak))

    def _drop(self, end: int) -> None:
        del self._frames[:end], self._voiced[:end]

    def _close(self) -> Utterance | None:
        if self._speech_end is None:
            return None
        frames = np.stack(self._frames[: self._speech_end + _TAIL_FRAMES])
        levels = frames.std(axis=1)
        first_loud = int(np.argmax(levels >= _LOUD_SHARE * levels.max()))
        start = max(0, min(self._speech_start, first_loud) - _LEAD_FRAMES)
        audio = Audio(frames[start:].ravel(), SPEECH_RATE_HZ)
        utterance = Utterance(audio, tuple(self._voiced[start : self._speech_end]))
        self._drop(self._speech_end)
        self._speech_end = None
        return utterance


def find_speech(audio: Audio) -> Utterance | None:
    """The speech in a whole clip, from first to last, or as much as the length limit allows."""
    endpointer = Endpointer(end_silence_s=None)
    utterances = [event for event in endpointer.feed(audio) if isinstance(event, Utterance)]
    return utterances[0] if utterances else endpointer.flush()
