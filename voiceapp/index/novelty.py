"""Score how novel each word is for its passage, from character n-grams (Telstra [0037]-[0041])."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NGRAM_CHARS = 5
# An n-gram and the number of its passage in the batch pack into one int64. Ten bits a character keep
# Latin and Greek exact; other scripts wrap round, which seldom makes two n-grams meet.
_CHAR_BITS = 10
_NGRAM_BITS = NGRAM_CHARS * _CHAR_BITS
BATCH_PASSAGES = 1024
_PADDING = " " * (NGRAM_CHARS // 2)


def word_novelty(passages: Sequence[str]) -> Iterator[dict[str, float]]:
    """Score the words of each passage, which is given as words in normal form joined by single spaces.

    As in Telstra [0040], an n-gram's score goes to its middle character, and a word takes the mean of its
    characters, at its best occurrence. Only one batch and the collection's n-gram counts are in memory at a
    time.
    """
    batches = [passages[start : start + BATCH_PASSAGES] for start in range(0, len(passages), BATCH_PASSAGES)]
    vocabulary, collection_counts = _count_ngrams(batches)
    collection_size = int(collection_counts.sum())
    for batch in batches:
        sizes = np.array([len(passage) for passage in batch])
        owners = np.repeat(np.arange(len(batch)), sizes)
        pairs, pair_at, counts = np.unique(
            owners << _NGRAM_BITS | _ngrams(batch), return_inverse=True, return_counts=True
        )
        totals = collection_counts[np.searchsorted(vocabulary, pairs & (1 << _NGRAM_BITS) - 1)]
        scores = ngram_novelty(counts, sizes[pairs >> _NGRAM_BITS], totals, collection_size)
        for passage, weights in zip(batch, np.split(scores[pair_at], np.cumsum(sizes)[:-1]), strict=True):
            yield _word_scores(passage.split(), weights)


def ngram_novelty(count: Integers, passage_size: Integers, total: Integers, collection_size: int) -> Floats:
    """An n-gram's novelty, from its counts in a passage and in the collection (Telstra [0039])."""
    elsewhere, size_elsewhere = total - count, collection_size - passage_size
    score = (
        _log_likelihood(count, passage_size)
        + _log_likelihood(elsewhere, size_elsewhere)
        - _log_likelihood(total, collection_size)
    )
    # This is p > q without the division; at p = q the score is zero anyway.
    return np.where(count * size_elsewhere > elsewhere * passage_size, np.maximum(score, 0.0), 0.0)


def _log_likelihood(count: Integers, size: Integers | int) -> Floats:
    """S p ln p, where p = count / S and 0 ln 0 = 0."""
    return np.asarray(count * np.log(np.maximum(count, 1) / np.maximum(size, 1)), dtype=np.float64)


def _ngrams(batch: Sequence[str]) -> Integers:
    """The n-gram centred on each character. Padding gives the ends theirs and keeps passages apart."""
    text = "".join(f"{_PADDING}{passage}{_PADDING}" for passage in batch)
    chars = np.frombuffer(text.encode("utf-32-le"), dtype="<u4") & (1 << _CHAR_BITS) - 1
    sizes = [len(passage) for passage in batch]
    starts = np.arange(sum(sizes)) + np.repeat(np.arange(len(batch)) * 2 * len(_PADDING), sizes)
    ngrams = np.zeros(len(starts), dtype=np.int64)
    for offset in range(NGRAM_CHARS):
        ngrams = ngrams << _CHAR_BITS | chars[starts + offset]
    return ngrams


def _count_ngrams(batches: Sequence[Sequence[str]]) -> tuple[Integers, Integers]:
    """The collection's distinct n-grams in order, and their counts."""
    vocabulary = np.empty(0, dtype=np.int64)
    totals = np.empty(0, dtype=np.int64)
    for batch in batches:
        ngrams, counts = np.unique(_ngrams(batch), return_counts=True)
        places = np.searchsorted(vocabulary, ngrams)
        known = np.append(vocabulary, -1)[places] == ngrams
        totals[places[known]] += counts[known]
        vocabulary = np.insert(vocabulary, places[~known], ngrams[~known])
        totals = np.insert(totals, places[~known], counts[~known])
    return vocabulary, totals


def _word_scores(words: list[str], char_weights: Floats) -> dict[str, float]:
    lengths = np.array([len(word) for word in words], dtype=np.int64)
    ends = np.cumsum(lengths + 1) - 1
    running = np.concatenate(([0.0], np.cumsum(char_weights)))
    scores: dict[str, float] = {}
    for word, mean in zip(words, ((running[ends] - running[ends - lengths]) / lengths).tolist(), strict=True):
        scores[word] = max(mean, scores.get(word, 0.0))
    return scores
