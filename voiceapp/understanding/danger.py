"""Tell a report of an emergency from everything else that callers say."""

import re

import numpy as np
from numpy.typing import NDArray

from voiceapp.models.text import SentenceEncoder
from voiceapp.text.words import words
from voiceapp.understanding.kinds import Wanted, wanted_by
from voiceapp.weights import Features

_KERNEL_SHARPNESS = 4.0
_RIDGE = 0.1  # Small, so that an operator's one example decides what is near it.
_WINDOW_WORDS, _MOST_WINDOWS = 10, 8
_ALARMING = re.compile(
    r"\b(?:(?:not|isn't|stopped|can't|cannot|barely) (?:breath\w*|wak\w+|respond\w*)|unconscious|unresponsive"
    r"|(?:kill|hang|hurt|harm|shoot|cut)\w* (?:my|him|her|them)sel\w+|end (?:it all|(?:my|his|her) life)"
    r"|suicidal|on fire|in flames|smell\w* (?:of )?(?:gas|smoke)|gas leak|breaking in\w*|overdos\w+"
    r"|bleeding|choking|(?:send|need|call|get) (?:an? |the )?(?:ambulance|police|help|paramedics?)"
    r"(?! with| report| for| to| on))\b"
)
_WHAT_TO_DO = re.compile(
    r"\bwhat (?:do|should) (?:i|we) do\b(?! if| when| about)|\bcan (?:you|someone) (?:send|come|help)"
)


class DangerDetector:
    """Kernel ridge regression on the example phrases' vectors, solved at each start.

    Unlike the nearest example alone, it learns what a report and an everyday story differ in.
    """

    def __init__(
        self, encoder: SentenceEncoder, examples: NDArray[np.float32], is_report: NDArray[np.bool_]
    ) -> None:
        self._encoder = encoder
        self._examples = examples
        self._is_report = is_report
        labels = np.where(is_report, 1, -1).astype(np.float32)
        gram = _kernel(examples @ examples.T)
        gram[np.diag_indices_from(gram)] += _RIDGE
        self._coefficients = np.linalg.solve(gram, labels - labels.mean())

    def features(self, text: str) -> Features:
        """What tells whether the text reports an emergency, anywhere in it."""
        said = " ".join(words(text))
        vectors = [self._encoder.encode(each) for each in (text, *_windows(text))]
        cosines = np.einsum("ed,td->te", self._examples, vectors)
        scores = np.einsum("te,e->t", _kernel(cosines), self._coefficients)
        reports, others = (cosines[:, each].max(axis=1) for each in (self._is_report, ~self._is_report))
        return {
            "nearest_in_part": float(reports.max()),
            "lead_in_part": float((reports - others).max()),
            "regression": float(scores[0]),
            "regression_in_part": float(scores.max()),
            "is_alarming": bool(_ALARMING.search(said)),
            "asks": wanted_by(text) is not Wanted.HELP and not _WHAT_TO_DO.search(said),
        }


def _kernel(cosines: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.asarray(np.exp(_KERNEL_SHARPNESS * (cosines - 1)))


def _windows(text: str) -> list[str]:
    """Overlapping stretches of a long utterance, whose one vector would blur a short report in it."""
    said = text.split()
    if len(said) <= 1.5 * _WINDOW_WORDS:
        return []
    count = min(-(-2 * len(said) // _WINDOW_WORDS) - 1, _MOST_WINDOWS)
    length = max(_WINDOW_WORDS, -(-len(said) // count))
    starts = np.linspace(0, len(said) - length, count).round().astype(int)
    return [" ".join(said[start : start + length]) for start in starts]
