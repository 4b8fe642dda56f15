"""Find where utterances start and end. There is no clock here: time is counted in samples."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Framer, Resampler, Samples
from voiceapp.audio.pitch import is_pitched
from voiceapp.audio.vad import FRAME_SAMPLES, VoiceDetector

MAX_UTTERANCE_S = 28  # Whisper hears 30 s at most.

_FRAME_S = FRAME_SAMPLES / SPEECH_RATE_HZ
_LEAD_FRAMES = round(0.4 / _FRAME_S)
_BATCH_FRAMES = 64  # Bounds the memory that a long recording takes.
_PAUSE_FRAMES = 4
_PITCHED_FRAMES = 3
_TAIL_FRAMES = round(0.3 / _FRAME_S)
# In noise Silero can miss a whole first word, so the lead reaches further back for anything loud.
_MAX_LEAD_FRAMES = round(1.0 / _FRAME_S)
_ONE_WORD_S, _ADDED_LEAD_S = 1.0, 0.3
_LOUD_SHARE = 0.3  # Of the level of the loudest frame so far.

# Speech starts on a run of likely frames, and goes on through less likely ones.
_START_PROBABILITY = 0.5
_START_FRAMES = 2  # A quick "six" has no more.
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

    @property
    def longest_pause_s(self) -> float:
        spoken = [at for at, is_voiced in enumerate(self.voiced) if is_voiced]
        return max((later - at - 1 for at, later in pairwise(spoken)), default=0) * _FRAME_S

    def speech_before_s(self, position_s: float) -> float:
        """How much of the audio up to a position is speech."""
        return sum(self.voiced[: round(position_s / _FRAME_S)]) * _FRAME_S

    def after(self, earlier: "Utterance") -> "Utterance":
        """What has been added since the pause at which this utterance was `earlier`."""
        pause = len(earlier.voiced)
        onset = next((at for at in range(pause, len(self.voiced)) if self.voiced[at]), pause)
        start = max(pause, onset - _LEAD_FRAMES)
        return Utterance(
            Audio(self.audio.samples[start * FRAME_SAMPLES :], SPEECH_RATE_HZ), self.voiced[start:]
        )


@dataclass(frozen=True)
class Paused:
    """The caller may have finished. Either `Resumed` follows, or this is the utterance."""

    utterance: Utterance


@dataclass(frozen=True)
class Resumed:
    """The caller has gone on speaking after a `Paused`."""


EndpointEvent = SpeechStarted | Paused | Resumed | Utterance


class Endpointer:
    """Split one caller's stream into utterances. The result does not depend on the sizes of the pieces fed.

    With `end_silence_s=None` (push-to-talk), only `flush`, `drop` or the length limit ends an utterance.
    """

    def __init__(
        self,
        end_silence_s: float | None = 0.7,
        max_utterance_s: float = MAX_UTTERANCE_S,
        report_pauses: bool = False,
    ) -> None:
        self._report_pauses = report_pauses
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
        self._pitched_frames = self._speech_start = 0
        self._speech_end: int | None = None  # A position in `_frames`; None between utterances.

    @property
    def in_speech(self) -> bool:
        """Whether an utterance has started and not yet ended."""
        return self._speech_end is not None

    @property
    def pitched(self) -> bool:
        """Whether the utterance under way has had a vowel in it, which a cough or a clatter has not."""
        return self._pitched_frames >= _PITCHED_FRAMES

    @property
    def speech_s(self) -> float:
        """How long the utterance under way has lasted, up to its last speech."""
        return 0.0 if self._speech_end is None else (self._speech_end - self._speech_start) * _FRAME_S

    @property
    def silence_s(self) -> float:
        """How long the utterance under way has been paused."""
        return 0.0 if self._speech_end is None else (len(self._frames) - self._speech_end) * _FRAME_S

    def feed(self, audio: Audio) -> list[EndpointEvent]:
        if self._resampler is None:
            self._resampler = Resampler(audio.sample_rate_hz, SPEECH_RATE_HZ)
        elif self._resampler.from_rate_hz != audio.sample_rate_hz:
            raise ValueError("The sample rate changed within a turn; flush first.")
        return list(self._events(self._resampler.feed(audio.samples)))

    def take_speech(self) -> Samples:
        """The current utterance's audio since the last call, for an engine that streams."""
        frames, self._taken = self._frames[self._taken :], len(self._frames)
        return np.concatenate([np.empty(0, np.float32), *frames])

    def rewind(self) -> None:
        """Have `take_speech` begin again from the utterance's start."""
        self._taken = 0

    def drop(self) -> None:
        """End any utterance under way, without reporting it."""
        if self._speech_end is not None:
            self._forget(self._speech_end)
            self._speech_end, self._pitched_frames = None, 0

    def flush(self) -> Utterance | None:
        """Close the turn now, and start afresh."""
        if self._resampler is None:
            return None
        # The detector lags, so a word that ends with the turn shows only in the silence after it.
        rest = np.concatenate([self._resampler.flush(), np.zeros(_TAIL_FRAMES * FRAME_SAMPLES, np.float32)])
        utterances = (event for event in self._events(rest) if isinstance(event, Utterance))
        utterance = next(utterances, None) or self._close()
        self._reset()
        return utterance

    def _events(self, samples: Samples) -> Iterator[EndpointEvent]:
        frames = self._framer.feed(samples)
        for first in range(0, len(frames), _BATCH_FRAMES):
            batch = frames[first : first + _BATCH_FRAMES]
            probabilities = self._detector.speech_probabilities([self._raised(frame) for frame in batch])
            yield from filter(None, map(self._step, batch, probabilities))

    def _step(self, frame: Samples, probability: float) -> EndpointEvent | None:
        self._frames.append(frame)
        self._voiced.append(probability >= _CONTINUE_PROBABILITY)
        self._likely_run = self._likely_run + 1 if probability >= _START_PROBABILITY else 0
        if self._speech_end is None:
            self._forget(-(_MAX_LEAD_FRAMES + _START_FRAMES))
            return self._begin() if self._likely_run >= _START_FRAMES else None
        was_paused = self._report_pauses and len(self._frames) - self._speech_end > _PAUSE_FRAMES
        goes_on = self._speech_end == len(self._frames) - 1 and self._voiced[-1]
        if goes_on or self._likely_run > was_paused:  # One stray frame does not end a pause.
            self._speech_end = len(self._frames)
            if not self.pitched:
                self._pitched_frames += is_pitched(frame)
        silent_frames = len(self._frames) - self._speech_end
        if silent_frames == self._end_frames or len(self._frames) >= self._max_frames:
            return self._close()
        if self._report_pauses and silent_frames == _PAUSE_FRAMES:
            return Paused(self._so_far(self._speech_end))
        return Resumed() if was_paused and not silent_frames else None

    def _begin(self) -> SpeechStarted:
        levels = np.stack(self._frames).std(axis=1)
        first_loud = int(np.argmax(levels >= _LOUD_SHARE * levels.max()))
        self._forget(max(0, min(len(self._frames) - _START_FRAMES, first_loud) - _LEAD_FRAMES))
        self._speech_end, self._taken = len(self._frames), 0
        self._speech_start = self._speech_end - _START_FRAMES
        self._pitched_frames = sum(map(is_pitched, self._frames[-_START_FRAMES:]))
        return SpeechStarted()

    def _raised(self, frame: Samples) -> Samples:
        frame = frame - frame.sum() / len(frame)  # A cheap microphone's offset would pass for loudness.
        self._peak = max(self._peak * _PEAK_DECAY, float(np.abs(frame).max()), _TARGET_PEAK / _MAX_GAIN)
        return np.asarray(frame * (_TARGET_PEAK / self._peak))

    def _forget(self, end: int) -> None:
        del self._frames[:end], self._voiced[:end]

    def _so_far(self, speech_end: int) -> Utterance:
        samples = np.concatenate(self._frames[: speech_end + _TAIL_FRAMES])
        return Utterance(Audio(samples, SPEECH_RATE_HZ), tuple(self._voiced[:speech_end]))

    def _close(self) -> Utterance | None:
        utterance = None if self._speech_end is None else self._so_far(self._speech_end)
        self.drop()
        return utterance


def _is_lone_word(audio: Audio) -> bool:
    if len(audio.samples) >= _ONE_WORD_S * audio.sample_rate_hz:
        return False
    frames = Framer(FRAME_SAMPLES).feed(audio.resampled(SPEECH_RATE_HZ).samples)
    return sum(map(is_pitched, frames)) >= _PITCHED_FRAMES  # After silence, a clatter can pass for speech.


def find_speech(audio: Audio) -> Utterance | None:
    """The speech in a whole clip, from first to last, or as much as the length limit allows."""
    if _is_lone_word(audio):
        # Silero and Whisper both miss the start of a word that has no silence before it.
        lead = round(_ADDED_LEAD_S * audio.sample_rate_hz)
        audio = Audio(np.pad(audio.samples, (lead, 0)), audio.sample_rate_hz)
    endpointer = Endpointer(end_silence_s=None)
    utterances = [event for event in endpointer.feed(audio) if isinstance(event, Utterance)]
    return utterances[0] if utterances else endpointer.flush()
