import math
from itertools import product

import numpy as np
import pytest

from voiceapp.grammar.formats.writer import write_grammar
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.routing.clusters import Distance, candidate_phrases, cluster, smooth
from voiceapp.routing.examples import Example
from voiceapp.routing.fragments import FragmentGrammar
from voiceapp.routing.salience import SalientFragments


def phrases(*texts):
    return {tuple(text.split()): 1 for text in texts}


def calls():
    """In the manner of "How may I help you?". Nobody says "bill" together with "credit"."""
    for start, verb, end in product(("i want to", "can i"), ("make", "place"), ("", "please", "to ohio")):
        yield Example(f"{start} {verb} a collect call {end}", "collect")
    for (verb, card), end in product(
        (("charge", "calling"), ("charge", "credit"), ("bill", "calling")), ("", "please", "today", "thanks")
    ):
        yield Example(f"{verb} my {card} card {end}", "card")
    for start, end in product(("what is", "i need", "tell me"), ("ohio", "texas", "maine", "utah")):
        yield Example(f"{start} the area code for {end}", "area_code")


def test_generalising_gives_the_ten_phrases_of_the_papers_figure_8():
    grammar = FragmentGrammar.generalised(
        [
            phrases("make", "place"),
            phrases("have", "need", "want", "would like"),
            phrases("want to make", "like to place", "like to make"),
        ]
    )
    assert grammar.patterns["<002>"] == {("<001>", "to", "<000>"): 1, ("like", "to", "<000>"): 2}
    assert {" ".join(phrase) for phrase in grammar.expand(("<002>",))} == {
        f"{wish} to {verb}"
        for wish, verb in product(("want", "would like", "need", "have", "like"), ("make", "place"))
    }
    parsed = grammar.parse(("i", "would", "like", "to", "place", "calls"))
    assert [each.symbol for each in parsed] == ["i", "<002>", "calls"]


def test_candidates_are_repeated_phrases_of_up_to_three_words():
    found = candidate_phrases([tuple("abcd"), tuple("abcde")])
    assert set(map("".join, found)) == {"a", "b", "c", "d", "ab", "bc", "cd", "abc", "bcd"}


def test_rare_contexts_share_their_mass_as_the_unigram_does():
    counts, unigram = np.array([[8, 1, 1, 0], [2, 0, 0, 0]], "f"), np.array([9, 1, 1, 2], "f")
    assert smooth(counts, unigram, tau=2) == pytest.approx(np.array([[0.8, 0.05, 0.05, 0.1]] * 2))


def test_the_distance_is_the_mean_of_both_divergences_and_follows_a_merge():
    distance = Distance(np.array([[3, 1], [1, 3], [1, 11]], "f"), tau=1)
    assert distance.to_all(0)[:2] == pytest.approx([0, math.log(3) / 2], abs=1e-6)
    distance.merge(0, [2])
    assert distance.to_all(1)[0] == pytest.approx(0, abs=1e-6)


def test_phrases_cluster_only_if_contexts_and_routes_agree():
    sentences, routes = zip(*((tuple(text.split()), route) for text, route in calls()), strict=True)
    clusters = [set(map(" ".join, each)) for each in cluster(sentences, routes)]
    assert any({"make", "place"} <= each for each in clusters)
    assert any({"calling card", "credit card"} <= each for each in clusters)
    assert not any({"collect call", "area code"} <= each for each in clusters)


def test_a_salient_fragment_covers_a_phrase_that_no_example_has():
    spotted = SalientFragments.learn(list(calls())).spot(("bill", "my", "credit", "card"))
    assert {each.fragment.route for each in spotted} == {"card"}
    assert any(each.text.startswith("bill my credit") for each in spotted)


def test_a_word_that_routes_share_is_not_salient():
    assert SalientFragments.learn(list(calls())).spot(("please",)) == []


def test_the_recognisers_grammar_takes_salient_phrases_and_no_others():
    grammars = Grammars(Library())
    grammars.add("fragments", text=write_grammar(SalientFragments.learn(list(calls())).rule_set(), "abnf"))
    assert grammars.snapshot().parse("bill my credit card")
    assert grammars.snapshot().parse("collect card") is None
