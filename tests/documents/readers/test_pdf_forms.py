"""A PDF's tick boxes and fields are read as they are filled in."""

import pytest

from tests.documents.readers.pdfs import (
    drawn_box,
    filled_form,
    heard,
    painted,
)


def field_box(canvas, y, ticked):
    canvas.acroForm.checkbox(name=f"box{y}", x=70, y=y - 1, size=10, checked=ticked)


def dingbat(canvas, y, ticked):
    canvas.setFont("ZapfDingbats", 12)
    canvas.drawString(70, y, "✔" if ticked else "❏")
    canvas.setFont("Helvetica", 12)


@pytest.mark.parametrize("box", [field_box, drawn_box, dingbat])
def test_a_tick_box_becomes_yes_or_no(box):
    def paint(canvas):
        canvas.drawString(70, 720, "The pitch has:")
        for y, label in ((700, "Water tap"), (684, "Electricity")):
            box(canvas, y, y == 700)
            canvas.drawString(86, y, label)

    assert heard(painted(paint)) == ["The pitch has:", "Water tap: yes.", "Electricity: no."]


def test_a_question_is_read_with_the_choice_that_is_made():
    def paint(canvas):
        canvas.drawString(70, 600, "Pets allowed?")
        for x, choice in ((190, "Yes"), (260, "No")):
            canvas.acroForm.radio(name="pets", value=choice, selected=choice == "No", x=x, y=599, size=10)
            canvas.drawString(x + 14, 600, choice)

    assert heard(painted(paint)) == ["Pets allowed? No."]


def test_fields_and_typed_text_are_read_while_comments_and_watermarks_are_reported(caplog):
    assert heard(painted(filled_form)) == [
        "Fee: $30.",
        "Day: Friday.",
        "Closed in August.",
        "Open on Sundays.",
    ]
    assert "a.pdf has comments" in caplog.text
    assert 'a.pdf has a watermark or sideways text, "VOID"' in caplog.text
