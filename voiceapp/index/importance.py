"""Word importance: how well a word tells the passages of a collection apart (Telstra [0047]-[0048])."""

from array import array
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from voiceapp.text.stems import STOP_WORDS

# Above zero, so that every word keeps a count in the bigram grammar.
MIN_WEIGHT = 0.02
NEUTRAL_WEIGHT = 0.5


def word_importance(passages: Iterable[Iterable[str]]) -> dict[str, float]:
    """Weigh every word of the collection, in (0, 1].

    Stop words get the least weight and stay out of the vectors. Left in, they are nearly all of the
    centroid, and then any other common word passes for a good discriminator.
    """
    stop_words: dict[str, float] = {}

    def content_words(passage: Iterable[str]) -> Iterable[str]:
        for word in passage:
            if word in STOP_WORDS:
                stop_words[word] = MIN_WEIGHT
            else:
                yield word

    values = discrimination_values(map(content_words, passages))
    weights = to_weights(np.array(list(values.values())))
    return dict(zip(values, weights.tolist(), strict=True)) | stop_words


def discrimination_values(passages: Iterable[Iterable[str]]) -> dict[str, float]:
    """How much the mean cosine of passage and centroid rises without each word (Telstra [0048]).

    Removing a word changes the centroid's norm, and otherwise only the passages that hold the word. So one
    pass over the non-zero counts gives all the values.
    """
    vocabulary: dict[str, int] = {}
    word_ids, frequencies, sizes = array("i"), array("d"), []
    for passage in passages:
        bag = Counter(passage)
        word_ids.extend(vocabulary.setdefault(word, len(vocabulary)) for word in bag)
        frequencies.extend(bag.values())
        sizes.append(len(bag))
    if not vocabulary:
        return {}
    rows, columns, counts = np.repeat(np.arange(len(sizes)), sizes), np.array(word_ids), np.array(frequencies)

    # A cosine ignores scale, so the sum of the vectors serves as their centroid.
    centroid = np.bincount(columns, counts)
    centroid_square = np.square(centroid).sum()
    products = counts * centroid[columns]
    dots, squares = np.bincount(rows, products), np.bincount(rows, counts**2)
    projections = _over_root(dots, squares)
    changes = _over_root(dots[rows] - products, squares[rows] - counts**2) - projections[rows]
    total = projections.sum()
    without = _over_root(total + np.bincount(columns, changes), centroid_square - centroid**2)
    values = (without - total / np.sqrt(centroid_square)) / len(sizes)
    return dict(zip(vocabulary, values.tolist(), strict=True))


def to_weights(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Map discrimination values, in order, into (0, 1], with zero at the middle.

    A rare word's value is positive but tiny, however telling the word is, so a logarithm spreads that
    side. Common words are negative. So is a topic that many passages share, which callers do ask for,
    so that side falls more gently, by a square root.
    """
    magnitudes = np.abs(values)
    telling = magnitudes[magnitudes > 1e-13]  # Anything less is rounding error.
    if not telling.size:
        return np.full(len(values), NEUTRAL_WEIGHT)
    relative = values / np.median(telling)
    # The floor keeps a tiny collection's slight differences from filling the whole range.
    highest, lowest = max(relative.max(), 4.0), max(-relative.min(), 4.0)
    spread = np.where(
        relative > 0, np.arcsinh(relative) / np.arcsinh(highest), -np.sqrt(np.abs(relative) / lowest)
    )
    return np.asarray(np.interp(spread, [-1.0, 0.0, 1.0], [MIN_WEIGHT, NEUTRAL_WEIGHT, 1.0]))


def _over_root(numerators: NDArray[np.number], squares: NDArray[np.number]) -> NDArray[np.float64]:
    """Divide by norms given as squares. An empty vector is similar to nothing."""
    return np.where(squares > 0, numerators / np.sqrt(np.maximum(squares, 1)), 0.0)
