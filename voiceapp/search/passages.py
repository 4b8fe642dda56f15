"""Find the sentences of a passage that have most to do with a query."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.search.ranker import sentence_cosines

EXCERPT_WORDS = 60
_TITLE_SHARE = 0.3
_RARITY_WEIGHT = 0.25


def sentence_matches(query: Query, index: Index, passage: int) -> tuple[NDArray[np.float32], list[float]]:
    """For each sentence, its cosine with the query, and the share of the query's words that it holds.

    What the title says is true of every sentence, so it counts for none.
    """
    titled = lexical.stem_keys(index.title_of(passage))
    shares = [query.share_held(lexical.stem_keys(each), titled) for each in index.texts.sentences_of(passage)]
    beyond_title = query.vector - _TITLE_SHARE * index.vectors.titles[passage]
    return sentence_cosines(beyond_title, index, passage), shares


def best_first(query: Query, index: Index, passage: int) -> list[int]:
    cosines, shares = sentence_matches(query, index, passage)
    return [int(number) for number in np.argsort(-cosines - _RARITY_WEIGHT * np.array(shares), kind="stable")]


def excerpt(sentences: Sequence[str], order: Sequence[int], most_words: int = EXCERPT_WORDS) -> str:
    """As many sentences as fit, taken in `order` and given in their own."""
    kept = []
    for number in order:
        if (length := len(sentences[number].split())) <= most_words:
            kept.append(number)
            most_words -= length
    return " ".join(sentences[number] for number in sorted(kept))
