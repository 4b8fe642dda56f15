"""What authors do by hand, in place of a format's own means, is read the same in every format."""

import docx
import openpyxl
import pptx
import pytest
from openpyxl.styles import Font, PatternFill
from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.util import Inches

from tests.documents.offices import STEPS, add, excel_file, powerpoint_file, run, word_file
from tests.documents.writers import as_csv, as_xlsx, read, said, saved

PITCHES = [
    ["Site", "Season", "Tap", "Power", "Dogs", "Fee"],
    ["North", "Summer", "X", "●", "Y", "$5"],
    ["", "Winter", "X", "○", "N", '"'],
]
PITCHES_SAID = [
    "Site: North, Season: Summer, Tap: yes, Power: yes, Dogs: yes, Fee: $5.",
    "Site: North, Season: Winter, Tap: yes, Power: no, Dogs: no, Fee: $5.",
]
CHOICES = {
    "Pets: ◉ Allowed ○ Not allowed": "Pets: Allowed: yes, Not allowed: not ticked.",
    "Smoking: ( ) Yes (x) No": "Smoking: No.",
    "■ Toilets □ Showers": "Toilets: yes, Showers: no.",
}


def by_hand():
    word = docx.Document()
    word.add_heading("Camp", 0)
    add(
        word,
        run("A raft is "),
        run("$9 ", '<w:color w:val="000000"/><w:highlight w:val="black"/>'),
        run("$24."),
    )
    add(word, run("An oar is "), run("$2 ", '<w:color w:val="FEFEFE"/>'), run("$3."))
    add(word, run("A map is $4"), run("99", '<w:sz w:val="14"/>'), run(" each."))
    for text in [*CHOICES, "Entry is $5*", "Lockers are big.", "* Free on Sundays."]:
        word.add_paragraph(text)
    table = word.add_table(3, 6, "Table Grid")
    for row, texts in zip(table.rows, PITCHES, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return saved(word.save)


def check_by_hand(suffix, content):
    assert said(read(suffix, content)[0]) == [
        *("A raft is $24.", "An oar is $3.", "A map is $4.99 each.", *CHOICES.values()),
        *("Entry is $5.", "Free on Sundays.", "Lockers are big.", *PITCHES_SAID),
    ]


def test_word_is_read_as_its_author_meant():
    check_by_hand(".docx", by_hand())


@pytest.mark.parametrize("suffix", [".odt", ".rtf", ".pdf"])
def test_libreoffice_saves_it_with_the_same_meaning(resaved, suffix):
    check_by_hand(suffix, resaved(by_hand(), ".docx", suffix))


@pytest.mark.parametrize(
    ("make", "suffix", "kept"),
    [
        (word_file, ".docx", [*STEPS, "Pensioners pay $20.", "Water tap: yes.", "Shade: yes."]),
        (excel_file, ".xlsx", ["Item: Kayak, Price: $22."]),
        (powerpoint_file, ".pptx", [*STEPS, "A kayak costs $22."]),
    ],
    ids=["text", "sheet", "slides"],
)
def test_libreoffice_prints_to_pdf_with_the_same_meaning(resaved, make, suffix, kept):
    hours = [f"Branch: Hilltop, Day: {day}." for day in ("Monday, Hours: 9 to 5", "Saturday, Hours: 10 to 1")]
    assert {*kept, *hours} < set(said(read(".pdf", resaved(make(), suffix, ".pdf"))[0]))


def as_page(rows):
    return "<table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows) + "</table>"


@pytest.mark.parametrize(("suffix", "save"), [(".csv", as_csv), (".xlsx", as_xlsx), (".html", as_page)])
def test_a_table_may_use_dots_letters_and_ditto_marks(suffix, save):
    assert said(read(suffix, save(PITCHES))[0]) == PITCHES_SAID


def test_a_row_takes_no_name_that_is_not_its_own():
    assert said(read(".csv", "Item,Price\nTowel,\nPass,$12")[0]) == [
        "Item: Towel.",
        "Item: Pass, Price: $12.",
    ]
    assert said(read(".csv", "Item,Price,Size\nMap,$4,Small\n,$30,Big")[0])[1] == "Price: $30, Size: Big."


def test_thousands_may_be_parted_by_a_space():
    assert said(read(".csv", "Item;Price\nPass;1 200 €")[0]) == ["Item: Pass, Price: 1,200 €."]


def test_a_page_may_have_small_cents_and_faint_text():
    page = "<style>p {background: transparent}</style><p>A map is <font color=#fefefe>$9 </font>"
    page += "$4<small>99</small>, a pen $2<sub>50</sub> and H<sub>2</sub>O $1."
    assert said(read(".html", page)[0]) == ["A map is $4.99, a pen $2.50 and H2O $1."]


def test_a_blacked_out_or_faint_cell_is_not_read():
    book = openpyxl.Workbook()
    for row in [["Item", "Price"], ["Map", 4], ["Oar", 5], ["Raft", 6]]:
        book.active.append(row)
    book.active["B3"].font, book.active["B4"].fill = Font(color="FEFEFE"), PatternFill("solid", "010101")
    assert said(read(".xlsx", saved(book.save))[0]) == ["Item: Map, Price: 4.", "Item: Oar.", "Item: Raft."]


def white_on_slides(has_shape):
    deck = pptx.Presentation()
    light, dark = (deck.slides.add_slide(deck.slide_layouts[6]) for _ in range(2))
    fills = [dark.background.fill]
    if has_shape:
        fills.append(light.shapes.add_shape(1, Inches(1), Inches(1), Inches(5), Inches(2)).fill)
    for fill in fills:
        fill.solid()
        fill.fore_color.rgb = RGBColor(0, 0, 90)
    for slide, text in ((light, "It is light."), (dark, "It is dark.")):
        box = slide.shapes.add_textbox(Inches(2), Inches(2), Inches(3), Inches(0.5))
        made = box.text_frame.paragraphs[0].add_run()
        made.text, made.font.color.theme_color = text, MSO_THEME_COLOR.BACKGROUND_1
    return saved(deck.save)


def check_white(suffix, content, has_shape, caplog):
    assert said(read(suffix, content)[0]) == ["It is light."] * has_shape + ["It is dark."]
    assert ("text in the colour of its slide" in caplog.text) == has_shape


@pytest.mark.parametrize("has_shape", [False, True])
def test_white_text_on_a_white_slide_is_left_out_or_named(has_shape, caplog):
    check_white(".pptx", white_on_slides(has_shape), has_shape, caplog)


@pytest.mark.parametrize("has_shape", [False, True])
def test_libreoffice_saves_white_text_with_the_same_meaning(resaved, has_shape, caplog):
    check_white(".odp", resaved(white_on_slides(has_shape), ".pptx", ".odp"), has_shape, caplog)
