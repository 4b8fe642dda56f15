"""A PDF is read as a sighted reader would take it."""

import random
import re

import pypdfium2
import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFString
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from tests.documents.writers import read, said, saved
from voiceapp.documents.document import Role
from voiceapp.errors import InputError

BODY = getSampleStyleSheet()["BodyText"]
GRID = ("GRID", (0, 0), (-1, -1), 0.5, "black")
FEES = [
    ["Document", "Fee"],
    ["Certified copy of a\nbirth certificate", "$18"],
    ["Certified copy of a\nmarriage certificate", "$24"],
]
FEE_ROWS = [
    "Document: Certified copy of a birth certificate, Fee: $18.",
    "Document: Certified copy of a marriage certificate, Fee: $24.",
]


def flowed(*story):
    story = [Paragraph(each, BODY) if isinstance(each, str) else each for each in story]
    return saved(lambda stream: SimpleDocTemplate(stream).build(story))


def painted(paint, **options):
    def save(stream):
        canvas = Canvas(stream, **options)
        paint(canvas)
        canvas.showPage()
        canvas.save()

    return saved(save)


def heard(content):
    return said(read(".pdf", content)[0])


def annotate(canvas, kind, rect, **more):
    entries = {"Type": PDFName("Annot"), "Subtype": PDFName(kind), "Rect": PDFArray(rect), **more}
    canvas._addAnnotation(PDFDictionary(entries))


def scanned(content, degrees=0, text=""):
    image = pypdfium2.PdfDocument(content)[0].render(200 / 72, grayscale=True).to_pil()
    image = image.crop((0, 0, image.width, 600)).rotate(degrees, expand=True, fillcolor=255)
    width, height = (side * 72 / 200 for side in image.size)

    def paint(canvas):
        canvas.drawImage(ImageReader(image), 0, 0, width, height)
        canvas.drawString(78, height - 88, text, mode=3)

    return painted(paint, pagesize=(width, height))


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("A permit costs $25<super>1</super> a year.", "A permit costs $25 a year."),
        ("A pie costs $4<super>99</super> today.", "A pie costs $4.99 today."),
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


def field_box(canvas, y, ticked):
    canvas.acroForm.checkbox(name=f"box{y}", x=70, y=y - 1, size=10, checked=ticked)


def drawn_box(canvas, y, ticked):
    canvas.rect(70, y - 1, 10, 10)
    if ticked:
        canvas.lines([(72, y + 4, 75, y + 1), (75, y + 1, 79, y + 8)])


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


def filled_form(canvas):
    for y, label in ((700, "Fee:"), (660, "Day:"), (620, "Closed in August.")):
        canvas.drawString(70, y, label)
    form = canvas.acroForm
    form.textfield(name="fee", value="$30", x=100, y=695, height=16)
    form.choice(name="day", value="2", options=[("Monday", "1"), ("Friday", "2")], x=100, y=655, height=16)
    form.textfield(name="cost", value="$9", x=100, y=500, annotationFlags="hidden")
    annotate(canvas, "FreeText", [70, 560, 300, 576], Contents=PDFString("Open on Sundays."))
    annotate(canvas, "Text", [400, 560, 420, 580], Contents=PDFString("Should we charge more?"))
    canvas.rotate(45)
    canvas.drawString(400, 100, "VOID")


def test_fields_and_typed_text_are_read_while_comments_and_watermarks_are_reported(caplog):
    assert heard(painted(filled_form)) == [
        "Fee: $30.",
        "Day: Friday.",
        "Closed in August.",
        "Open on Sundays.",
    ]
    assert "a.pdf has comments" in caplog.text
    assert 'a.pdf has a watermark or sideways text, "VOID"' in caplog.text


@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
@pytest.mark.parametrize("rules", [[GRID], [("LINEBELOW", *GRID[1:])], [("INNERGRID", *GRID[1:])], []])
def test_a_row_whose_cells_wrap_stays_whole(rules, align):
    table = Table(FEES, [150, 60], style=[*rules, ("VALIGN", (0, 0), (-1, -1), align)])
    assert heard(flowed("We sell copies.", table, "Pay at the desk.")) == [
        "We sell copies.",
        *FEE_ROWS,
        "Pay at the desk.",
    ]


@pytest.mark.parametrize(
    "rules", [[], [("BOX", *GRID[1:]), ("LINEBELOW", *GRID[1:]), ("GRID", (0, 0), (-1, 0), 0.5, "black")]]
)
def test_a_cell_that_fills_its_column_stays_apart_from_the_next(rules):
    rows = [["Document", "Fee"], ["Certified copy for the United\nStates", "$18"], ["Search", "$4"]]
    style = [
        *rules,
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), 0),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 0),
    ]
    assert heard(flowed(Table(rows, [139, 60], style=style))) == [
        "Document: Certified copy for the United States, Fee: $18.",
        "Document: Search, Fee: $4.",
    ]


