"""The router's features: n-grams of words and of characters, and salient fragments."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from voiceapp.routing.clusters import WordSequence, spans
from voiceapp.routing.salience import SalientFragments
from voiceapp.storage.tables import key_of

Evidence = tuple[NDArray[np.int64], ...]  # The distinct keys of each kind.

# The length of each kind's vector, beside a sentence vector of length 1.
_WEIGHTS = (0.5, 0.5, 0.2)
_MOST_TERMS = 80_000  # Each takes a weight for every route.


def evidence_in(sentence: WordSequence, fragments: SalientFragments) -> Evidence:
    return (
        _keys("w " + " ".join(sentence[start:end]) for start, end in spans(len(sentence), 2)),
        np.unique(np.concatenate([_keys(()), *map(_character_keys, sentence)])),
        _keys("f " + " ".join(each.fragment.pattern) for each in fragments.spot(sentence)),
    )


@lru_cache(maxsize=2**13)
def _character_keys(word: str) -> NDArray[np.int64]:
    padded = f" {word} "
    return _keys("c " + padded[start:end] for start, end in spans(len(padded), 5) if end - start >= 3)


def _keys(terms: Iterable[str]) -> NDArray[np.int64]:
    return np.array(sorted(set(map(key_of, terms))), np.int64)


@dataclass(frozen=True, eq=False)
class FeatureSpace:
    """The evidence seen in training: sorted keys, and the inverse document frequency of each."""

    keys: NDArray[np.int64]
    idf: NDArray[np.float32]

    @classmethod
    def of(cls, requests: Sequence[Evidence]) -> "FeatureSpace":
        counts = Counter(key for request in requests for kind in request for key in kind.tolist())
        keys, frequencies = np.array(sorted(counts.most_common(_MOST_TERMS)), np.int64).T
        return cls(keys.copy(), (1 + np.log((1 + len(requests)) / (1 + frequencies))).astype(np.float32))

    def vector(self, request: Evidence) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
        """A request's sparse vector, as columns and values. Unknown terms count toward its length."""
        columns, values = [], []
        for keys, weight in zip(request, _WEIGHTS, strict=True):
            places = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
            known = self.keys[places] == keys
            idf = np.where(known, self.idf[places], self._rarest)
            columns.append(places[known])
            values.append(idf[known] * (weight / (float(np.linalg.norm(idf)) or 1.0)))
        return np.concatenate(columns), np.concatenate(values)

    @cached_property
    def _rarest(self) -> np.float32:
        return np.float32(self.idf.max())
