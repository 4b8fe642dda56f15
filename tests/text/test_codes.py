import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.text.codes import join_acronyms
from voiceapp.text.stems import content_stems, search_stems


@pytest.mark.parametrize(
    ("stems", "forms"),
    [
        ("xr 200", ["XR-200", "xr200", "X R two hundred", "X.R. 200", "XR 2-0-0"]),
        ("xr 250", ["XR250", "x r two fifty", "XR two five zero"]),
        ("unc", ["U.N.C.", "UNC", "u n c", "U-N-C", "U.N.C's"]),
        ("ibm", ["IBM", "I B M"]),
        ("359", ["three five nine", "three fifty-nine", "3 5 9", "three hundred and fifty nine"]),
        ("401 k", ["401(k)", "401k", "four oh one k"]),
        ("1005", ["one double oh five", "one zero zero five"]),
        ("us visa", ["US visa", "U.S. visa", "u s visa"]),
        ("it desk", ["the IT desk", "the I.T. desk"]),
        ("9 pm", ["9pm", "nine p.m."]),
        ("zoe", ["Zoë", "Zoe"]),
        ("muller", ["Müller", "Mueller", "muller"]),
    ],
)
def test_a_name_has_one_form_however_it_is_given(stems, forms):
    assert [content_stems(form) for form in forms] == [stems.split()] * len(forms)


@pytest.mark.parametrize(
    ("text", "stems"),
    [
        ("Can I e-mail it to us?", "e mail"),
        ("Am I a guest or a poet?", "guest poet"),
        ("zones 1, 2, 3", "zone 1 2 3"),
        ("the 1990s", "1990s"),
        ("WHO IS IT", ""),
        ("Are you in a BUS in 1998?", "bus 1998"),
    ],
)
def test_ordinary_words_spell_nothing(text, stems):
    assert content_stems(text) == stems.split()


@pytest.mark.parametrize(
    ("text", "code"),
    [("ex are 200", "xr200"), ("is there a x r 200", "xr200"), ("route four two", "42"), ("a four", "a4")],
)
def test_a_possible_code_is_searched_for_too(text, code):
    assert code in search_stems(text)


@given(st.lists(st.sampled_from([*"aIxü0²'-. ", " oh ", " two ", " double ", "US", "'s"])).map("".join))
def test_guesses_only_add_to_the_stems(text):
    stems = content_stems(text)
    assert search_stems(text)[: len(stems)] == stems


@pytest.mark.parametrize(
    ("text", "joined"),
    [
        ("Is U.C.L.A. far?", "Is UCLA far?"),
        ("a u n c student", "a unc student"),
        ("what's a U.S. state", "what's a U.S. state"),
        ("Am I a T-shirt?", "Am I a T-shirt?"),
    ],
)
def test_models_read_a_spelled_acronym_as_one_word(text, joined):
    assert join_acronyms(text) == joined
