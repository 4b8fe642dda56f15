"""Rescore the best passages with the cross-encoder."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from voiceapp.index.index import Index
from voiceapp.models.text import CrossEncoder
from voiceapp.search.passages import best_first, excerpt
from voiceapp.search.query import Query
from voiceapp.search.ranker import Candidate
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_words, stem
from voiceapp.weights import score, times

_UNRELATED = -11.0  # The cross-encoder's lowest score.

# It is the dearest ranker, so it reads only the best sentences of the close candidates.
_ALWAYS_READ = 2
_CLOSE_MARGIN = 3.5
_READ_WORDS = 75
_UNREAD_PENALTY = 2  # Below the worst that was read.
_MOST_PASSAGES_OF_A_NAME = 30


@dataclass(frozen=True)
class Reranker:
    index: Index
    model: CrossEncoder
    most_passages: int

    def rerank(self, query: Query, candidates: list[Candidate]) -> list[Candidate]:
        """Score `candidates` again, which come best first. Those far behind get an estimated logit."""
        logits = [
            self._passage_logit(query, candidate.passage)
            for place, candidate in enumerate(candidates[: self.most_passages])
            if place < _ALWAYS_READ or candidate.score > candidates[0].score - _CLOSE_MARGIN
        ]
        estimate = max(min(logits, default=_UNRELATED) - _UNREAD_PENALTY, _UNRELATED)
        logits += [estimate] * (len(candidates) - len(logits))
        named = set(self._documents_named(query))
        rescored = []
        for candidate, logit in zip(candidates, logits, strict=True):
            both = {"rank": candidate.score, "logit": logit}
            features = {
                **both,
                # The cross-encoder knows questions and their answers, not paraphrases or stories.
                **times("in_faq", self.index.faq_share, **both),
                **times("for_help", query.question.wants_help, **both),
                "named": int(self.index.texts.documents[candidate.passage]) in named,
                "on_subject": candidate.features.get("subject", 0.0),
            }
            rescored.append(
                candidate._replace(score=score("rerank", features), features=candidate.features | features)
            )
        return sorted(rescored, key=lambda candidate: -candidate.score)

    def _passage_logit(self, query: Query, passage: int) -> float:
        text = excerpt(
            self.index.texts.sentences_of(passage), best_first(query, self.index, passage), _READ_WORDS
        )
        return self.model.relevance(query.text, f"{self.index.title_of(passage)}. {text}")

    def _documents_named(self, query: Query) -> Iterator[int]:
        """Each document that is the only one to have a code, number or name of the query."""
        texts = self.index.texts
        for word in content_words(query.text):
            passages = self.index.stems.rows_of(key_of(stem(word)))
            if len(word) < 2 or not 0 < len(passages) <= _MOST_PASSAGES_OF_A_NAME:
                continue
            first, *others = set(texts.documents[passages].tolist())
            written = " ".join(texts.sentences_of(passages[0]))
            is_name = re.search(rf"[a-z,] {re.escape(word.title())}\b", written)
            if not others and (is_name or not word.isalpha()):
                yield first
