import random
from math import log
from statistics import fmean

import pytest

from voiceapp.index import novelty
from voiceapp.index.novelty import word_novelty


def by_definition(passages):
    """The formula of Telstra [0039], one n-gram at a time."""
    ngrams = [[f"  {text}  "[start : start + 5] for start in range(len(text))] for text in passages]
    everywhere = [ngram for passage in ngrams for ngram in passage]

    def score(ngram, here):
        size, rest = len(here), len(everywhere) - len(here)
        p, t = here.count(ngram) / size, everywhere.count(ngram) / len(everywhere)
        q = (everywhere.count(ngram) - here.count(ngram)) / max(rest, 1)
        gain = size * p * log(p) + (rest * q * log(q) if q else 0) - len(everywhere) * t * log(t)
        return gain if p >= q else 0

    for text, here in zip(passages, ngrams, strict=True):
        scores, start = {}, 0
        for word in text.split():
            mean = fmean(score(ngram, here) for ngram in here[start : start + len(word)])
            scores[word] = max(mean, scores.get(word, 0))
            start += len(word) + 1
        yield scores


@pytest.mark.parametrize("seed", range(10))
def test_scores_follow_the_papers_formula_across_batches(seed, monkeypatch):
    monkeypatch.setattr(novelty, "BATCH_PASSAGES", 2)
    rng = random.Random(seed)
    vocabulary = ["to", "build", "builder", "a", "vector", "λογος"]
    passages = [" ".join(rng.choices(vocabulary, k=rng.randint(0, 8))) for _ in range(5)]
    for scores, expected in zip(word_novelty(passages), by_definition(passages), strict=True):
        assert scores == pytest.approx(expected, abs=1e-9)


def test_a_word_scores_higher_in_the_passage_about_it():
    about, mentions, _ = word_novelty(
        [
            "vector analysis adds a vector to a vector",
            "search engines rank pages by vector analysis",
            "the library opens at nine and closes at five on every day of the week",
        ]
    )
    assert about["vector"] > 2 * mentions["vector"]


def test_empty_collections_and_passages_have_no_scores():
    assert list(word_novelty([])) == []
    assert list(word_novelty(["", ""])) == [{}, {}]
