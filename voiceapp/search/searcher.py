"""Search an index: analyse the query, rank passages, and have the cross-encoder read the close ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest

import numpy as np

from voiceapp.index.index import Index
from voiceapp.models.text import CrossEncoder
from voiceapp.search.browsing import newest, open_passage
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.naming import subtopics, telling_terms
from voiceapp.search.passages import best_first, excerpt, sentence_scores
from voiceapp.search.query import Query, Restriction
from voiceapp.search.ranking import Candidate, rank
from voiceapp.text.stems import QUESTION_WORDS, content_stems
from voiceapp.text.words import words

RESULTS = 10

# The cross-encoder is the dearest ranker, so it reads only the best sentences of the close candidates.
_CLOSE_MARGIN = 6.0
_READ_WORDS = 75
_READ_SENTENCES = 4
_UNRELATED = -11.0  # Its lowest score.
# Each pair is for titles that are no questions, and for titles that all are. The cross-encoder knows
# answers, not paraphrases; and an FAQ holds near-duplicates, so the same lead there is less sure.
_RANK_WEIGHTS, _READ_WEIGHTS = (0.55, 0.42), (0.5, 0.13)
_SENTENCE_WEIGHT = 8.0

_NEUTRAL_SIMILARITY, _SIMILARITY_WEIGHT = 0.5, 25.0
_SAME_QUESTION = 0.6  # The cosine above which a title asks what the caller asks.
_LIGHT_VERBS = frozenset(("need", "get", "want"))
_NAMED_HITS = 6


@dataclass(frozen=True)
class _Reading:
    candidate: Candidate
    order: list[int]  # Its sentences, best first.
    logit: float


class Searcher:
    """Shared by all calls. `close_candidates` is how many passages the cross-encoder reads at most."""

    def __init__(self, index: Index, reader: CrossEncoder, close_candidates: int) -> None:
        self.index = index
        self._close_candidates = close_candidates
        self._rank_weight = index.by_question_share(*_RANK_WEIGHTS)
        self._read_weight = index.by_question_share(*_READ_WEIGHTS)
        self._reader = reader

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
        best: dict[int, _Reading] = {}
        for reading in sorted(self._read(query, rank(query, self.index)), key=self._score, reverse=True):
            best.setdefault(int(self.index.texts.documents[reading.candidate.passage]), reading)
        scores = np.array([self._score(reading) for reading in best.values()])
        probabilities = np.exp(scores - np.logaddexp.reduce(scores)).tolist()
        return [
            self._hit(query, *each)
            for each in zip(best.values(), probabilities, range(RESULTS), strict=False)
        ]

    def _score(self, reading: _Reading) -> float:
        return self._rank_weight * reading.candidate.score + self._read_weight * reading.logit

    def _read(self, query: Query, candidates: list[Candidate]) -> list[_Reading]:
        readings: list[_Reading] = []
        for place, candidate in enumerate(candidates):
            if place < self._close_candidates and (
                place < 2 or candidate.score > candidates[0].score - _CLOSE_MARGIN
            ):
                order = best_first(sentence_scores(query, self.index, candidate.passage))
                text = excerpt(self.index.texts.sentences_of(candidate.passage), order, _READ_WORDS)
                readings.append(_Reading(candidate, order, self._relevance(query, candidate.passage, text)))
            else:  # Taken to read a little worse than the worst that was read.
                logit = min(reading.logit for reading in readings if reading.order) - 2
                readings.append(_Reading(candidate, [], max(logit, _UNRELATED)))
        return readings

    def _relevance(self, query: Query, passage: int, text: str) -> float:
        return self._reader.relevance(query.full_text, f"{self.index.title_of(passage)}. {text}")

    def _hit(self, query: Query, reading: _Reading, probability: float, place: int) -> Hit:
        passage, texts = reading.candidate.passage, self.index.texts
        if _asks_only_about(query, texts.titles[texts.documents[passage]]):
            passage = texts.passages_of(int(texts.documents[passage])).start
        own = self.index.texts.sentences_of(passage)
        order = self._sentence_order(query, passage, own, carefully=place == 0)
        relevance = reading.logit + _SIMILARITY_WEIGHT * (reading.candidate.similarity - _NEUTRAL_SIMILARITY)
        return replace(
            open_passage(self.index, passage),
            lead=order[0],
            excerpt=excerpt(own, order),
            terms=telling_terms(query, self.index, passage, own[order[0]]) if place < _NAMED_HITS else (),
            probability=probability,
            relevance=min(relevance, 0.0) if self._misses_the_point(query, passage, own) else relevance,
        )

    def _sentence_order(self, query: Query, passage: int, sentences: list[str], carefully: bool) -> list[int]:
        title = self.index.title_of(passage)
        same_question = "?" in title and self.index.vectors.titles[passage] @ query.vector > _SAME_QUESTION
        if same_question or _asks_only_about(query, title):
            return list(range(len(sentences)))  # The author's own opening is the answer.
        scores = _SENTENCE_WEIGHT * sentence_scores(query, self.index, passage)
        order = best_first(scores)
        if carefully and len(order) > 1 and not query.earlier:
            close = order[:_READ_SENTENCES]
            close.sort(
                key=lambda number: -scores[number] - self._relevance(query, passage, sentences[number])
            )
            order[:_READ_SENTENCES] = close
        return order

    def _misses_the_point(self, query: Query, passage: int, sentences: list[str]) -> bool:
        """To the models, "route 17" is as good as "route 42", and a follow-up as good as what it follows."""
        asked = set(content_stems(query.text))
        numbers = {stem for stem in asked if stem.isdigit() and len(stem) > 1}
        if not numbers and not query.earlier:
            return False
        held = set(content_stems(" ".join([self.index.title_of(passage), *sentences])))
        return not numbers <= held or asked.isdisjoint(held)


def _asks_only_about(query: Query, title: str) -> bool:
    """As "fence permits" and "do I need a fence permit" do, unlike "how much is a fence permit"."""
    asked = set(content_stems(query.text)) - _LIGHT_VERBS
    general = not query.earlier and QUESTION_WORDS.isdisjoint(words(query.text))
    return general and bool(asked) and asked <= set(content_stems(title))


def _covers(hit: Hit, parts: Sequence[Query]) -> bool:
    held = set(content_stems(" ".join([hit.title, *hit.sentences])))
    return all(held.issuperset(content_stems(part.text)) for part in parts)


def _interleaved(rankings: Sequence[list[Hit]]) -> list[Hit]:
    """The best for each topic, then the second best for each, with an equal share of belief."""
    hits: dict[str, Hit] = {}
    for hit in filter(None, chain.from_iterable(zip_longest(*rankings))):
        hits.setdefault(hit.id, replace(hit, probability=hit.probability / len(rankings)))
    return sorted(hits.values(), key=lambda hit: hit.relevance < _UNRELATED)[:RESULTS]
