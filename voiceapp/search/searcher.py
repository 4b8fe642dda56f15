"""Search an index: rank its passages, have the close ones read, and make a hit of each document's best."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from voiceapp.index.index import Index
from voiceapp.models.text import CrossEncoder
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.folders import newest, open_passage
from voiceapp.search.names import telling_terms
from voiceapp.search.passages import excerpt
from voiceapp.search.query import Query, Restriction
from voiceapp.search.ranker import rank
from voiceapp.search.reranker import UNRELATED, Reader, Reading
from voiceapp.search.subtopics import subtopics
from voiceapp.text.stems import content_stems

RESULTS = 10

# Each pair is for titles that are no questions, and for titles that all are. The cross-encoder knows
# answers, not paraphrases; and an FAQ holds near-duplicates, so the same lead there is less sure.
_RANK_WEIGHTS, _READ_WEIGHTS = (0.55, 0.42), (0.5, 0.13)

_NEUTRAL_SIMILARITY, _SIMILARITY_WEIGHT = 0.5, 25.0
_NAMED_HITS = 6


class Searcher:
    """Shared by all calls. `close_candidates` is how many passages the cross-encoder reads at most."""

    def __init__(self, index: Index, reader: CrossEncoder, close_candidates: int) -> None:
        self.index = index
        self._rank_weight = index.by_question_share(*_RANK_WEIGHTS)
        self._read_weight = index.by_question_share(*_READ_WEIGHTS)
        self._reader = Reader(index, reader, close_candidates)

    def search(self, query: Query) -> Findings:
        hits = self._hits(query) if query.text else newest(self.index, query.restriction, RESULTS)
        if query.parts and not (query.wants_all_parts and hits and _covers(hits[0], query.parts)):
            hits = _interleaved([self._hits(part) for part in query.parts])
        broad = query.is_topic and not query.parts and query.restriction == Restriction()
        return Findings(
            query.full_text,
            tuple(query.terms),
            tuple(hits),
            subtopics(query, self.index) if broad else (),
            phrases=query.phrases,
            wants_person=query.wants_person,
        )

    def _hits(self, query: Query) -> list[Hit]:
        best: dict[int, Reading] = {}
        readings = self._reader.read(query, rank(query, self.index))
        for reading in sorted(readings, key=self._score, reverse=True):
            best.setdefault(int(self.index.texts.documents[reading.candidate.passage]), reading)
        scores = np.array([self._score(reading) for reading in best.values()])
        probabilities = np.exp(scores - np.logaddexp.reduce(scores)).tolist()
        return [
            self._hit(query, reading, probabilities[place], place)
            for place, reading in enumerate([*best.values()][:RESULTS])
        ]

    def _score(self, reading: Reading) -> float:
        return self._rank_weight * reading.candidate.score + self._read_weight * reading.logit

    def _hit(self, query: Query, reading: Reading, probability: float, place: int) -> Hit:
        passage, texts = reading.candidate.passage, self.index.texts
        document = int(texts.documents[passage])
        if query.asks_only_about(texts.titles[document]):
            passage = texts.passages_of(document).start
        own = texts.sentences_of(passage)
        order = self._reader.sentence_order(query, passage, carefully=place == 0)
        relevance = reading.logit + _SIMILARITY_WEIGHT * (reading.candidate.similarity - _NEUTRAL_SIMILARITY)
        return replace(
            open_passage(self.index, passage),
            lead=order[0],
            excerpt=excerpt(own, order),
            terms=telling_terms(query, self.index, passage, own[order[0]]) if place < _NAMED_HITS else (),
            probability=probability,
            relevance=min(relevance, 0.0) if self._misses_the_point(query, passage, own) else relevance,
        )

    def _misses_the_point(self, query: Query, passage: int, sentences: list[str]) -> bool:
        """To the models, "route 17" is as good as "route 42", and a follow-up as good as what it follows."""
        asked = set(content_stems(query.text))
        numbers = {stem for stem in asked if stem.isdigit() and len(stem) > 1}
        if not numbers and not query.earlier:
            return False
        held = set(content_stems(" ".join([self.index.title_of(passage), *sentences])))
        return not numbers <= held or asked.isdisjoint(held)


def _covers(hit: Hit, parts: Sequence[Query]) -> bool:
    held = set(content_stems(" ".join([hit.title, *hit.sentences])))
    return all(held.issuperset(content_stems(part.text)) for part in parts)


def _interleaved(rankings: Sequence[list[Hit]]) -> list[Hit]:
    """The best for each topic, then the second best for each, with an equal share of belief."""
    hits: dict[str, Hit] = {}
    for hit in filter(None, chain.from_iterable(zip_longest(*rankings))):
        hits.setdefault(hit.id, replace(hit, probability=hit.probability / len(rankings)))
    return sorted(hits.values(), key=lambda hit: hit.relevance < UNRELATED)[:RESULTS]
