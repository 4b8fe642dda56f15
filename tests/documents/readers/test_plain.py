import pytest

from tests.documents.writers import items, section
from voiceapp.documents.readers.plain import read_plain

PAGE = """Swimming pool

The pool stands behind the old town hall on West
Street, and has eight lanes and a sauna that is
open to all.

Opening hours

Monday: 9 to 5
Tuesday: closed

Kit
---
* A towel
* A lock for the
  locker

Is it warm?
Yes.
"""


def test_layout_gives_title_headings_paragraphs_and_items():
    about = "The pool stands behind the old town hall on West Street, and has eight lanes and a sauna that is"
    assert read_plain(PAGE)[:2] == (
        "Swimming pool",
        (
            section("", (f"{about} open to all.",)),
            section("Opening hours", ("Monday: 9 to 5.", "Tuesday: closed.")),
            section("Kit", items("A towel.", "A lock for the locker.")),
            section("Is it warm?", ("Yes.",)),
        ),
    )


def test_an_opening_sentence_is_not_a_title():
    assert read_plain("We are shut.\n\nSorry.")[:2] == ("", (section("", ("We are shut.", "Sorry.")),))


def test_a_title_needs_no_blank_line_after_it():
    assert read_plain("Pool\nOpen daily.")[:2] == ("Pool", (section("", ("Open daily.",)),))


def test_a_number_that_wraps_to_a_new_line_is_not_a_list_mark():
    text = "Hand the completed form to the clerk in room\n12. Then wait."
    assert read_plain(text).sections == (section("", (text.replace("\n", " "),)),)


@pytest.mark.parametrize(
    "text",
    [
        "Fill in the form (you will find it in annex\n2) and hand it to the clerk.",
        "Fill in the form (the blue one, Form B,\n1) and hand it to the clerk.",
        "- Fill in the form and take it to the desk in room\n  2) where the clerk sits.",
    ],
)
def test_a_wrapped_line_keeps_its_digit_and_bracket(text):
    [[block]] = (each.blocks for each in read_plain(text).sections)
    assert block.text == " ".join(text.lstrip("- ").split())


def test_a_numbered_list_keeps_its_numbers_apart_from_its_text():
    blocks = read_plain("Bring:\n1) A towel\n2) A lock").sections[0].blocks
    assert [(each.number, each.text) for each in blocks] == [(0, "Bring:"), (1, "A towel."), (2, "A lock.")]
