"""Tables made of flat arrays, so that they can be used straight from disk."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray


def offsets_of(lengths: Iterable[int]) -> NDArray[np.int64]:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.cumsum([0, *lengths], dtype=np.int64)


def run(offsets: NDArray[np.int64], number: int) -> slice:
    return slice(int(offsets[number]), int(offsets[number + 1]))


@dataclass(frozen=True, eq=False)
class Ragged:
    """A ragged array: rows of numbers, each of any length."""

    offsets: NDArray[np.int64]
    values: NDArray[Any]

    @classmethod
    def of(cls, rows: Sequence[Sequence[float] | NDArray[Any]], dtype: type) -> "Ragged":
        values = np.concatenate([np.empty(0, dtype), *(np.asarray(row, dtype) for row in rows)])
        return cls(offsets_of(map(len, rows)), values)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, number: int) -> NDArray[Any]:
        return self.values[run(self.offsets, number)]


@dataclass(frozen=True, eq=False)
class Strings:
    """A list of strings, kept as UTF-8 bytes with offsets."""

    offsets: NDArray[np.int64]
    utf8: NDArray[np.uint8]

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Strings":
        encoded = [string.encode(errors="replace") for string in strings]
        return cls(offsets_of(map(len, encoded)), np.frombuffer(b"".join(encoded), np.uint8))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, number: int) -> str:
        return self.utf8[run(self.offsets, number)].tobytes().decode()

    def find(self, string: str) -> int | None:
        """The number of the first that equals `string`. Only those of its length are compared."""
        wanted, utf8 = string.encode(errors="replace"), self.utf8.tobytes()
        numbers = np.flatnonzero(np.diff(self.offsets) == len(wanted))
        starts = zip(numbers.tolist(), self.offsets[numbers].tolist(), strict=True)
        return next((number for number, start in starts if utf8.startswith(wanted, start)), None)

    def all(self) -> list[str]:
        utf8 = self.utf8.tobytes()
        return [utf8[start:end].decode() for start, end in pairwise(self.offsets.tolist())]


@lru_cache(maxsize=2**14)
def key_of(term: str) -> int:
    """A term's key in `Postings`. At 64 bits, a collision is not a practical concern."""
    return int.from_bytes(
        blake2b(term.encode(errors="replace"), digest_size=8).digest(), "little", signed=True
    )


@dataclass(frozen=True, eq=False)
class Postings:
    """An inverted index: for each key, the rows that have it, each with a precomputed weight."""

    keys: NDArray[np.int64]
    offsets: NDArray[np.int64]
    rows: NDArray[np.int32]
    weights: NDArray[np.float16]

    @classmethod
    def of(cls, keys: Sequence[NDArray[np.int64]], weights: Sequence[NDArray[Any]]) -> "Postings":
        """Invert each row's distinct keys and their weights."""
        return cls._invert(Ragged.of(keys, np.int64), Ragged.of(weights, np.float16).values)

    @classmethod
    def of_terms(cls, rows: Sequence[Mapping[str, float]]) -> "Postings":
        key_by_term = {term: key_of(term) for term in set().union(*rows)}
        keys = np.array([key_by_term[term] for row in rows for term in row], np.int64)
        weights = np.array([weight for row in rows for weight in row.values()], np.float16)
        return cls._invert(Ragged(offsets_of(map(len, rows)), keys), weights)

    @classmethod
    def _invert(cls, by_row: Ragged, weights: NDArray[np.float16]) -> "Postings":
        order = by_row.values.argsort(kind="stable")
        keys = by_row.values[order]
        rows = np.repeat(np.arange(len(by_row), dtype=np.int32), np.diff(by_row.offsets))
        starts = np.flatnonzero(np.concatenate([keys[:1] == keys[:1], keys[1:] != keys[:-1]]))
        return cls(keys[starts], np.append(starts, len(keys)), rows[order], weights[order])

    def rows_of(self, key: int) -> NDArray[np.int32]:
        """The rows that have a key, in order."""
        return self.rows[self._run(key)]

    def frequency(self, key: int) -> int:
        return len(self.rows_of(key))

    def weight(self, key: int, row: int) -> float:
        postings = self._run(key)
        return float(self.weights[postings][self.rows[postings] == row].sum())

    def top_weight(self, key: int) -> float:
        return float(self.weights[self._run(key)].max(initial=0))

    def scores(self, query: Mapping[int, float], row_count: int) -> NDArray[np.float32]:
        """Score every row: the dot product of its weights with the query's."""
        scores = np.zeros(row_count, np.float32)
        for key, weight in query.items():
            postings = self._run(key)
            scores[self.rows[postings]] += self.weights[postings] * np.float32(weight)
        return scores

    def _run(self, key: int) -> slice:
        place = int(self.keys.searchsorted(key))
        return run(self.offsets, place) if place < len(self.keys) and self.keys[place] == key else slice(0)
