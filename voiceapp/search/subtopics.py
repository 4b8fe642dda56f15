"""Divide a broad topic by index terms, so that the caller can narrow it."""

from collections import defaultdict

import numpy as np

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.search.sayable import LENGTH_PREFERENCE, Spellings, new_terms
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems

_MOST_SUBTOPICS = 9
_ON_TOPIC_SHARE = 0.6  # Of the best passage's BM25 score.
_BROAD_PASSAGES = 8
_SAMPLED_PASSAGES = 150


def subtopics(query: Query, index: Index) -> tuple[str, ...]:
    """Index terms that each cover a different part of the many passages on a topic."""
    passages = _on_topic(query, index)
    if len(passages) < _BROAD_PASSAGES:
        return ()
    said = set(content_stems(query.text))
    covers = defaultdict(set)
    for passage in passages:
        for term in new_terms(index, passage, said):
            covers[term].add(passage)

    merits = {term: _merit(term, index) for term, own in covers.items() if 1 < len(own) <= len(passages) / 2}
    chosen: list[str] = []
    uncovered = set(passages)
    while merits and len(chosen) < _MOST_SUBTOPICS:
        term = max(merits, key=lambda term: merits[term] * len(covers[term] & uncovered))
        del merits[term]
        spelt = Spellings(" ".join(index.texts.sentences_of(min(covers[term])))).of(term)
        if spelt and len(covers[term] & uncovered) > 1 and said.isdisjoint(content_stems(term)):
            chosen.append(spelt)
            said.update(content_stems(term))
            uncovered -= covers[term]
    return tuple(chosen)


def _on_topic(query: Query, index: Index) -> list[int]:
    scores = index.stems.scores(query.keys(lexical.stems), len(index))
    passages = np.flatnonzero(scores > _ON_TOPIC_SHARE * scores.max())
    return [int(each) for each in passages[np.argsort(-scores[passages], kind="stable")[:_SAMPLED_PASSAGES]]]


def _merit(term: str, index: Index) -> float:
    """High for a term that is rare in the collection and easy to say back."""
    frequency = min(index.stems.frequency(key_of(stem)) for stem in content_stems(term))
    rarity = float(lexical.idf(np.array(frequency), len(index)))
    return rarity**2 * LENGTH_PREFERENCE[len(term.split())] ** 2
