"""Join what was recognised in the parts of one request, which the caller spoke with pauses between."""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import product

from voiceapp.asr.recognizer import Hypothesis, accepted
from voiceapp.text.words import words

_MOST_HYPOTHESES = 5
_SENTENCE_CAPITAL = re.compile(r"^(?!I\b)[A-Z](?![A-Z\d])")


def holds_words(nbest: Sequence[Hypothesis]) -> bool:
    return accepted(nbest) and bool(words(nbest[0].text))


def joined(parts: Sequence[Sequence[Hypothesis]]) -> Sequence[Hypothesis]:
    """One n-best list for all the parts. A part without words, such as a cough, is left out."""
    worded = [part for part in parts if holds_words(part)]
    return reduce(_followed_by, worded) if worded else parts[-1]


def _followed_by(first: Sequence[Hypothesis], second: Sequence[Hypothesis]) -> list[Hypothesis]:
    pairs = sorted(product(first, second), key=lambda pair: -pair[0].confidence * pair[1].confidence)
    pairs = pairs[:_MOST_HYPOTHESES]
    # A product would shrink with every part, though a long request is no more doubtful than a short one.
    confidence = max(sum(each.confidence for each in part) for part in (first, second))
    scale = confidence / sum(one.confidence * other.confidence for one, other in pairs)
    return [
        Hypothesis(f"{one.text} {_in_mid_sentence(other.text)}", scale * one.confidence * other.confidence)
        for one, other in pairs
    ]


def _in_mid_sentence(text: str) -> str:
    return _SENTENCE_CAPITAL.sub(lambda capital: capital[0].lower(), text)
