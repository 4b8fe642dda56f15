"""Rescore the best passages with the cross-encoder."""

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
_UNREAD_PENALTY = 2  # Below the worst that was read.


@dataclass(frozen=True)
class Rescored:
    candidate: Candidate
    logit: float


@dataclass(frozen=True)
class Reranker:
    index: Index
    model: CrossEncoder
    most_passages: int

    def rescore(self, query: Query, candidates: list[Candidate]) -> list[Rescored]:
        """A logit for each of `candidates`, which come best first. Those far behind get an estimate."""
        close = [
            Rescored(candidate, self._passage_logit(query, candidate.passage))
            for place, candidate in enumerate(candidates[: self.most_passages])
            if place < _ALWAYS_READ or candidate.score > candidates[0].score - _CLOSE_MARGIN
        ]
        worst = min((each.logit for each in close), default=UNRELATED)
        estimate = max(worst - _UNREAD_PENALTY, UNRELATED)
        return close + [Rescored(candidate, estimate) for candidate in candidates[len(close) :]]

    def logit(self, query: Query, passage: int, text: str) -> float:
        """How well `text`, which is part of `passage`, answers the query."""
        return self.model.relevance(query.question.full_text, f"{self.index.title_of(passage)}. {text}")

    def _passage_logit(self, query: Query, passage: int) -> float:
        order = best_first(sentence_scores(query, self.index, passage))
        return self.logit(query, passage, excerpt(self.index.texts.sentences_of(passage), order, _READ_WORDS))
