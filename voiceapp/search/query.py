"""A query, in each form that the rankers read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.index.lexical import View
from voiceapp.recognition.recognizer import Hypothesis
from voiceapp.text.stems import QUESTION_OPENERS, content_stems
from voiceapp.text.words import words

_LONGEST_TOPIC = 3  # Content words.


@dataclass(frozen=True, eq=False)
class Query:
    nbest: Sequence[Hypothesis]  # What each hypothesis asks about, without the phrase that carried it.
    terms: dict[str, int]  # The selected search terms and their fitness values.
    vector: NDArray[np.float32]

    @property
    def text(self) -> str:
        return self.nbest[0].text

    @property
    def is_topic(self) -> bool:
        """Whether it only names a subject, as "airport parking" does, and asks nothing about it."""
        asks = not QUESTION_OPENERS.isdisjoint(words(self.text))
        return not asks and 0 < len(content_stems(self.text)) <= _LONGEST_TOPIC

    def keys(self, view: View) -> dict[int, float]:
        """Each key with the probability that it was said."""
        total = sum(hypothesis.confidence for hypothesis in self.nbest)
        keys: dict[int, float] = defaultdict(float)
        for hypothesis in self.nbest:
            for key in set(view(hypothesis.text).tolist()):
                keys[key] += hypothesis.confidence / total
        return keys
