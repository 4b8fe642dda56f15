"""Rank passages without reading them: by postings, document fitness, vectors and the call's subject."""

import math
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
from voiceapp.weights import WEIGHTS, Features, score, times

_SHORTLIST = 40
_MOST_NEIGHBOURS = 30  # A larger folder says nothing about its documents.


class Candidate(NamedTuple):
    passage: int
    score: float  # A log probability, up to a constant.
    features: Features
    usual_cosine: float  # The mean over all passages.


def rank(query: Query, index: Index) -> list[Candidate]:
    """The likeliest passages among those that the question allows, best first."""
    everywhere = _features_of_all(query, index)
    # The other vectors are looked at only for a shortlist. Until then the passage's own stands in for them.
    promise = score("rank", everywhere) + WEIGHTS["rank"]["sentence_cosine"] * everywhere["passage_cosine"]
    allowed = allowed_passages(query.question.restriction, index)
    usual = float(everywhere["passage_cosine"].mean())
    candidates = []
    pages: dict[int, Features] = {}
    for passage in _top(np.where(allowed, promise, -np.inf), min(_SHORTLIST, int(allowed.sum()))):
        features = {name: float(values[passage]) for name, values in everywhere.items()}
        if (document := int(index.texts.documents[passage])) not in pages:
            pages[document] = _features_of_document(query, index, document)
        features |= _features_of_passage(query, index, passage) | pages[document]
        candidates.append(Candidate(passage, score("rank", features), features, usual))
    return sorted(candidates, key=lambda candidate: -candidate.score)


def _features_of_all(query: Query, index: Index) -> dict[str, NDArray[Any]]:
    question, documents = query.question, index.texts.documents
    fitness = document_fitness(clarify(query.terms, index.terms), index)
    fitness /= fitness.max() or 1
    # einsum, because a BLAS product would wake a pool of threads that then spin.
    cosines = np.einsum("pd,d->p", index.vectors.passages, query.vector)
    views = {
        "stems": _bm25(index.stems, query.keys(lexical.stems), len(index)),
        "spelling": _bm25(index.spelling, query.keys(lexical.spelling), len(index)),
        "sound": _bm25(index.sound, query.keys(lexical.sound), len(index)),
    }
    general = {"words": score("words", views), "passage_cosine": cosines}
    features = {
        **general,
        **times("in_faq", index.faq_share, **general),
        **times("for_help", question.wants_help, **general),
        # Fitness says what a passage is about. That decides a topic, but hardly which passage answers.
        "fitness": fitness,
        **times("for_topic", question.is_topic, fitness=fitness),
    }
    if question.subject is not None:
        subject = documents == question.subject
        features |= {"subject": subject, **times("when_leaning", question.leans, subject=subject)}
        features |= times("when_elliptical", question.is_elliptical, subject=subject)
        if len(neighbours := index.folders.beside(question.subject)) <= _MOST_NEIGHBOURS:
            features["neighbour"] = np.isin(documents, neighbours)
    return features


def _features_of_passage(query: Query, index: Index, passage: int) -> Features:
    cosines = {
        "title_cosine": float(index.vectors.titles[passage] @ query.vector),
        "sentence_cosine": float(sentence_cosines(query.vector, index, passage).max(initial=0)),
    }
    whole = (index.vectors.passages[passage], index.vectors.titles[passage])
    content = max(
        *sentence_cosines(query.content_vector, index, passage), *np.dot(whole, query.content_vector)
    )
    cosines["content_cosine"] = float(content)
    return (
        cosines
        | times("in_faq", index.faq_share, **cosines)
        | times("for_help", query.question.wants_help, content_cosine=cosines["content_cosine"])
    )


def _features_of_document(query: Query, index: Index, document: int) -> Features:
    """A document is as likely as its passages together, so its length must be weighed too."""
    titled, passages = index.title_stems(document), index.texts.passages_of(document)
    features = {
        "length": math.log(len(passages)),
        "opening_cosine": float(index.vectors.passages[passages.start] @ query.vector),
        "page_title_cosine": float(index.vectors.titles[passages.start] @ query.vector),
        "title_said": sum(query.stems.get(key, 0.0) for key in titled) / (len(titled) or 1),
        "said_in_title": query.share_held(titled),
        "said_in_document": query.share_held(index.held_by(document, query.stems)),
    }
    # A plain request is about a page as a whole, and a question about one place in it.
    return features | times("for_help", query.question.wants_help, **features)


def sentence_cosines(vector: NDArray[np.float32], index: Index, passage: int) -> NDArray[np.float32]:
    return index.vectors.sentences[run(index.texts.sentence_offsets, passage)] @ vector


def _bm25(postings: Postings, keys: Mapping[int, float], passages: int) -> NDArray[np.float32]:
    """BM25 over the root of the most that it could be, so that long queries do not drown the vectors."""
    most = sum(lexical.rarity(postings, keys, passages).values())
    return postings.scores(keys, passages) / np.float32(np.sqrt(most) or 1)


def _top(scores: NDArray[Any], count: int) -> list[int]:
    return sorted(np.argpartition(-scores, count - 1)[:count].tolist())
