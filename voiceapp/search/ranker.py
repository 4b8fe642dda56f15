"""Rank passages without reading them: postings, document fitness and vectors.

The weights make a score a log probability, up to a constant. They come from a listwise logistic
fit on articles, help pages and an FAQ together; docs/benchmarks.md says on which.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.clarification import clarify, document_fitness
from voiceapp.search.query import Query
from voiceapp.search.restrictions import allowed_passages
from voiceapp.storage.tables import Postings, run

_SHORTLIST = 40
_EARLIER_SHARE = 0.8  # How much the query that a follow-up follows still counts.

_STEMS, _SPELLING, _SOUND = 1.5, 0.6, 0.7
_SENTENCE_VECTOR = 10.0
_PASSAGE_VECTOR, _QUESTION_PASSAGE_VECTOR = 8.5, 22.0
_TITLE_VECTOR, _QUESTION_TITLE_VECTOR = 3.0, 16.0
# Fitness says what a passage is about. That decides a topic, but hardly which passage answers a question.
_TOPIC_FITNESS, _QUESTION_FITNESS = 2.0, 0.1


class Candidate(NamedTuple):
    passage: int
    score: float
    similarity: float  # The cosine with the nearest of the passage, its title and its sentences.


def rank(query: Query, index: Index) -> list[Candidate]:
    """The likeliest passages among those that the query allows, best first."""
    scores, cosines = _score_all(query, index)
    if query.earlier:
        scores += _EARLIER_SHARE * _score_all(query.earlier, index)[0]
    promise = scores + _SENTENCE_VECTOR * cosines
    allowed = allowed_passages(query.question.restriction, index)
    # Where titles are questions, each says exactly what its passage answers.
    title_weight = index.by_question_share(_TITLE_VECTOR, _QUESTION_TITLE_VECTOR)
    candidates = []
    for passage in _top(np.where(allowed, promise, -np.inf), min(_SHORTLIST, int(allowed.sum()))):
        title = float(index.vectors.titles[passage] @ query.vector)
        sentence = float(sentence_cosines(query.vector, index, passage).max(initial=0))
        score = scores[passage] + title_weight * title + _SENTENCE_VECTOR * sentence
        candidates.append(Candidate(passage, float(score), max(float(cosines[passage]), title, sentence)))
    return sorted(candidates, key=lambda candidate: -candidate.score)


def _score_all(query: Query, index: Index) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    fitness = document_fitness(clarify(query.terms, index.terms), index)
    # einsum, because a BLAS product would wake a pool of threads that then spin.
    cosines = np.einsum("pd,d->p", index.vectors.passages, query.vector)
    scores = (
        _STEMS * _bm25(index.stems, query.keys(lexical.stems), len(index))
        + _SPELLING * _bm25(index.spelling, query.keys(lexical.spelling), len(index))
        + _SOUND * _bm25(index.sound, query.keys(lexical.sound), len(index))
        + (_TOPIC_FITNESS if query.question.is_topic else _QUESTION_FITNESS) * fitness / (fitness.max() or 1)
        + index.by_question_share(_PASSAGE_VECTOR, _QUESTION_PASSAGE_VECTOR) * cosines
    )
    return scores, cosines


def sentence_cosines(vector: NDArray[np.float32], index: Index, passage: int) -> NDArray[np.float32]:
    return index.vectors.sentences[run(index.texts.sentence_offsets, passage)] @ vector


def rarity(postings: Postings, keys: Mapping[int, float], passages: int) -> dict[int, float]:
    """Each key's weight times its inverse document frequency."""
    frequencies = np.array([max(postings.frequency(key), 1) for key in keys])
    return dict(zip(keys, lexical.idf(frequencies, passages) * list(keys.values()), strict=True))


def _bm25(postings: Postings, keys: Mapping[int, float], passages: int) -> NDArray[np.float32]:
    """BM25 over the root of the most that it could be, so that long queries do not drown the vectors."""
    most = sum(rarity(postings, keys, passages).values())
    return postings.scores(keys, passages) / np.float32(np.sqrt(most) or 1)


def _top(scores: NDArray[Any], count: int) -> list[int]:
    return sorted(np.argpartition(-scores, count - 1)[:count].tolist())
