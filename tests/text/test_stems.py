from concurrent.futures import ThreadPoolExecutor

import pytest

from voiceapp.text.stems import STOP_WORDS, content_stems, stem
from voiceapp.text.words import words


def test_inflections_and_possessives_share_a_stem():
    assert {stem(word) for word in ("permit", "permits", "permitted", "permit's")} == {"permit"}


def test_function_and_question_words_are_dropped():
    assert content_stems("What's the cost of renewing it in May?") == ["cost", "renew", "may"]


def test_stop_words_are_in_normal_form():
    assert all(words(word) == [word] for word in STOP_WORDS)


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("fifty", "50"),
        ("route forty-two", "route 42"),
        ("nineteen ninety eight", "1998"),
        ("nineteen oh five", "1905"),
        ("ten sixty six", "1066"),
        ("twenty sixteen", "2016"),
        ("two thousand and five", "2,005"),
        ("may fifth nineteen ninety eight", "May 5th, 1998"),
        ("third", "3rd"),
        ("twenty-first street", "21st Street"),
        ("ten thirty", "10:30"),
        ("five million", "5 million"),
        ("one and two", "1 and 2"),
    ],
)
def test_spelled_numbers_meet_their_digits(spoken, written):
    assert content_stems(spoken) == content_stems(written)


def test_a_word_that_contains_a_number_is_left_alone():
    assert content_stems("one tent, often") == ["1", "tent", "often"]


def test_threads_get_their_own_stems():
    roots = [f"walk{number}walk" for number in range(2000)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(stem, [root + "ing" for root in roots])) == roots
