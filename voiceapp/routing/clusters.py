"""Cluster frequent phrases that are used alike (AT&T, sections 3 and 4.1)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

WordSequence = tuple[str, ...]

_LONGEST_PHRASE = 3
_MOST_CANDIDATES = 2500  # The distances take memory by the square of this.
_MOST_CONTEXTS = 800  # Rarer words share one context: they would nearly all be backed off anyway.
_MOST_COMPARED = 80  # AT&T's N_m, for its 1,108 candidates.
_FEWEST_COMPARED = 30  # All the phrases of one route tie on the third distance, and must fit in.
_DELTA = 0.5  # The count set aside for unseen contexts, in AT&T (A.7).
_LEAST_OVERLAP = 0.4
_EDGE = ""  # BOS before a phrase, and EOS after it.


def spans(length: int, longest: int = _LONGEST_PHRASE) -> Iterator[tuple[int, int]]:
    for start in range(length):
        for end in range(start + 1, min(start + longest, length) + 1):
            yield start, end


def candidate_phrases(sentences: Sequence[WordSequence]) -> dict[WordSequence, int]:
    """The frequent phrases and their counts, the most frequent first."""
    counts = Counter(sentence[start:end] for sentence in sentences for start, end in spans(len(sentence)))
    least = max(2, round(math.sqrt(len(sentences)) / 8))
    return {phrase: count for phrase, count in counts.most_common(_MOST_CANDIDATES) if count >= least}


def smooth(counts: NDArray[np.float32], unigram: NDArray[np.float32], tau: int) -> NDArray[np.float32]:
    """Smooth each row: contexts seen under `tau` times share their mass by the unigram (AT&T, Appendix A)."""
    reliable = counts >= tau
    spare = np.where(reliable, 0, counts).sum(axis=-1, keepdims=True)
    backoff = np.where(reliable, 0, unigram)
    shares = backoff / np.maximum(backoff.sum(axis=-1, keepdims=True), 1e-9)
    mass = np.where(reliable, counts, shares * np.where(spare > 0, spare, _DELTA))
    return np.asarray(mass / mass.sum(axis=-1, keepdims=True), np.float32)


class Distance:
    """The symmetric Kullback-Leibler distance of fragments on one kind of context (AT&T, (5) to (10))."""

    def __init__(self, counts: NDArray[np.float32], tau: int) -> None:
        self._counts, self._tau = counts, tau
        self._unigram = counts.sum(axis=0) + 1
        self._p = smooth(counts, self._unigram, tau)
        self._log_p = np.log(self._p)
        self._cross = self._p @ self._log_p.T

    def to_all(self, fragment: int) -> NDArray[np.float32]:
        own = self._cross.diagonal()
        return np.asarray((own[fragment] + own - self._cross[fragment] - self._cross[:, fragment]) / 2)

    def overlap(self, first: int, second: int) -> float:
        """The probability mass that the two have in common, before smoothing."""
        a, b = self._counts[first], self._counts[second]
        return float(np.minimum(a / a.sum(), b / b.sum()).sum())

    def merge(self, reference: int, others: list[int]) -> None:
        self._counts[reference] += self._counts[others].sum(axis=0)
        self._p[reference] = smooth(self._counts[reference], self._unigram, self._tau)
        self._log_p[reference] = np.log(self._p[reference])
        self._cross[reference] = self._log_p @ self._p[reference]
        self._cross[:, reference] = self._p @ self._log_p[reference]


def cluster(sentences: Sequence[WordSequence], routes: Sequence[str]) -> list[dict[WordSequence, int]]:
    """Cluster phrases into fragments of two or more, with their counts, the most frequent fragment first."""
    candidates = candidate_phrases(sentences)
    if len(candidates) < 3:
        return []
    phrases = list(candidates)
    tau = 1 if len(sentences) < 3000 else 2
    distances = [Distance(counts, tau) for counts in _count_contexts(phrases, sentences, routes)]
    compared = min(_MOST_COMPARED, max(_FEWEST_COMPARED, len(phrases) // 14))
    members = {number: [number] for number in range(len(phrases))}
    for reference in range(len(phrases)):
        while reference in members and (similar := _similar(reference, list(members), distances, compared)):
            for distance in distances:
                distance.merge(reference, similar)
            for other in similar:
                members[reference] += members.pop(other)
    fragments = [
        {phrases[number]: candidates[phrases[number]] for number in sorted(group)}
        for group in members.values()
        if len(group) > 1
    ]
    return sorted(fragments, key=lambda fragment: -sum(fragment.values()))


def _similar(reference: int, fragments: list[int], distances: Sequence[Distance], compared: int) -> list[int]:
    """The fragments that all three rankings put before the latest of their widest gaps (AT&T, (11)-(13))."""
    others = np.array(fragments)
    others = others[others != reference]
    if len(others) < 2:
        return []
    rankings, cut = [], 1
    for distance in distances:
        row = distance.to_all(reference)[others]
        order = row.argsort(kind="stable")[: compared + 1]
        rankings.append(others[order].tolist())
        cut = max(cut, int(np.diff(row[order]).argmax()) + 1)
    close = set.intersection(*(set(ranking[:cut]) for ranking in rankings))
    # Ranks say nothing of how near the nearest is. On sparse counts they would join strangers.
    return [
        other
        for other in sorted(close)
        if all(distance.overlap(reference, other) >= _LEAST_OVERLAP for distance in distances)
    ]


def _count_contexts(
    phrases: Sequence[WordSequence], sentences: Sequence[WordSequence], routes: Sequence[str]
) -> list[NDArray[np.float32]]:
    """For each phrase, the counts of preceding words, of following words, and of routes."""
    frequent = Counter(word for sentence in sentences for word in (*sentence, _EDGE))
    contexts = {word: column for column, (word, _) in enumerate(frequent.most_common(_MOST_CONTEXTS))}
    columns = {route: column for column, route in enumerate(dict.fromkeys(routes))}
    rows = {phrase: row for row, phrase in enumerate(phrases)}
    preceding, following, routed = (
        np.zeros((len(rows), width), np.float32) for width in (len(contexts) + 1,) * 2 + (len(columns),)
    )
    for sentence, route in zip(sentences, routes, strict=True):
        padded = [contexts.get(word, len(contexts)) for word in (_EDGE, *sentence, _EDGE)]
        for start, end in spans(len(sentence)):
            if (row := rows.get(sentence[start:end])) is not None:
                preceding[row, padded[start]] += 1
                following[row, padded[end + 1]] += 1
                routed[row, columns[route]] += 1
    return [preceding, following, routed]
