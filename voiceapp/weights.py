"""The fitted weights and the thresholds of search and answers, which all stand in weights.toml."""

import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

PATH = Path(__file__).with_suffix(".toml")

Features = dict[str, float]

# Each table is a linear model, with a weight for each feature. benchmarks/fit.py refits them.
WEIGHTS: dict[str, Features] = tomllib.loads(PATH.read_text(encoding="utf-8"))
THRESHOLDS = WEIGHTS["thresholds"]


def variant(model: str, on_subject: bool) -> str:
    """A question about the page under discussion is short and leans on it, so it has weights of its own."""
    return f"{model}_on_subject" if on_subject else model


def score(model: str, features: Mapping[str, Any]) -> Any:
    """The weighted sum of features, which may be numbers or arrays."""
    weights = WEIGHTS[model]
    return weights.get("bias", 0.0) + sum(weights.get(name, 0.0) * value for name, value in features.items())


def probability(model: str, features: Features) -> float:
    return 0.5 + 0.5 * math.tanh(score(model, features) / 2)


def times(condition: str, degree: float, **features: Any) -> dict[str, Any]:
    """Interaction terms, which let features weigh differently as far as a condition holds."""
    return {f"{name}_{condition}": degree * value for name, value in features.items()}
