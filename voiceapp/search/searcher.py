"""Search an index: rank its passages, rerank the close ones, and make a hit of each document."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.folders import newest
from voiceapp.search.query import Query
from voiceapp.search.ranker import Candidate, rank
from voiceapp.search.relevance import topic_features
from voiceapp.search.reranker import Reranker
from voiceapp.search.subtopics import subtopics
from voiceapp.understanding.acts import Question, Restriction
from voiceapp.weights import THRESHOLDS, probability, variant

RESULTS = 10
_PASSAGES_OF_A_HIT = 6


class Searcher:
    """Shared by all calls."""

    def __init__(self, index: Index, encoder: SentenceEncoder, reranker: Reranker) -> None:
        self.index = index
        self.reranker = reranker
        self._encoder = encoder

    def query(self, question: Question) -> Query:
        return Query.of(question, self.index, self._encoder)

    def search(self, question: Question) -> Findings:
        query, topics = self.query(question), question.topics
        hits = self._hits(query) if query.text else newest(self.index, question.restriction, RESULTS)
        if topics and not (question.wants_all_topics and hits and self._covers(hits[0], topics)):
            queries = (self.query(Question.about(topic, question.restriction)) for topic in topics)
            hits = _interleaved([self._hits(each) for each in queries])
        broad = question.is_topic and not topics and question.restriction == Restriction()
        return Findings(query, tuple(hits), subtopics(query, self.index) if broad else ())

    def _hits(self, query: Query) -> list[Hit]:
        """A document is as likely as its passages together."""
        candidates = self.reranker.rerank(query, rank(query, self.index))
        total = np.logaddexp.reduce([each.score for each in candidates])
        own: dict[int, list[Candidate]] = defaultdict(list)
        for candidate in candidates:
            own[int(self.index.texts.documents[candidate.passage])].append(candidate)
        chances = {document: sum(math.exp(each.score - total) for each in own[document]) for document in own}
        hits = []
        for document in sorted(chances, key=chances.__getitem__, reverse=True)[:RESULTS]:
            best = own[document][0]
            passages = {each.passage: each.score - best.score for each in own[document][:_PASSAGES_OF_A_HIT]}
            rivals = [own[other][0] for other in own if other != document]
            features = topic_features(query, self.index, best, rivals, chances[document])
            relevance = probability(variant("topic", document == query.question.subject), features)
            hits.append(Hit(document, passages, query, chances[document], relevance, features))
        return hits

    def _covers(self, hit: Hit, topics: Sequence[str]) -> bool:
        wanted = lexical.stem_keys(" ".join(topics))
        return self.index.held_by(hit.document, wanted) == wanted


def _interleaved(rankings: Sequence[list[Hit]]) -> list[Hit]:
    """The best for each topic, then the second best for each, with an equal share of belief."""
    hits: dict[int, Hit] = {}
    for hit in filter(None, chain.from_iterable(zip_longest(*rankings))):
        hits.setdefault(hit.document, replace(hit, probability=hit.probability / len(rankings)))
    return sorted(hits.values(), key=lambda hit: hit.relevance < THRESHOLDS["offered_relevance"])[:RESULTS]
