import random
from itertools import combinations, pairwise

import pytest

from voiceapp.text.chunker import Frame, FrameStage, KeyTerm, Node, best_path, chunks, instantiate, key_terms


def texts(sentence):
    return [term.text for term in key_terms(sentence)]


def test_the_papers_sentence_gives_its_chunks_and_terms():
    sentence = "NASA wants to send an orbiting surveyor to Mars"
    assert [(chunk.label, " ".join(t.words[0] for t in chunk.tokens)) for chunk in chunks(sentence)] == [
        ("NP", "nasa"),
        ("VP", "wants to send"),
        ("NP", "an orbiting surveyor"),
        ("PP", "to mars"),
    ]
    assert texts(sentence) == ["nasa", "orbiting surveyor", "mars"]


@pytest.mark.parametrize(
    ("sentence", "terms"),
    [
        ("U.S. President Bill Clinton", "u s president bill clinton|president bill clinton|bill clinton"),
        (
            "the aboriginal community of umagico",
            "aboriginal community of umagico|aboriginal community|umagico",
        ),
        ("Super Bowl 50", "super bowl 50|bowl 50|super bowl"),
    ],
)
def test_long_phrases_add_their_subphrases(sentence, terms):
    assert texts(sentence) == terms.split("|")


def test_terms_never_span_punctuation():
    assert texts("Paper, glass (bottles); tins/cans") == ["paper", "glass", "bottles", "tins", "cans"]


def test_determiners_are_removed():
    assert key_terms("all these green bins") == [KeyTerm(("green", "bins"), ("adj", "noun"))]


@pytest.mark.parametrize("sentence", ["", "?!", "what is it"])
def test_a_sentence_without_nouns_has_no_terms(sentence):
    assert key_terms(sentence) == []


def test_matching_tolerates_missing_and_repeated_categories():
    stage = FrameStage((Frame.parse("NP -> det adj *noun"),), tolerant=True)
    labels = ["det", "noun", "verb", "det", "adj", "adj", "noun", "noun"]
    assert instantiate(stage, labels) == [Node(0, 1, 2, 1, "NP"), Node(3, 7, 5, 3, "NP")]


def test_best_path_is_the_best_of_all_paths():
    def totals(path):
        return sum(node.covered_length for node in path), sum(node.preference for node in path), -len(path)

    def is_path(nodes):
        return all(left.end < right.start for left, right in pairwise(nodes))

    rng = random.Random(0)
    for _ in range(100):
        spans = sorted(sorted(rng.choices(range(8), k=2)) for _ in range(6))
        nodes = [Node(start, end, end - start + 1, rng.randint(-2, 2), "NP") for start, end in spans]
        paths = [path for size in range(7) for path in combinations(nodes, size) if is_path(path)]
        best = best_path(nodes, 8)
        assert is_path(best)
        assert totals(best) == max(map(totals, paths))


def test_an_endless_run_of_nouns_gives_only_short_terms():
    assert [len(term.words) for term in key_terms("water " * 5000)] == [7, 6, 5, 4, 3, 2]
