"""A PDF is read as a sighted reader would take it."""

import re

import pytest
from reportlab.pdfbase.pdfdoc import PDFArray

from tests.documents.readers.pdfs import (
    annotate,
    flowed,
    heard,
    painted,
)
from tests.documents.writers import read
from voiceapp.documents.document import Role


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("A permit costs $25<super>1</super> a year.", "A permit costs $25 a year."),
        ("A pie costs $4<super>99</super> today.", "A pie costs $4.99 today."),
        ("A pie costs $4<sub>99</sub> today.", "A pie costs $4.99 today."),
        ("A pie costs $4<sub rise='1' size='7'>99</sub>.", "A pie costs $4.99."),
        ("A pie costs $4<sub rise='7'>99</sub> today.", "A pie costs $4.99 today."),
        ("A pie costs 4<sub>99</sub> € today.", "A pie costs 4.99 € today."),
        ("A bike costs $1,299<font size='6'>99</font>.", "A bike costs $1,299.99."),
        ("It has vitamin B<sub>12</sub>.", "It has vitamin B12."),
        ("It opened in 2019<super>2</super>.", "It opened in 2019."),
        ("It has 20 m<super>2</super> on the 1<super>st</super> floor.", "It has 20 m² on the 1st floor."),
        ("We measure CO<sub>2</sub> daily.", "We measure CO2 daily."),
        ("A kayak costs <strike>$15</strike> $22 a day.", "A kayak costs $22 a day."),
        ("A kayak costs <strike>$15</strike>$22 a day.", "A kayak costs $22 a day."),
        ("A kayak costs <u>$22</u> <font backColor='yellow'>a day</font>.", "A kayak costs $22 a day."),
        ("A kayak costs <font color='white'>$15</font> $22.", "A kayak costs $22."),
        ("A kayak costs <font backColor='black'>$15</font> $22.", "A kayak costs $22."),
        ("A kayak costs <font backColor='black' color='white'>$22</font>.", "A kayak costs $22."),
        ("A kayak costs <font size='1'>$15</font> $22.", "A kayak costs $22."),
    ],
)
def test_raised_struck_and_hidden_text(written, expected):
    assert heard(flowed(written)) == [expected]


def clipped(canvas):
    (path := canvas.beginPath()).rect(0, 0, 10, 10)
    canvas.clipPath(path, stroke=0)
    canvas.drawString(160, 700, "$15")


def covered(canvas):
    canvas.drawString(185, 700, "$15")
    canvas.setFillGray(1)
    canvas.rect(183, 696, 30, 16, stroke=0, fill=1)


def marked(kind):
    def withdraw(canvas):
        canvas.drawString(160, 700, "$15")
        annotate(
            canvas, kind, [159, 697, 181, 710], QuadPoints=PDFArray([159, 710, 181, 710, 159, 697, 181, 697])
        )

    return withdraw


@pytest.mark.parametrize("turn", [0, 90])
@pytest.mark.parametrize(
    "withdraw",
    [
        lambda canvas: canvas.drawString(160, 700, "$15", mode=3),
        lambda canvas: (canvas.setFillAlpha(0), canvas.drawString(160, 700, "$15")),
        lambda canvas: canvas.drawString(-100, 700, "$15"),
        clipped,
        covered,
        marked("StrikeOut"),
        marked("Redact"),
    ],
)
def test_an_old_price_that_was_withdrawn_is_not_read(withdraw, turn):
    def paint(canvas):
        canvas.setPageRotation(turn)
        canvas.drawString(70, 700, "A kayak costs")
        canvas.saveState()
        withdraw(canvas)
        canvas.restoreState()
        canvas.drawString(185, 700, "$22")

    [text] = heard(painted(paint, pagesize=(800, 800)))
    assert re.fullmatch(r"A kayak costs:? \$22\.", text)


def test_a_layer_that_is_turned_off_is_not_read():
    content = b"""%PDF-1.5
1 0 obj <</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 300 200]/Contents 4 0 R
/Resources<</Properties<</Staff 5 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <<>> stream
BT /F 12 Tf 20 150 Td (A kayak costs $22.) Tj ET
/OC /Staff BDC BT /F 12 Tf 20 100 Td (Our cost is $9.) Tj ET EMC
endstream endobj
5 0 obj <</Type/OCG/Name(Staff)>> endobj
trailer <</Root 1 0 R>>"""
    assert heard(content) == ["A kayak costs $22."]
    assert "$9" in " ".join(heard(content.replace(b"/OFF", b"/ON")))


def test_a_correction_is_read_in_the_place_of_what_it_covers():
    def paint(canvas):
        canvas.drawString(70, 700, "A kayak costs $15 a day.")
        canvas.drawString(70, 680, "Paddles are lent free of charge to everyone.")
        x = 70 + canvas.stringWidth("A kayak costs ")
        canvas.setFillGray(1)
        canvas.rect(x - 1, 696, 22, 16, stroke=0, fill=1)
        canvas.setFillGray(0)
        canvas.drawString(x, 700, "$18")

    assert heard(painted(paint))[0] == "A kayak costs $18 a day."


def test_a_footnote_follows_its_text_and_is_not_taken_for_cents():
    story = [
        "A plot costs $60<super>12</super> a year.",
        "Water is free for all who rent a plot, from the taps that stand by each of the gates.",
        "<super>12</super> Pensioners pay $20.",
    ]
    blocks = read(".pdf", flowed(*story))[0].sections[0].blocks
    assert [block.text for block in blocks] == [
        "A plot costs $60 a year.",
        "Pensioners pay $20.",
        "Water is free for all who rent a plot, from the taps that stand by each of the gates.",
    ]
    assert blocks[1].role is Role.NOTE


def test_steps_keep_their_numbers():
    steps = "1. Close the gas valve<br/>2. Hold the black knob<br/>3. Open the gas valve"
    blocks = read(".pdf", flowed(steps))[0].sections[0].blocks
    assert [(block.number, block.text[:4]) for block in blocks] == [(1, "Clos"), (2, "Hold"), (3, "Open")]
