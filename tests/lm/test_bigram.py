import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.grammar.network import END, START
from voiceapp.lm.bigram import FIRST_WORD, Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon

LEXICON = Lexicon.of(["aboriginal", "community", "of", "umagico"])
NODES = {"start": START, "end": END} | {word: n + FIRST_WORD for word, n in LEXICON.numbering().items()}
PAPER = [(["aboriginal", "community", "of", "umagico"], 1.371258), (["aboriginal", "community"], 1.089166)]


def estimate(phrases):
    return Bigram.estimate(count_bigrams(phrases, LEXICON.numbering()), LEXICON)


def rules(bigram, source):
    """Each rule of a non-terminal, as (word, whether it goes on), with its probability."""
    node = NODES[source]
    arcs = (arc for word in bigram.words(node, "") for arc in bigram.arcs(node, word))
    return {(arc.word, arc.target != END): math.exp(arc.weight) for arc in arcs}


def test_counts_are_those_of_paragraph_70():
    table = {
        ("start", "aboriginal"): 4.920848,
        ("start", "community"): 2.460424,
        ("start", "of"): 1.371258,
        ("start", "umagico"): 1.371258,
        ("aboriginal", "community"): 2.460424,
        ("aboriginal", "end"): 2.460424,
        ("community", "of"): 1.371258,
        ("community", "end"): 3.54959,
        ("of", "umagico"): 1.371258,
        ("of", "end"): 1.371258,
        ("umagico", "end"): 2.742516,
    }
    expected = {(NODES[a], NODES[b]): count for (a, b), count in table.items()}
    assert count_bigrams(PAPER, LEXICON.numbering()) == pytest.approx(expected)


def test_probabilities_are_those_of_paragraph_77():
    bigram = estimate(PAPER)
    assert bigram.probability(NODES["community"], NODES["of"]) == pytest.approx(0.279, abs=1e-3)
    assert bigram.probability(NODES["community"], END) == pytest.approx(0.721, abs=1e-3)


def test_unit_weights_give_the_grammar_of_paragraph_82_without_empty_rules():
    bigram = estimate([(words, 1.0) for words, _ in PAPER])
    assert rules(bigram, "start") == pytest.approx(
        {
            ("aboriginal", True): 0.25,
            ("aboriginal", False): 0.25,
            ("community", True): 0.0625,
            ("community", False): 0.1875,
            ("of", True): 0.0625,
            ("of", False): 0.0625,
            ("umagico", False): 0.125,
        }
    )
    assert rules(bigram, "aboriginal") == pytest.approx(
        {("community", True): 0.25, ("community", False): 0.75}
    )
    assert rules(bigram, "community") == pytest.approx({("of", True): 0.5, ("of", False): 0.5})


phrase = st.lists(st.sampled_from(list(LEXICON.numbering())), min_size=1, max_size=5)


@given(st.lists(st.tuples(phrase, st.floats(0.1, 10)), min_size=1, max_size=6))
def test_the_rules_of_every_non_terminal_sum_to_one(phrases):
    bigram = estimate(phrases)
    totals = [sum(rules(bigram, source).values()) for source in NODES]
    assert totals[0] == pytest.approx(1, abs=1e-4)
    assert all(total == 0 or total == pytest.approx(1, abs=1e-3) for total in totals)


@given(st.sets(st.text("abé", min_size=1, max_size=4)), st.text("abé", max_size=3))
def test_a_lexicon_finds_words_and_prefixes(words, probe):
    lexicon = Lexicon.of(words)
    assert {lexicon[n] for n in lexicon.span(probe)} == {word for word in words if word.startswith(probe)}
    assert (lexicon.find(probe) is not None) == (probe in words)
