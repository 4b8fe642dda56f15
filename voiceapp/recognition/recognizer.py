"""What every engine offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from voiceapp.audio.endpointer import Utterance
from voiceapp.grammar.walk import Grammar


@dataclass(frozen=True)
class Hypothesis:
    """What may have been said. The confidences of an n-best list add up to at most 1."""

    text: str
    confidence: float


def accepted(nbest: Sequence[Hypothesis]) -> bool:
    """Whether the speech is likelier to be on the list than off it."""
    return sum(hypothesis.confidence for hypothesis in nbest) >= 0.5


class Decoder(Protocol):
    """One utterance, which can be decoded under one grammar after another."""

    def decode(self, grammar: Grammar | None) -> list[Hypothesis]:
        """The n-best list, best first. Speech outside a strict grammar gives low confidences, or nothing."""


class Recognizer(Protocol):
    """Shared by all calls, and safe to use from several threads."""

    def listen(self, utterance: Utterance) -> Decoder: ...
