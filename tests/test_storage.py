import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.index.lexical import consonants
from voiceapp.storage.tables import Postings, Strings, key_of

weights = st.dictionaries(st.sampled_from("abcde"), st.integers(1, 8))


@given(st.lists(st.text()))
def test_strings_come_back_as_they_went_in(strings):
    table = Strings.of(strings)
    assert [table[number] for number in range(len(table))] == strings


@given(st.lists(weights, min_size=1), weights)
def test_postings_score_the_dot_product(rows, query):
    scores = Postings.of_terms(rows).scores(
        {key_of(term): weight for term, weight in query.items()}, len(rows)
    )
    assert scores.tolist() == [
        sum(row.get(term, 0) * weight for term, weight in query.items()) for row in rows
    ]


@pytest.mark.parametrize(
    ("heard", "written"), [("gas forth", "gosforth"), ("biker", "byker"), ("filip", "philip")]
)
def test_a_misheard_name_keeps_its_sound(heard, written):
    assert consonants(heard) == consonants(written) != consonants("newcastle")
