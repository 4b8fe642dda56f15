"""Index terms to say aloud: those that mark out one passage, and those that divide a broad topic."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

import numpy as np

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems
from voiceapp.text.words import fold

_TOKEN = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")
_ARTICLES = ("the", "a", "an")
_NAMES = 8
_SUBTOPICS = 9
_BROAD_PASSAGES = 8
_SAMPLED_PASSAGES = 150
_LENGTH_PREFERENCE = {1: 0.6, 2: 1.0, 3: 0.9, 4: 0.6}  # By words; longer terms are too much to say back.


def telling_terms(query: Query, index: Index, passage: int, lead: str) -> tuple[str, ...]:
    """A passage's index terms that add something to the query. Those of the answering sentence lead."""
    whole, leading = _Spellings(" ".join(index.texts.sentences_of(passage))), _Spellings(lead)
    said = {*content_stems(query.text), *content_stems(index.title_of(passage))}

    def merit(term: str) -> float:
        stems = content_stems(term)
        weight = fmean([index.terms.features.weight(key_of(stem), passage) for stem in stems])
        return (weight + 0.2) * _LENGTH_PREFERENCE[len(term.split())] * (3 if leading.of(term) else 1)

    ranked = sorted(_new_terms(index, passage, said), key=merit, reverse=True)[: 2 * _NAMES]
    return tuple(spelt for term in ranked if (spelt := whole.of(term)))[:_NAMES]


def subtopics(query: Query, index: Index) -> tuple[str, ...]:
    """Index terms that each cover a different part of the many passages on a topic."""
    keys = query.keys(lexical.stems)
    scores = index.stems.scores(keys, len(index))
    on_topic = np.flatnonzero(scores > 0.6 * scores.max())
    if len(on_topic) < _BROAD_PASSAGES:
        return ()
    sample = on_topic[np.argsort(-scores[on_topic], kind="stable")[:_SAMPLED_PASSAGES]].tolist()
    said = set(content_stems(query.text))
    covers = defaultdict(set)
    for passage in sample:
        for term in _new_terms(index, passage, said):
            covers[term].add(passage)

    def rarity(term: str) -> float:
        frequency = min(index.stems.frequency(key_of(stem)) for stem in content_stems(term))
        return (
            float(lexical.idf(np.array(frequency), len(index))) ** 2
            * _LENGTH_PREFERENCE[len(term.split())] ** 2
        )

    merits = {term: rarity(term) for term, passages in covers.items() if 1 < len(passages) <= len(sample) / 2}
    chosen: list[str] = []
    left = set(sample)
    while merits and len(chosen) < _SUBTOPICS:
        term = max(merits, key=lambda term: merits[term] * len(covers[term] & left))
        del merits[term]
        spelt = _Spellings(" ".join(index.texts.sentences_of(min(covers[term])))).of(term)
        if spelt and len(covers[term] & left) > 1 and said.isdisjoint(content_stems(term)):
            chosen.append(spelt)
            said.update(content_stems(term))
            left -= covers[term]
    return tuple(chosen)


def example_topic(index: Index) -> str:
    """A short title, to show callers what they can ask about."""
    titles = (index.texts.titles[number] for number in range(min(len(index.texts.titles), 50)))
    return next((title for title in titles if 1 < len(title.split()) <= 4 and "?" not in title), "")


def _new_terms(index: Index, passage: int, said: set[str]) -> Iterator[str]:
    """The passage's index terms that are short enough to say, and are whole phrases with a new word."""
    terms = [index.terms.texts[number] for number in index.terms.by_passage[passage]]
    # "bowl 50" is there to be heard, not offered. "museum" in "history of museum" stands alone.
    tails = {
        term.split(" ", cut)[-1]
        for term in terms
        if " of " not in term
        for cut in range(1, term.count(" ") + 1)
    }
    for term in terms:
        fresh = [
            stem for stem in content_stems(term) if stem not in said and len(stem) > 2 and stem.isalpha()
        ]
        if fresh and term not in tails and len(term.split()) in _LENGTH_PREFERENCE:
            yield term


class _Spellings:
    """Finds terms as a text writes them, with their capitals, hyphens and inner articles."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [token for token in _TOKEN.finditer(text) if token[0].lower() not in _ARTICLES]
        self._words = [fold(token[0]) for token in self._tokens]

    def of(self, term: str) -> str | None:
        wanted = term.split()
        for start in (place for place, word in enumerate(self._words) if word == wanted[0]):
            if self._words[start : start + len(wanted)] == wanted:
                return self._text[self._tokens[start].start() : self._tokens[start + len(wanted) - 1].end()]
        return None
