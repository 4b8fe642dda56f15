"""Search an index: rank its passages, rescore the close ones, and make a hit of each document's best."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.folders import newest
from voiceapp.search.query import Query
from voiceapp.search.ranker import rank
from voiceapp.search.reranker import UNRELATED, Reranker, Rescored
from voiceapp.search.subtopics import subtopics
from voiceapp.text.stems import content_stems
from voiceapp.understanding.acts import Question, Restriction

RESULTS = 10

# Each pair is for titles that are no questions, and for titles that all are. The cross-encoder knows
# answers, not paraphrases; and an FAQ holds near-duplicates, so the same lead there is less sure.
_RANK_WEIGHTS, _READ_WEIGHTS = (0.55, 0.42), (0.5, 0.13)

_NEUTRAL_SIMILARITY, _SIMILARITY_WEIGHT = 0.5, 25.0


class Searcher:
    """Shared by all calls."""

    def __init__(self, index: Index, encoder: SentenceEncoder, reranker: Reranker) -> None:
        self.index = index
        self._encoder = encoder
        self._reranker = reranker
        self._rank_weight = index.by_question_share(*_RANK_WEIGHTS)
        self._read_weight = index.by_question_share(*_READ_WEIGHTS)

    def query(self, question: Question) -> Query:
        return Query.of(question, self.index, self._encoder)

    def search(self, question: Question) -> Findings:
        query, topics = self.query(question), question.topics
        hits = self._hits(query) if query.text else newest(self.index, question.restriction, RESULTS)
        if topics and not (question.wants_all_topics and hits and self._covers(hits[0], topics)):
            queries = (self.query(Question.about(topic, question.restriction)) for topic in topics)
            hits = self._interleaved([self._hits(each) for each in queries])
        broad = question.is_topic and not topics and question.restriction == Restriction()
        return Findings(query, tuple(hits), subtopics(query, self.index) if broad else ())

    def _hits(self, query: Query) -> list[Hit]:
        best: dict[int, Rescored] = {}
        for each in sorted(
            self._reranker.rescore(query, rank(query, self.index)), key=self._score, reverse=True
        ):
            best.setdefault(int(self.index.texts.documents[each.candidate.passage]), each)
        scores = np.array([self._score(each) for each in best.values()])
        probabilities = np.exp(scores - np.logaddexp.reduce(scores)).tolist()
        return [
            self._hit(query, each, probabilities[place], leads=place == 0)
            for place, each in enumerate([*best.values()][:RESULTS])
        ]

    def _score(self, rescored: Rescored) -> float:
        return self._rank_weight * rescored.candidate.score + self._read_weight * rescored.logit

    def _hit(self, query: Query, rescored: Rescored, probability: float, leads: bool) -> Hit:
        passage, texts = rescored.candidate.passage, self.index.texts
        document = int(texts.documents[passage])
        if query.asks_only_about(texts.titles[document]):
            passage = texts.passages_of(document).start
        relevance = rescored.logit + _SIMILARITY_WEIGHT * (
            rescored.candidate.similarity - _NEUTRAL_SIMILARITY
        )
        if self._misses_the_point(query, passage):
            relevance = min(relevance, 0.0)
        return Hit(passage, query, probability, relevance, leads)

    def _misses_the_point(self, query: Query, passage: int) -> bool:
        """To the models, "route 17" is as good as "route 42", and a follow-up as good as what it follows."""
        asked = set(content_stems(query.text))
        numbers = {stem for stem in asked if stem.isdigit() and len(stem) > 1}
        if not numbers and not query.earlier:
            return False
        held = set(
            content_stems(" ".join([self.index.title_of(passage), *self.index.texts.sentences_of(passage)]))
        )
        return not numbers <= held or asked.isdisjoint(held)

    def _covers(self, hit: Hit, topics: Sequence[str]) -> bool:
        texts = self.index.texts
        document = int(texts.documents[hit.passage])
        sentences = chain.from_iterable(map(texts.sentences_of, texts.passages_of(document)))
        held = set(content_stems(" ".join([texts.titles[document], *sentences])))
        return all(held.issuperset(content_stems(topic)) for topic in topics)

    def _interleaved(self, rankings: Sequence[list[Hit]]) -> list[Hit]:
        """The best for each topic, then the second best for each, with an equal share of belief."""
        hits: dict[int, Hit] = {}
        for hit in filter(None, chain.from_iterable(zip_longest(*rankings))):
            document = int(self.index.texts.documents[hit.passage])
            hits.setdefault(document, replace(hit, probability=hit.probability / len(rankings)))
        return sorted(hits.values(), key=lambda hit: hit.relevance < UNRELATED)[:RESULTS]
