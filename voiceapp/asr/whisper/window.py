"""Fit an utterance into Whisper's window of 30 s, without paying for the silence that fills it.

Whisper repeats itself unless silence follows the speech. Frames of silence differ only in their place, so
a few of them, each given more attention, can stand for all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voiceapp.asr.whisper.features import log_mel
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Samples

FRAME_S = 0.02

_FRAME_SAMPLES = round(FRAME_S * SPEECH_RATE_HZ)
_WINDOW_FRAMES = 1500
_FADING_FRAMES = 4  # The convolutions carry the audio no further than this past its end.
_KEPT_FRAMES = 20  # Of the silence. With fewer, the smallest model misses that the speech has ended.
_LEAST_WHOLE_FRAMES = 110  # A word or two keep more, or the alignment runs ahead and the last is dropped.
_STAND_INS = 18  # For the rest of it, ever further apart.
# Each counts as this power of the number of frames that it stands for. The alignment heads rest on silence,
# so any less makes them lag behind the speech, and any more makes them run ahead.
_EMPHASIS = 0.75


class Window(NamedTuple):
    """The encoder's inputs. All but `mel` have one value for each frame that it works on."""

    mel: NDArray[np.float32]
    frames: NDArray[np.int64]  # Which frame of `mel`, after the convolutions.
    places: NDArray[np.int64]  # Where in the window it stands.
    emphasis: NDArray[np.float32]


def window_of(samples: Samples) -> Window:
    samples = samples[: _WINDOW_FRAMES * _FRAME_SAMPLES]
    heard = len(samples) // _FRAME_SAMPLES
    kept = max(_KEPT_FRAMES, _LEAST_WHOLE_FRAMES - heard)
    silence = np.geomspace(kept, max(_WINDOW_FRAMES - heard, kept), _STAND_INS + 1)
    edges = np.r_[: heard + kept, heard + np.rint(silence).astype(np.int64)]
    edges = np.unique(np.minimum(edges, _WINDOW_FRAMES))
    places = (edges[:-1] + edges[1:]) // 2
    mel = log_mel(np.pad(samples, (0, 2 * _FADING_FRAMES * _FRAME_SAMPLES)))
    emphasis = (_EMPHASIS * np.log(np.diff(edges))).astype(np.float32)
    return Window(mel[None], np.minimum(places, heard + _FADING_FRAMES), places, emphasis)
