"""The n-gram over words and rule names, as a recogniser walks it."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.grammars import compiled, written
from voiceapp.grammar.chart import Column
from voiceapp.grammar.loading.library import Library
from voiceapp.lm.backoff import Backoff
from voiceapp.lm.phrase_list import phrase_list
from voiceapp.lm.phrase_model import phrase_model

TRIPS = "public $main = from $city | to $city; $city = rome | oslo | lima;"


def weight(model, sentence):
    state, total = Column.first(model.root), 0.0
    for word in sentence.split():
        step, state = state.advance(word)
        total += step
    return total + state.final


def test_theta_is_the_share_of_different_events():
    counts = Backoff()
    for context, event in ("xa", "xa", "xb", "yc"):
        counts.observe((context,), event)
    assert counts.theta(("x",)) == pytest.approx(2 / 5)
    assert counts.probability(("x",), "a", 0.1) == pytest.approx(
        3 / 5 * 2 / 3 + 2 / 5 * (2 / 7 + 3 / 7 * 0.1)
    )


@given(st.lists(st.tuples(st.text("xy", max_size=2), st.sampled_from("abcd"))), st.text("xyz", max_size=2))
def test_backed_off_probabilities_add_up_to_one(observations, context):
    counts = Backoff()
    for seen_in, event in observations:
        counts.observe(tuple(seen_in), event)
    assert sum(counts.probability(tuple(context), event, 0.25) for event in "abcd") == pytest.approx(1)


def test_what_is_learnt_around_one_phrase_holds_for_the_others():
    examples = ["fly to rome please"] * 3
    with_rules, plain = phrase_model(compiled(TRIPS), examples), phrase_model(None, examples)
    assert weight(with_rules, "fly to lima please") > weight(with_rules, "fly to pisa please") + 3
    assert weight(plain, "fly to lima please") == weight(plain, "fly to pisa please")


def test_a_rules_probabilities_depend_on_where_it_is_used():
    model = phrase_model(compiled(TRIPS), ["from rome", "to oslo"] * 4)
    # Four of four in this context, backed off to four of eight, and then to one city of three.
    anywhere = 0.8 * 0.5 + 0.2 / 3
    odds = (0.8 + 0.2 * anywhere) / (0.2 * anywhere)
    assert weight(model, "from rome") - weight(model, "from oslo") == pytest.approx(math.log(odds))
    assert weight(model, "to oslo") - weight(model, "to rome") == pytest.approx(math.log(odds))


@given(st.lists(st.sampled_from(["fly", "to", "rome", "and", "12", "zebra"]), max_size=8))
def test_any_words_can_be_walked_even_with_a_left_recursive_rule(words):
    rules = compiled("public $main = $main and rome | rome | $NULL;")
    assert -math.inf < weight(phrase_model(rules, ["fly to rome and rome"]), " ".join(words)) < 0


def test_a_rule_is_not_loaded_until_the_walk_enters_it(tmp_path):
    written(tmp_path / "people.gram", "public $main = ann;")
    library = Library()
    rules = library.open(written(tmp_path / "main.gram", "public $main = help | call $<people.gram>;"))
    model = phrase_model(rules, ["help me"])
    expansions = library.store.stats.expansions
    weight(model, "please help me")
    assert library.store.stats.expansions == expansions
    weight(model, "call ann")
    assert library.store.stats.expansions > expansions


def test_the_phrase_list_holds_the_examples_and_every_word_of_the_rules():
    phrases = phrase_list(phrase_model(compiled(TRIPS), ["Fly to Rome!"]))
    assert "fly to rome" in phrases
    assert set(" ".join(phrases).split()) == {"fly", "from", "to", "rome", "oslo", "lima"}
