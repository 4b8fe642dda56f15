"""Read passages with the cross-encoder: how well each answers, and with which sentence."""

from dataclasses import dataclass

from voiceapp.index.index import Index
from voiceapp.models.text import CrossEncoder
from voiceapp.search.passages import best_first, excerpt, sentence_scores
from voiceapp.search.query import Query
from voiceapp.search.ranker import Candidate

UNRELATED = -11.0  # The cross-encoder's lowest score.

# It is the dearest ranker, so it reads only the best sentences of the close candidates.
_ALWAYS_READ = 2
_CLOSE_MARGIN = 6.0
_READ_WORDS = 75
_READ_SENTENCES = 4
_UNREAD_PENALTY = 2  # Below the worst that was read.
_SENTENCE_WEIGHT = 8.0
_SAME_QUESTION = 0.6  # The cosine above which a title asks what the caller asks.


@dataclass(frozen=True)
class Reading:
    candidate: Candidate
    logit: float


@dataclass(frozen=True)
class Reader:
    index: Index
    model: CrossEncoder
    most_passages: int

    def read(self, query: Query, candidates: list[Candidate]) -> list[Reading]:
        """A reading for each of `candidates`, which come best first. Those far behind get an estimate."""
        close = [
            Reading(candidate, self._read_passage(query, candidate.passage))
            for place, candidate in enumerate(candidates[: self.most_passages])
            if place < _ALWAYS_READ or candidate.score > candidates[0].score - _CLOSE_MARGIN
        ]
        worst = min((reading.logit for reading in close), default=UNRELATED)
        estimate = max(worst - _UNREAD_PENALTY, UNRELATED)
        return close + [Reading(candidate, estimate) for candidate in candidates[len(close) :]]

    def sentence_order(self, query: Query, passage: int, carefully: bool) -> list[int]:
        """The numbers of a passage's sentences, the one that answers first."""
        title, sentences = self.index.title_of(passage), self.index.texts.sentences_of(passage)
        same_question = "?" in title and self.index.vectors.titles[passage] @ query.vector > _SAME_QUESTION
        if same_question or query.asks_only_about(title):
            return list(range(len(sentences)))  # The author's own opening is the answer.
        scores = _SENTENCE_WEIGHT * sentence_scores(query, self.index, passage)
        order = best_first(scores)
        if carefully and len(order) > 1 and not query.earlier:
            count = min(_READ_SENTENCES, self.most_passages - 1)
            order[:count] = sorted(
                order[:count],
                key=lambda number: -scores[number] - self._logit(query, passage, sentences[number]),
            )
        return order

    def _read_passage(self, query: Query, passage: int) -> float:
        order = best_first(sentence_scores(query, self.index, passage))
        return self._logit(
            query, passage, excerpt(self.index.texts.sentences_of(passage), order, _READ_WORDS)
        )

    def _logit(self, query: Query, passage: int, text: str) -> float:
        return self.model.relevance(query.full_text, f"{self.index.title_of(passage)}. {text}")
