"""A question, in each form that the rankers read."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.index.index import Index
from voiceapp.index.lexical import View
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.selection import select_terms
from voiceapp.text.stems import QUESTION_WORDS, content_stems
from voiceapp.text.words import words
from voiceapp.understanding.acts import Question

_LIGHT_VERBS = frozenset(("need", "get", "want"))
# An FAQ is ranked mostly by vectors, which one misheard word throws off. Articles gain nothing from more.
_ENCODED_HYPOTHESES, _QUESTION_ENCODED_HYPOTHESES = 1, 5


@dataclass(frozen=True, eq=False)
class Query:
    question: Question
    terms: dict[str, int]  # The selected search terms and their fitness values.
    vector: NDArray[np.float32]
    earlier: "Query | None" = None  # What a follow-up follows.

    @classmethod
    def of(cls, question: Question, index: Index, encoder: SentenceEncoder) -> "Query":
        encoded = round(index.by_question_share(_ENCODED_HYPOTHESES, _QUESTION_ENCODED_HYPOTHESES))
        total = np.sum(
            [each.confidence * encoder.encode(each.text) for each in question.contents[:encoded]], axis=0
        )
        return cls(
            question,
            select_terms([(each.text, each.confidence) for each in question.contents]),
            np.asarray(total / np.linalg.norm(total), np.float32),
            cls.of(Question.about(question.earlier), index, encoder) if question.earlier else None,
        )

    @property
    def text(self) -> str:
        return self.question.text

    def asks_only_about(self, title: str) -> bool:
        """As "fence permits" and "do I need a fence permit" do, unlike "how much is a fence permit"."""
        asked = set(content_stems(self.text)) - _LIGHT_VERBS
        general = not self.earlier and QUESTION_WORDS.isdisjoint(words(self.text))
        return general and bool(asked) and asked <= set(content_stems(title))

    def keys(self, view: View) -> dict[int, float]:
        """Each key with the probability that it was said."""
        total = sum(hypothesis.confidence for hypothesis in self.question.contents)
        keys: dict[int, float] = defaultdict(float)
        for hypothesis in self.question.contents:
            for key in set(view(hypothesis.text).tolist()):
                keys[key] += hypothesis.confidence / total
        return keys
