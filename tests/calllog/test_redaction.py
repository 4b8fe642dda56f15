import pytest
from hypothesis import given
from hypothesis import strategies as st
from num2words import num2words

from voiceapp.calllog.redaction import LEAST_DIGITS, fit_to_store, mask


@pytest.mark.parametrize(
    "number",
    [
        "4111111111111111",
        "4111 1111 1111 1111",
        "078-05-1120",
        "555) 010.0199",
        "five five five, oh one, double nine",
        "Forty-one eleven twenty two",
        "four 1 one 1 dash um 22",
        "one eight hundred five five five",
        "five five five one thousand",
        "４１１１１１１１",
    ],
)
def test_a_long_number_is_masked_however_it_is_given(number):
    assert mask(f"It is {number}, I think.") == "It is [number], I think."


@pytest.mark.parametrize(
    "text",
    [
        "Does route 42 run from 9 to 5 in 2026?",
        "taxes for two thousand twenty six",
        "a fine of two thousand five hundred dollars",
        "pickup in 02139",
        "someone often phones anyone at ten",
    ],
)
def test_short_numbers_stay(text):
    assert mask(text) == text


def spellings(least, most):
    digit = st.integers(0, 9).flatmap(lambda n: st.sampled_from([str(n), num2words(n), num2words(n).title()]))
    gap = st.sampled_from([" ", "-", ", ", ". ", " - ", "\u00a0", "–", " dash "])
    return st.lists(st.tuples(gap, digit), min_size=least, max_size=most).map(
        lambda pairs: "".join(part for pair in pairs for part in pair).removeprefix(pairs[0][0])
    )


@given(spellings(LEAST_DIGITS, 20))
def test_any_mix_of_digits_and_words_is_masked_whole(number):
    assert mask(f"account {number} please") == "account [number] please"


@given(spellings(1, LEAST_DIGITS - 1))
def test_any_shorter_mix_stays(number):
    assert mask(f"room {number} please") == f"room {number} please"


@given(st.integers(10 ** (LEAST_DIGITS - 1), 10**9 - 1))
def test_a_number_read_as_a_quantity_is_masked(number):
    assert mask(num2words(number)) == "[number]"


@given(st.text() | st.text("0123456789 -oneſİ[]"))
def test_masking_twice_changes_nothing(text):
    assert mask(mask(text)) == mask(text)


def test_cutting_a_long_text_leaves_no_part_of_a_number():
    assert fit_to_store("\ud800 AB4111111111", most_characters=8) == "? AB[num"
