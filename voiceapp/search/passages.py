"""Find the sentences of a passage that answer a query."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.search.ranker import rarity, sentence_cosines

EXCERPT_WORDS = 60
_TITLE_SHARE = 0.3
_RARITY_WEIGHT = 0.25


def sentence_scores(query: Query, index: Index, passage: int) -> NDArray[np.float64]:
    """For each sentence, its cosine with the query and the share of the query's rarity that it holds.

    What the title says is true of every sentence, so it counts for none.
    """
    titled = set(lexical.stems(index.title_of(passage)).tolist())
    keys = {key: weight for key, weight in query.keys(lexical.stems).items() if key not in titled}
    weights = rarity(index.stems, keys, len(index))
    held = [
        sum(weights.get(key, 0.0) for key in set(lexical.stems(sentence).tolist()))
        for sentence in index.texts.sentences_of(passage)
    ]
    shares: NDArray[np.float64] = np.array(held) / (sum(weights.values()) or 1.0)
    beyond_title = query.vector - _TITLE_SHARE * index.vectors.titles[passage]
    return _RARITY_WEIGHT * shares + sentence_cosines(beyond_title, index, passage)


def best_first(scores: NDArray[np.float64]) -> list[int]:
    return [int(number) for number in np.argsort(-scores, kind="stable")]


def excerpt(sentences: Sequence[str], order: Sequence[int], most_words: int = EXCERPT_WORDS) -> str:
    """As many sentences as fit, taken in `order` and given in their own."""
    kept = []
    for number in order:
        if (length := len(sentences[number].split())) <= most_words:
            kept.append(number)
            most_words -= length
    return " ".join(sentences[number] for number in sorted(kept))
