"""A query, in each form that the rankers read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.parser import Phrase
from voiceapp.index.lexical import View
from voiceapp.text.stems import QUESTION_WORDS, content_stems, is_question
from voiceapp.text.words import words

_LONGEST_TOPIC = 3  # Content words.
_LIGHT_VERBS = frozenset(("need", "get", "want"))


@dataclass(frozen=True)
class Restriction:
    """Which documents may be given at all."""

    days: range | None = None  # Date ordinals.
    folder: int | None = None
    without: str = ""  # What the caller does not want.


@dataclass(frozen=True, eq=False)
class Query:
    nbest: Sequence[Hypothesis]  # What each hypothesis asks about, without the phrase that carried it.
    terms: dict[str, int]  # The selected search terms and their fitness values.
    vector: NDArray[np.float32]
    restriction: Restriction = Restriction()
    # Topics joined by a connector. With "and", a passage on all of them is better than one on each.
    parts: tuple["Query", ...] = ()
    wants_all_parts: bool = False
    earlier: "Query | None" = None  # What a follow-up follows.
    wants_person: bool = False
    phrases: tuple[Phrase, ...] = ()  # Those of the index's own rules.

    @property
    def text(self) -> str:
        return self.nbest[0].text

    @property
    def full_text(self) -> str:
        return f"{self.earlier.text} {self.text}" if self.earlier else self.text

    @property
    def is_topic(self) -> bool:
        return not self.earlier and is_topic(self.text)

    def asks_only_about(self, title: str) -> bool:
        """As "fence permits" and "do I need a fence permit" do, unlike "how much is a fence permit"."""
        asked = set(content_stems(self.text)) - _LIGHT_VERBS
        general = not self.earlier and QUESTION_WORDS.isdisjoint(words(self.text))
        return general and bool(asked) and asked <= set(content_stems(title))

    def keys(self, view: View) -> dict[int, float]:
        """Each key with the probability that it was said."""
        total = sum(hypothesis.confidence for hypothesis in self.nbest)
        keys: dict[int, float] = defaultdict(float)
        for hypothesis in self.nbest:
            for key in set(view(hypothesis.text).tolist()):
                keys[key] += hypothesis.confidence / total
        return keys


def is_topic(text: str) -> bool:
    """Whether it only names a subject, as "airport parking" does, and asks nothing about it."""
    return not is_question(text) and 0 < len(content_stems(text)) <= _LONGEST_TOPIC