def test_a_cell_that_has_no_clear_row_is_reported(caplog):
    heard(flowed(Table([["Item", "Fee"], ["Locker", "$4"], ["Towel", ""], ["Cap", "$2"]], [100, 60])))
    assert 'a.pdf has a table whose rows are unclear, at "Item: Towel"' in caplog.text


HOURS = [["Branch", "Day", "Hours"], ["Hilltop", "Monday", "9 to 5"], ["", "Saturday", "10 to 1"]]


def test_a_merged_cell_belongs_to_each_of_its_rows():
    assert heard(flowed(Table(HOURS, style=[GRID, ("SPAN", (0, 1), (0, 2))]))) == [
        "Branch: Hilltop, Day: Monday, Hours: 9 to 5.",
        "Branch: Hilltop, Day: Saturday, Hours: 10 to 1.",
    ]


def test_a_header_of_two_rows_and_an_empty_cell():
    rows = [["Pass", "Price", ""], ["", "Adult", "Child"], ["Night", "", "$2"]]
    style = [GRID, ("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (2, 0))]
    assert heard(flowed(Table(rows, style=style))) == ["Pass: Night, Price Child: $2."]


@pytest.mark.parametrize("repeated", [0, 1])
@pytest.mark.parametrize("rules", [[GRID], [], [("BOX", *GRID[1:]), ("LINEAFTER", *GRID[1:])]])
def test_labels_last_over_the_end_of_a_page(rules, repeated):
    rows = [[f"Locker {n}", f"${n + 5}"] for n in range(50)]
    table = Table([["Item", "Fee"], *rows], [100, 60], style=rules, repeatRows=repeated)
    assert heard(flowed(table)) == [f"Item: {item}, Fee: {fee}." for item, fee in rows]


def test_a_searchable_scan_is_read_from_its_invisible_text():
    text = "The pool is open daily."
    assert heard(scanned(flowed(f"<font size='12'>{text}</font>"), text=text)) == [text]


def test_without_tesseract_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"scan.*install Tesseract"):
        heard(scanned(flowed("The pool is open daily.")))


@pytest.mark.parametrize("degrees", [1, 180])
def test_tesseract_reads_a_scan_with_its_table(degrees, caplog):
    content = flowed(
        "We sell copies of the records that the town keeps.", Table(FEES, [150, 60], style=[GRID])
    )
    assert heard(scanned(content, degrees)) == [
        "We sell copies of the records that the town keeps.",
        *FEE_ROWS,
    ]
    assert "a.pdf has text read by OCR" in caplog.text


def mutated(content, chance):
    """Change numbers and operators, and keep the length, so that most of the file still parses."""
    content = bytearray(content)
    tokens = list(re.finditer(rb"(?<=[ \n\[])(?:[\d.]+|T[jdmf*]|re|cm|[SfqQ])(?=[ \n])", content))
    for start, end in [each.span() for each in chance.sample(tokens, 8)]:
        content[start:end] = chance.choice([b"0", b"-1", b"99999999", b".0001", b"Tj", b"W"])[
            : end - start
        ].ljust(end - start)
    return bytes(content)


def fuzzed(seed):
    chance = random.Random(seed)

    def paint(canvas):
        if seed % 2:
            filled_form(canvas)
            canvas.rotate(-45)
        table = Table(chance.choice([FEES, HOURS]), style=chance.choice([[GRID], []]))
        table.wrapOn(canvas, 400, 400)
        table.drawOn(canvas, 70, 300)
        drawn_box(canvas, 200, True)
        for _ in range(40):
            canvas.setFont(chance.choice(["Helvetica", "Helvetica-Bold"]), chance.choice([6, 10, 10, 18]))
            word = chance.choice(
                ["$4", "12", "*", "1.", "of the", "Fee", "-", "___", "Contents", ". . . . . 4"]
            )
            canvas.drawString(86 + 20 * chance.randrange(9), 200 + 4 * chance.randrange(25), word)

    return mutated(painted(paint, pageCompression=0, invariant=True), chance)


@pytest.mark.parametrize("seed", range(15))
def test_a_damaged_pdf_is_read_or_refused_by_no_fault_of_ours(seed, monkeypatch):
    monkeypatch.setenv("PATH", "")
    try:
        assert all(heard(fuzzed(seed)))
    except InputError as error:
        assert isinstance(error.__cause__, pypdfium2.PdfiumError | None)
