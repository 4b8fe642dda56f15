"""Fit linear models over named features, by maximum likelihood with a Gaussian prior."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from voiceapp.weights import Features

# Document fitness gains nothing on typed questions, which are all that is fitted on. It is kept at a
# small weight because it alone brings in the terms that were selected from the n-best list.
_LEAST = {"fitness": 0.1, "fitness_for_topic": 0.0}
_FIRMNESS = 5.0  # A weight that other questions have already settled is this much harder to move.


class Options(NamedTuple):
    """One choice among several things, of which any that are `right` would do."""

    features: Sequence[Features]
    right: Sequence[bool]
    weight: float = 1.0


def either_or(features: Features, label: bool, weight: float) -> Options:
    """Logistic regression is a choice between the features and nothing."""
    return Options([features | {"bias": 1.0}, {}], [label, not label], weight)


def fit(choices: Sequence[Options], penalty: float, prior: Mapping[str, float] = {}) -> Features:
    """The weights near `prior` under which a softmax gives the most to what is right."""
    choices = [each for each in choices if any(each.right) and not all(each.right)]
    names = list(dict.fromkeys(name for each in choices for features in each.features for name in features))
    x = np.array(
        [[features.get(name, 0.0) for name in names] for each in choices for features in each.features], float
    )
    right = np.concatenate([each.right for each in choices])
    group = np.repeat(np.arange(len(choices)), [len(each.right) for each in choices])
    weights = np.array([each.weight for each in choices])
    # The prior treats features alike, by their spread where they apply.
    scale = np.array([column[column != 0].std() if len(set(column)) > 2 else 1.0 for column in x.T])
    x /= scale
    mean = np.array([prior.get(name, 0.0) for name in names]) * scale
    pull = penalty * np.array([_FIRMNESS if name in prior else 1.0 for name in names])

    def loss(w: np.ndarray) -> tuple[float, np.ndarray]:
        scores = x @ w
        odds = np.exp(scores - np.maximum.reduceat(scores, np.flatnonzero(np.diff(group, prepend=-1)))[group])
        total, good = np.bincount(group, odds), np.bincount(group, odds * right) + 1e-300
        slope = weights[group] * odds * (1 / total[group] - right / good[group])
        away = w - mean
        return float(weights @ np.log(total / good) + pull * away @ away / 2), slope @ x + pull * away

    bounds = [
        (_LEAST[name] * spread if name in _LEAST else None, None)
        for name, spread in zip(names, scale, strict=True)
    ]
    found = minimize(loss, mean, jac=True, method="L-BFGS-B", bounds=bounds).x / scale
    fitted = {name: round(float(weight), 3) for name, weight in zip(names, found, strict=True)}
    return {**prior, **{name: weight for name, weight in fitted.items() if weight}}
