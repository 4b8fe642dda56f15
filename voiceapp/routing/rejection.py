"""Decide when to reject a request instead of routing it, calibrated on held-out examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voiceapp.routing.classifier import Classifier
from voiceapp.routing.features import Evidence

_CONTENDERS = 3
_NEIGHBOURS = 3  # With one, a single odd example of a route would decide.
_LIKENESS_IN_RANKING = 0.5  # Enough to settle a close call.
_LIKENESS_WEIGHT = 2.0
_OTHER_WEIGHT = 0.5
_FALSE_REJECTIONS = 0.04  # The share of held-out requests to give up, with nothing to weigh them against.
_FALSE_REJECTION_RANGE = (0.02, 0.05)
_FEWEST_OTHERS = 10
_SHARPNESSES = np.geomspace(1, 12, 20)


class Verdict(NamedTuple):
    margins: NDArray[np.float32]  # Of the routes, without `other`.
    confidence: float
    is_other: bool


def judge(
    classifier: Classifier, route_count: int, request: Evidence, vector: NDArray[np.float32]
) -> Verdict:
    """Rank the routes for a request, and rate the confidence. Any class after the routes is `other`."""
    margins, other = np.split(classifier.margins(request, vector), [route_count])
    is_other = bool(other.size and other[0] > margins.max())
    # A margin only compares the routes. Whether the request is like any of them takes the examples.
    contenders = (-margins).argsort(kind="stable")[:_CONTENDERS]
    nearest = {int(number): classifier.nearest(vector, number, _NEIGHBOURS) for number in contenders}
    ranking = margins.copy()
    ranking[contenders] += [_LIKENESS_IN_RANKING * cosines.mean() for cosines in nearest.values()]
    best = int(contenders[ranking[contenders].argmax()])
    confidence = margins[best] + _LIKENESS_WEIGHT * nearest[best][-1] - _OTHER_WEIGHT * other.max(initial=-1)
    return Verdict(ranking, float(confidence), is_other)


@dataclass(frozen=True)
class Calibration:
    threshold: float  # The least confidence that is routed.
    sharpness: float  # Turns margins into probabilities.

    @classmethod
    def of(cls, verdicts: Sequence[Verdict], classes: Sequence[int]) -> "Calibration":
        """Calibrate on the verdicts for held-out examples, and their true classes."""
        truth = np.array(classes)
        margins = np.array([verdict.margins for verdict in verdicts])
        confidences = np.array([verdict.confidence for verdict in verdicts])
        inside = truth < margins.shape[1]

        def log_likelihood(sharpness: float) -> float:
            shares = _softmax(sharpness * margins[inside])
            return float(np.log(shares[np.arange(len(shares)), truth[inside]]).sum())

        sharpness = float(max(_SHARPNESSES, key=log_likelihood))
        return cls(_threshold(confidences[inside], confidences[~inside]), sharpness)

    def accepts(self, verdict: Verdict) -> bool:
        return verdict.confidence >= self.threshold and not verdict.is_other

    def scores(self, verdict: Verdict) -> NDArray[np.float64]:
        """The probability of each route, if the request is for one of them."""
        return _softmax(self.sharpness * verdict.margins)


def _threshold(inside: NDArray[np.float64], outside: NDArray[np.float64]) -> float:
    if len(outside) < _FEWEST_OTHERS:
        return float(np.quantile(inside, _FALSE_REJECTIONS))
    # Where the two kinds of error are equally common. The bounds keep a few odd examples from deciding.
    thresholds = np.quantile(inside, np.linspace(*_FALSE_REJECTION_RANGE, 31))
    return float(min(thresholds, key=lambda each: abs((inside < each).mean() - (outside >= each).mean())))


def _softmax(logits: NDArray[np.float32]) -> NDArray[np.float64]:
    shares = np.exp(logits - logits.max(axis=-1, keepdims=True), dtype=np.float64)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))
