import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voiceapp.text.sentences import split_sentences


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. Smith is in.", "Mrs. Jones is not."],
        ["The U.S. Army left the U.S.", "It came back."],
        ["It costs $4.50.", "20 tickets cost less."],
        ["We open at 9 a.m. on Monday and close at 5 p.m.", "Dogs are welcome."],
        ["Come at 9 a.m. Monday or 10 a.m. EST."],
        ["J. A. Baker met John F. Kennedy.", "Take vitamin C.", "It helps."],
        ['"Why?" she asked.', 'He said, "Go home."', "(She did.)", "Good!"],
        ["See No. 5 on Jan. 3, e.g. The Mill.", "The answer is no.", "Sorry."],
        ["St. Mary's is on Mill St.", "The door is red."],
        ["Go to Bldg. C, Ste. #4, off Rte. 9.", "Pay Rs. 500 at Oak Ct. Garage.", "Press #.", "Wait."],
        ["1. Fill in the form.", "2. Post it to room 12.", "Wait."],
        ["Visit example.org.", "iPhones work too.[3]", "Well... maybe."],
    ],
)
def test_text_splits_only_where_a_sentence_ends(sentences):
    assert split_sentences(" ".join(sentences)) == sentences


def test_a_blank_line_ends_a_sentence_and_a_line_break_does_not():
    assert split_sentences(" Hours\r\n\r\nOpen all\nday. ") == ["Hours", "Open all day."]


@settings(derandomize=True, deadline=None, database=None)
@given(st.text('aA1.?!"() \n'))
def test_only_whitespace_changes(text):
    sentences = split_sentences(text)
    assert all(sentences)
    assert " ".join(sentences) == " ".join(text.split())


def test_an_instruction_after_a_street_starts_a_sentence():
    assert split_sentences("It is on Oak St. Lock your bike.") == ["It is on Oak St.", "Lock your bike."]
