from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from tests.indexes import index_of
from voiceapp.search.clarification import clarify, document_fitness, longest_common_subsequence
from voiceapp.search.selection import select_terms


def test_the_papers_common_substring_is_a_subsequence():
    assert len(longest_common_subsequence("abcbdda", "badbabad")) == len("abbd")


@given(st.text("abc", max_size=7), st.text("abc", max_size=7))
def test_no_common_subsequence_is_longer(first, second):
    def subsequences(text):
        return {each for length in range(len(text) + 1) for each in combinations(text, length)}

    common = subsequences(first) & subsequences(second)
    found = longest_common_subsequence(first, second)
    assert found in common
    assert len(found) == max(map(len, common))


def test_water_on_mars_finds_its_document_through_the_index_terms(tmp_path):
    pages = {
        "Protest march": "The march crossed the bridge. Police watched the march.",
        "Water on Mars": "Frozen water lies under the poles of Mars. The Mars water is salty.",
        "Water bills": "Water bills arrive each quarter.",
    }
    index = index_of(tmp_path, pages)
    nbest = [
        ("is there any water mars", 51),
        ("is there water in march", 48),
        ("is there any water in mars", 45),
        ("is there water march", 45),
    ]
    index_terms = clarify(select_terms(nbest), index.terms)
    assert index_terms[0] == "mars water"
    assert "march" not in index_terms
    march, mars, bills = document_fitness(index_terms, index)
    assert mars > bills > march == 0
