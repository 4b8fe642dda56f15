import random

import numpy as np
import pytest

from voiceapp.index.importance import MIN_WEIGHT, discrimination_values, to_weights, word_importance


def mean_similarity(vectors):
    centroid = vectors.mean(axis=0)
    norms = np.linalg.norm(vectors, axis=1) * np.linalg.norm(centroid)
    return np.mean(vectors @ centroid / np.where(norms > 0, norms, 1))


@pytest.mark.parametrize("seed", range(30))
def test_closed_form_equals_removing_each_word_in_turn(seed):
    rng = random.Random(seed)
    passages = [rng.choices("abcdef", k=rng.randint(0, 6)) for _ in range(rng.randint(1, 6))]
    vocabulary = sorted(set().union(*passages))
    vectors = np.array([[passage.count(word) for word in vocabulary] for passage in passages], dtype=float)
    expected = {
        word: mean_similarity(np.delete(vectors, column, axis=1)) - mean_similarity(vectors)
        for column, word in enumerate(vocabulary)
    }
    assert discrimination_values(passages) == pytest.approx(expected, abs=1e-12)


def test_a_word_in_every_passage_matters_less_than_a_rare_one():
    texts = ["the telstra mobilenet plan", "telstra shares rose", "telstra phone bills", "telstra shop hours"]
    importance = word_importance(text.split() for text in texts)
    assert importance["mobilenet"] > 0.5 > 0.1 > importance["telstra"]
    assert importance["the"] == MIN_WEIGHT


def test_weights_keep_the_order_of_the_values_and_stay_in_range():
    rng = np.random.default_rng(0)
    weights = to_weights(np.sort(rng.normal(size=200) * 10.0 ** rng.integers(-8, -2, size=200)))
    assert np.all(np.diff(weights) > 0)
    assert (weights[0], weights[-1]) == pytest.approx((MIN_WEIGHT, 1.0))


def test_one_passage_gives_its_content_words_equal_weight():
    assert word_importance([["pool", "hours", "pool"]]) == {"pool": 0.5, "hours": 0.5}
