"""A question, in each form that the rankers read."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.selection import select_terms
from voiceapp.text.stems import content_words
from voiceapp.text.weekdays import MENTION, weekdays
from voiceapp.understanding.acts import Question

# An FAQ is ranked mostly by vectors, which one misheard word throws off. Articles gain nothing from more.
_FURTHER_HYPOTHESES_IN_FAQ = 4
_DAY_WEIGHT = 0.3  # A page that says "Monday through Thursday" has Wednesday's hours without the word.


@dataclass(frozen=True, eq=False)
class Query:
    question: Question
    terms: dict[str, int]  # The selected search terms and their fitness values.
    vector: NDArray[np.float32]
    content_vector: NDArray[np.float32]  # Of the content words alone, since a story's manner blurs `vector`.
    own_vector: NDArray[np.float32]  # Without the topic that was filled in, which every line of its page has.
    stems: dict[int, float]  # The key of each stem, with the probability that it was said.
    rarity: dict[int, float]  # That probability times the stem's inverse document frequency.

    @classmethod
    def of(cls, question: Question, index: Index, encoder: SentenceEncoder) -> "Query":
        encoded = question.contents[: 1 + round(index.faq_share * _FURTHER_HYPOTHESES_IN_FAQ)]
        total = np.sum([each.confidence * encoder.encode(each.text) for each in encoded], axis=0)
        stems = _keys(question, lexical.stems)
        return cls(
            question,
            select_terms([(each.text, each.confidence) for each in question.contents]),
            np.asarray(total / np.linalg.norm(total), np.float32),
            encoder.encode(_content_of(question.text)),
            encoder.encode(question.own_words or question.text),
            stems,
            lexical.rarity(index.stems, stems, len(index)),
        )

    @property
    def text(self) -> str:
        return self.question.text

    def keys(self, view: lexical.View) -> dict[int, float]:
        return self.stems if view is lexical.stems else _keys(self.question, view)

    def share_held(self, held: Collection[int], given: Collection[int] = ()) -> float:
        """How much of the query is among the stems `held`, by rarity. Those `given` count for nothing."""
        asked = {key: weight for key, weight in self.rarity.items() if key not in given}
        return sum(weight for key, weight in asked.items() if key in held) / (sum(asked.values()) or 1.0)


def _keys(question: Question, view: lexical.View) -> dict[int, float]:
    """Each key with the probability that it was said."""
    total = sum(hypothesis.confidence for hypothesis in question.contents)
    keys: dict[int, float] = defaultdict(float)
    for hypothesis in question.contents:
        said = set(view(hypothesis.text).tolist())
        of_days = (
            said - set(view(MENTION.sub("", hypothesis.text)).tolist()) if weekdays(hypothesis.text) else ()
        )
        for key in said:
            keys[key] += hypothesis.confidence / total * (_DAY_WEIGHT if key in of_days else 1)
    return dict(keys)


def _content_of(text: str) -> str:
    """A weekday picks the hours on a page, and says little of which page."""
    return " ".join(word for word in content_words(text) if not weekdays(word)) or text
