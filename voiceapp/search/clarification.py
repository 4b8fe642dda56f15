"""From search terms to index terms, and from those to document fitness (Telstra [0118]-[0131])."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from voiceapp.index.index import Index, Terms
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems

MANAGEABLE_TERMS = 12  # Telstra [0125]
_MOST_COMPARED = 40


def longest_common_subsequence(
    first: Sequence[str], second: Sequence[str], importance: Mapping[str, float] = {}
) -> tuple[str, ...]:
    """What Telstra [0119] defines, though the paper calls it a substring. Of several, the most important."""

    def merit(common: tuple[str, ...]) -> tuple[int, float]:
        return len(common), sum(importance.get(word, 0.0) for word in common)

    second = [word for word in second if word in first]  # Most pairs share one word, or none.
    row: list[tuple[str, ...]] = [()] * (len(second) + 1)
    for word in filter(second.__contains__, first):
        above, row = row, [()]
        for place, other in enumerate(second):
            row.append(
                (*above[place], word) if word == other else max(above[place + 1], row[place], key=merit)
            )
    return row[-1]


def clarify(search_terms: Mapping[str, int], terms: Terms) -> list[str]:
    """The index terms with the highest absolute fitness for these search terms (Telstra [0121]-[0128])."""
    stemmed = [(content_stems(term), fitness) for term, fitness in search_terms.items()]
    importance = {stem: terms.by_stem.top_weight(key_of(stem)) for stems, _ in stemmed for stem in stems}

    # A term's fitness is at most that of its shared words in any order, which the postings give
    # for all terms at once. Only the leaders by that bound need their word order compared.
    query: Counter[int] = Counter()
    for stems, fitness in stemmed:
        query.update(dict.fromkeys(map(key_of, stems), fitness))
    bounds = terms.by_stem.scores(query, len(terms.texts))
    related = np.flatnonzero(bounds)
    leaders = [terms.texts[n] for n in related[np.argsort(-bounds[related], kind="stable")[:_MOST_COMPARED]]]

    def absolute_fitness(index_term: str) -> float:
        own = content_stems(index_term)
        return sum(
            fitness * importance[stem]
            for stems, fitness in stemmed
            for stem in longest_common_subsequence(stems, own, importance)
        )

    return sorted(leaders, key=absolute_fitness, reverse=True)[:MANAGEABLE_TERMS]


def document_fitness(index_terms: Sequence[str], index: Index) -> NDArray[np.float32]:
    """Sum each passage's feature weights, once for each index term that holds them (Telstra [0130])."""
    features: Counter[int] = Counter()
    for term in index_terms:
        stems = content_stems(term)
        features.update(map(key_of, {*stems, " ".join(stems)}))
    return index.terms.features.scores(features, len(index))
