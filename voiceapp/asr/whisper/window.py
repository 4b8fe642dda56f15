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
_STAND_INS = 24
_NEAR_FRAMES = 8  # Stand-ins lie close together over about this many frames, and then ever further apart.
_EMPHASIS = 0.5  # Each counts as this power of the number of frames that it stands for.


class Window(NamedTuple):
    """The encoder's inputs. All but `mel` have one value for each frame that it works on."""

    mel: NDArray[np.float32]
    frames: NDArray[np.int64]  # Which frame of `mel`, after the convolutions.
    places: NDArray[np.int64]  # Where in the window it stands.
    emphasis: NDArray[np.float32]


def window_of(samples: Samples) -> Window:
    samples = samples[: (_WINDOW_FRAMES - _FADING_FRAMES) * _FRAME_SAMPLES]
    heard = len(samples) // _FRAME_SAMPLES + _FADING_FRAMES
    spread = np.geomspace(_NEAR_FRAMES, _NEAR_FRAMES + _WINDOW_FRAMES - heard, _STAND_INS + 1)
    edges = np.unique(np.r_[:heard, heard + np.rint(spread).astype(np.int64) - _NEAR_FRAMES])
    places = (edges[:-1] + edges[1:]) // 2
    mel = log_mel(np.pad(samples, (0, 2 * _FADING_FRAMES * _FRAME_SAMPLES)))
    emphasis = (_EMPHASIS * np.log(np.diff(edges))).astype(np.float32)
    return Window(mel[None], np.minimum(places, heard), places, emphasis)
