"""The protocols that every recognition engine implements, and the n-best list that it returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.grammar.walk import Grammar


@dataclass(frozen=True)
class Hypothesis:
    """One transcript of an n-best list. The confidences of a list add up to at most 1."""

    text: str
    confidence: float


def accepted(nbest: Sequence[Hypothesis]) -> bool:
    """Whether the speech is likelier to be on the list than off it."""
    return sum(hypothesis.confidence for hypothesis in nbest) >= 0.5


def is_doubtful(nbest: Sequence[Hypothesis]) -> bool:
    """Whether it may be a near miss, as "building" is of "billing", which the caller should confirm."""
    return sum(hypothesis.confidence for hypothesis in nbest) < 0.9


def rounded(nbest: Sequence[Hypothesis]) -> tuple[Hypothesis, ...]:
    return tuple(Hypothesis(each.text, round(each.confidence, 4)) for each in nbest)


class Decoder(Protocol):
    """The recognition of one utterance. Its methods are called one at a time, from any thread."""

    def feed(self, samples: Samples) -> None:
        """Take the next audio, at 16 kHz, while the caller speaks."""

    def finish(self, utterance: Utterance) -> list[Hypothesis]:
        """The n-best list, best first. What was fed may lack the end of `utterance`, or all of it.

        Speech outside a strict grammar gives low confidences, or nothing.
        """

    def again(self, grammar: Grammar) -> list[Hypothesis]:
        """A second pass over the finished utterance, under another grammar."""


class AsrEngine(Protocol):
    """A loaded recogniser. It is shared by all calls, and safe to use from several threads."""

    streams: bool  # Whether its decoders make use of `feed`.
    has_lexicon: bool  # Whether it knows a fixed list of words, so that `unknown_words` is worth reporting.

    def listen(self, grammar: Grammar | None) -> Decoder: ...

    def unknown_words(self, words: Iterable[str]) -> set[str]:
        """Those of `words` that this engine can never recognise."""
