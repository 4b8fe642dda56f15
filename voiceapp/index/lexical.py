"""Three views of a text for BM25: its stems, its spelling and its sound.

Spelling and sound are character n-grams that run across words, so they survive a word that was
misheard, split or joined.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from voiceapp.storage.tables import Postings, key_of
from voiceapp.text.stems import content_words, search_stems

Keys = NDArray[np.int64]

_K1, _B = 0.9, 0.6
_FULLY_NORMALISED_ROWS = 2500  # About the largest collection that the ranker's weights are fitted on.

_SILENT_OR_SOFT = {
    "ph": "f",
    "gh": "",
    "th": "t",
    "sh": "x",
    "ch": "x",
    "ce": "s",
    "ci": "s",
    "cy": "s",
    "x": "ks",
}
_SPELLINGS = re.compile("|".join(_SILENT_OR_SOFT))
# Voicing and vowels are what a telephone line and an unfamiliar name lose first.
_ALIKE = str.maketrans("bdgcqvzjm", "ptkkkfsxn", "aeiouyhw'")
_DOUBLED = re.compile(r"(\D)\1+")


@dataclass(frozen=True)
class View:
    """A function from a text to its BM25 keys, in two steps, so that a build can cache the slow first one."""

    analyse: Callable[[str], list[str]]
    keys_of: Callable[[list[str]], Keys]

    def __call__(self, text: str) -> Keys:
        return self.keys_of(self.analyse(text))


stems = View(search_stems, lambda found: np.array([key_of(stem) for stem in found], np.int64))
spelling = View(content_words, lambda found: _ngrams(f" {' '.join(found)} ", 5))
sound = View(content_words, lambda found: _ngrams(consonants(" ".join(found)), 5))


@lru_cache(maxsize=4096)  # A turn looks at the same titles and sentences several times.
def stem_keys(text: str) -> frozenset[int]:
    return frozenset(stems(text).tolist())


def consonants(folded: str) -> str:
    """A rough phonetic key: "gas fourth" and "gosforth" share one."""
    spoken = _SPELLINGS.sub(lambda match: _SILENT_OR_SOFT[match[0]], folded)
    return _DOUBLED.sub(r"\1", spoken.translate(_ALIKE).replace(" ", ""))


def bm25(rows: Iterable[Keys]) -> Postings:
    """Postings that hold the finished BM25 weight of each key in each row, so that a query only adds.

    Length counts for less in a large collection. Among very many short rows, some match a few keys by chance,
    and they pull the mean length down so far that a paragraph with all the keys would score below them.
    """
    counted = [np.unique(keys, return_counts=True) for keys in rows]
    lengths = np.array([counts.sum() for _, counts in counted])
    b = _B * min(_FULLY_NORMALISED_ROWS / len(counted), 1)
    damping = _K1 * (1 - b + b * lengths / max(lengths.mean(), 1))
    saturated = [
        (counts / (counts + k)).astype(np.float16) for (_, counts), k in zip(counted, damping, strict=True)
    ]
    postings = Postings.of([keys for keys, _ in counted], saturated)
    frequencies = np.diff(postings.offsets)
    weights = postings.weights * np.repeat(idf(frequencies, len(counted)).astype(np.float16), frequencies)
    return replace(postings, weights=weights)


def idf(frequencies: NDArray[np.int64], row_count: int) -> NDArray[np.float64]:
    return np.log1p((row_count - frequencies + 0.5) / (frequencies + 0.5))


def rarity(postings: Postings, keys: Mapping[int, float], row_count: int) -> dict[int, float]:
    """Each key's weight times its inverse document frequency."""
    frequencies = np.array([max(postings.frequency(key), 1) for key in keys])
    return dict(zip(keys, (idf(frequencies, row_count) * list(keys.values())).tolist(), strict=True))


def _ngrams(text: str, n: int) -> Keys:
    """Each run of `n` bytes, packed into one number."""
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8).astype(np.int64)
    count = max(len(codes) - n + 1, 0)
    return sum((codes[place : place + count] << 8 * place for place in range(n)), np.zeros(count, np.int64))
