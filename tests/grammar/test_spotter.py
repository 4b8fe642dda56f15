"""Finding phrases in running text."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.grammars import compiled
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.spotter import spot
from voiceapp.grammar.values import RESOLVED

LIBRARY = Library()
TODAY = date(2026, 3, 11)


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("time", "A table for 4 at 6:45PM, please", {"6:45PM": "18:45"}),
        ("time", "for 2, 7pm", {"7pm": "19:00"}),
        ("time", "seven of us at eight", {"eight": "08:00"}),
        ("time", "4 to 6 people", {}),
        ("time", "at 25:30 or 7:75", {}),
        ("date", "May I come on the 3rd of May?", {"the 3rd of May": "2026-05-03"}),
        ("date", "we sat on the second floor", {}),
        ("date", "news in March 2020", {"March 2020": "2020-03-01/2020-03-31"}),
        ("date", "in February 30th or tomorrow", {"tomorrow": "2026-03-12"}),
        ("date", "the 32nd of March 2020", {}),
        ("date", "tomorrow 7 pm", {"tomorrow": "2026-03-12"}),
        ("money", "2 cafés cost $4.50.", {"$4.50": "4.50 USD"}),
        ("number", "rooms 2, 3 and forty-two", {"2": "2", "3": "3", "forty-two": "42"}),
        ("phone", "ring (212) 555-0142 by 5", {"(212) 555-0142": "2125550142"}),
        ("code", "a 5 minute wait for BA249 on the 3rd", {"BA249": "BA249"}),
        ("yesno", "yes, with no sugar", {"yes": "yes"}),
    ],
)
def test_built_in_phrases_are_told_from_their_look_alikes(rule, text, expected):
    found = spot(LIBRARY.open(f"builtin:{rule}"), text, TODAY)
    assert {text[each.start : each.end]: each.phrases[0].value for each in found} == expected


def test_the_longer_of_two_overlapping_matches_wins():
    grammar = compiled("public $main = new york | york city hall;")
    assert [each.phrases[0].text for each in spot(grammar, "New York City Hall")] == ["york city hall"]


def test_without_a_root_every_public_rule_is_spotted(tmp_path):
    path = tmp_path / "parts.gram"
    path.write_text(
        "#ABNF 1.0;\nlanguage en;\npublic $size = twelve $unit; public $drink = tea; $unit = ounce;"
    )
    found = spot(LIBRARY.open(str(path)), "an ounce of tea, 12 oz")
    assert [[phrase.rule for phrase in each.phrases] for each in found] == [["drink"], ["size", "unit"]]


_PIECES = (
    "0 7 12 31 2020 ٣ ² a oh half and point hundred million dozen may last week in at to pm first $ £ p x"
)


@given(
    st.lists(st.tuples(st.sampled_from(_PIECES.split()), st.sampled_from([*"    :./-,", ""])), max_size=10),
)
def test_matches_in_any_text_are_in_order_and_as_written(pieces):
    text = "".join(map("".join, pieces))
    for rule in sorted(RESOLVED):
        end = 0
        for each in spot(LIBRARY.open(f"builtin:{rule}"), text, TODAY):
            assert end <= each.start < each.end
            assert each.phrases[0].text == text[each.start : each.end]
            end = each.end
