"""Office files are read as a sighted reader takes them, also after LibreOffice has saved them."""

import random
import re
import shutil
from contextlib import suppress
from functools import cache

import docx
import pytest
from lxml import etree

from tests.documents import offices
from tests.documents.offices import CHANGE, NAMESPACES, STEPS, add, parts, run, zipped
from tests.documents.writers import as_csv, read, said, saved
from voiceapp.documents.document import Role
from voiceapp.documents.readers.number_formats import shown_number
from voiceapp.errors import InputError

MAKERS = {".docx": offices.word_file, ".xlsx": offices.excel_file, ".pptx": offices.powerpoint_file}
ORIGINALS = {".odt": ".docx", ".rtf": ".docx", ".ods": ".xlsx", ".odp": ".pptx"}
HOURS = ["Branch: Hilltop, Day: Monday, Hours: 9 to 5.", "Branch: Hilltop, Day: Saturday, Hours: 10 to 1."]
TICKS = ["Water tap: yes.", "Electricity: no."]


@pytest.fixture(scope="module")
def sample(request):
    @cache
    def content(suffix):
        if suffix in MAKERS:
            return MAKERS[suffix]()
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is not installed.")
        return request.getfixturevalue("resaved")(content(ORIGINALS[suffix]), ORIGINALS[suffix], suffix)

    return content


def blocks(suffix, content):
    return [block for section in read(suffix, content)[0].sections for block in section.blocks]


def steps(found):
    return [(block.number, block.text) for block in found if block.role is Role.STEP]


def open_document(body, styles=""):
    content = f"<document><automatic-styles>{styles}</automatic-styles><body>{body}</body></document>"
    return zipped({"content.xml": content})


@pytest.mark.parametrize("suffix", [".docx", ".odt", ".rtf"])
def test_a_text_is_read_as_it_is_shown(sample, suffix, caplog):
    found = blocks(suffix, sample(suffix))
    # LibreOffice saves a form's check box in RTF without its state.
    boxes = ["Not known: Shade.", "Not known: Drain."] if suffix == ".rtf" else ["Shade: yes.", "Drain: no."]
    assert [block.text for block in found] == [
        *STEPS,
        "A permit is $25 and a map is $4.99.",
        *("A kayak costs $22.", "A canoe costs $23.", "A raft costs $24.", "Wood is $6."),
        *("A plot costs $60.", "Pensioners pay $20.", "Plots are let in May."),
        *("The pitch has:", *TICKS, *boxes, "Bench: no."),
        *("Be quiet.", "Gates shut at ten.", "Tents.", *HOURS, "Enjoy your stay."),
    ]
    assert steps(found) == list(enumerate(STEPS, 1))
    assert [found[at].role for at in (9, -4, -2)] == [Role.NOTE, Role.ITEM, Role.ROW]
    assert f"In a{suffix}, tracked changes" in caplog.text


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_workbook_is_read_as_it_is_shown(sample, suffix, caplog):
    assert said(read(suffix, sample(suffix))[0]) == [
        *("Item: Kayak, Price: $22.", "Item: Canoe, Price: $1,250.50."),
        *("Item: Permit, Price: $25 (Pensioners pay $20).", "Item: Map, Price: $4.99."),
        *("Item: Oar.", "Item: Rope.", "Pitch: North, Power: no, From: 2024-03-05, Opens: 09:30.", *HOURS),
    ]
    assert f"In a{suffix}, notes and comments" in caplog.text


@pytest.mark.parametrize("suffix", [".pptx", ".odp"])
def test_slides_are_read_as_they_are_shown(sample, suffix, caplog):
    [document] = read(suffix, sample(suffix))
    assert document.title == "Camp"
    assert [section.heading for section in document.sections] == ["Boiler", "Prices", "Pitch", "Hours"]
    assert said(document) == [*STEPS, "A kayak costs $22.", "A map is $4.99.", *TICKS, *HOURS]
    assert steps(document.sections[0].blocks) == list(enumerate(STEPS, 1))
    assert f"In a{suffix}, the speaker's notes" in caplog.text


def test_word_counts_steps_past_deleted_ones_and_restarts_where_told():
    word = docx.Document()
    levels = "".join(
        f'<w:lvl w:ilvl="{at}"><w:start w:val="1"/>'
        f'<w:numFmt w:val="{kind}"/><w:lvlText w:val="{text}"/></w:lvl>'
        for at, (kind, text) in enumerate([("decimal", "Step %1:"), ("lowerLetter", "(%2)")])
    )
    again = '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride>'
    lists = f'<w:abstractNum w:abstractNumId="70">{levels}</w:abstractNum>' + "".join(
        f'<w:num w:numId="{key}"><w:abstractNumId w:val="70"/>{more}</w:num>'
        for key, more in ((71, ""), (72, again))
    )
    word.part.numbering_part.element.extend(etree.fromstring(f"<all {NAMESPACES}>{lists}</all>"))

    def item(content, key=71, depth=0, mark=""):
        add(
            word,
            content,
            settings=f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{key}"/></w:numPr>{mark}',
        )

    item(run("Call."))
    item(f"<w:del {CHANGE}>{run('Fax.')}</w:del>", mark=f"<w:rPr><w:del {CHANGE}/></w:rPr>")
    item(run("By day."), depth=1)
    item(run("Pay."))
    item(run("Leave."), key=72)
    found = blocks(".docx", saved(word.save))
    assert (steps(found), found[1].text) == ([(1, "Call."), (2, "Pay."), (1, "Leave.")], "a: By day.")


def test_a_word_form_gives_what_is_chosen_and_no_prompt():
    word = docx.Document()
    control = "<w:sdt><w:sdtPr>{}</w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>".format
    add(word, control('<w14:checkbox><w14:checked w14:val="1"/></w14:checkbox>', run("Y")), run("Dogs"))
    add(word, run("Fee: none"), control("<w:showingPlcHdr/>", run("Click here to enter text")))
    assert said(read(".docx", saved(word.save))[0]) == ["Dogs: yes.", "Fee: none."]


def test_word_leaves_out_what_is_too_faint_to_see_and_marks_that_look_like_cents():
    word = docx.Document()
    mark = run("12", f'<w:rStyle w:val="FootnoteReference"/>{offices.RAISED}')
    add(word, run("A permit is $25"), mark, run(" or less", '<w:sz w:val="2"/>'))
    cell = word.add_table(1, 1).cell(0, 0)
    cell.paragraphs[0].add_run("Our cost is $9").font.color.rgb = docx.shared.RGBColor(255, 255, 255)
    assert said(read(".docx", saved(word.save))[0]) == ["A permit is $25."]


def test_word_labels_come_from_a_merged_header_and_rows_keep_their_band():
    word = docx.Document()
    table = word.add_table(4, 3)
    for first, last in (((0, 0), (1, 0)), ((0, 1), (0, 2)), ((2, 0), (2, 2)), ((3, 1), (3, 2))):
        table.cell(*first).merge(table.cell(*last))
    for at, text in {0: "Pass", 1: "Price", 4: "Adult", 5: "Child", 6: "Winter", 9: "Day", 10: "$5"}.items():
        table.cell(*divmod(at, 3)).text = text
    assert said(read(".docx", saved(word.save))[0]) == [
        "Pass: Day (Winter), Price Adult: $5, Price Child: $5."
    ]


def test_rtf_reads_form_boxes_fonts_and_unicode():
    box = r"{\field{\*\fldinst FORMCHECKBOX{\*\formfield{\fftype1\ffres%d\ffdefres1}}}{\fldrslt}}"
    text = r"{\rtf1{\fonttbl{\f1\fcharset204 Arial;}}" + box % 25 + r" Tap.\par" + box % 0 + r" Power.\par "
    text += r"{\f1\'c4\'e0} \u8364\'805 {\v secret}{\*\annotation no}\u-10179?\u-8704?.\par}"
    assert said(read(".rtf", text)[0]) == ["Tap: yes.", "Power: no.", "Да €5 😀."]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (2.675, "0.00", "2.68"),
        (12.5, "0", "13"),
        (0.1 + 0.2, "General", "0.3"),
        (0.1234, "0.0%", "12.3%"),
        (15, '0"%"', "15%"),
        (4.5, "#,##0.00\\ [$€-407]", "4.50 €"),
        (30, "[$CA$-1009]0", "CA$30"),
        (-5, '"$"#,##0_);[Red]\\("$"#,##0\\)', "-$5"),
        (0, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "$0"),
        (0, '"$"0;-"$"0;"Free"', "Free"),
        (0, '"Yes";;"No"', "No"),
        (9, ";;;", ""),
        (45, '0 "minutes"', "45 minutes"),
        (2_500_000, '0.0,," million"', "2.5 million"),
        (2025550100, "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "(202) 555-0100"),
        (1.5, "# ?/?", "1 1/2"),
        (0.3, "# ?/4", "1/4"),
        (0.5, "#.00", "0.50"),
        (46096, "dd/mm/yy", "2026-03-15"),
        (46096, "mmm-yy", "March 2026"),
        (46096, "dddd", "Sunday"),
        (0.75, "h:mm AM/PM", "6:00 PM"),
        (1.0625, "[h]:mm", "25 hours 30 minutes"),
    ],
)
def test_a_number_is_shown_by_its_format(value, code, shown):
    assert shown_number(value, code) == shown


def test_a_formula_gives_its_saved_result_or_a_warning(sample, caplog):
    members, name = parts(sample(".xlsx")), "xl/worksheets/sheet1.xml"
    sheet = members[name].replace(b"<v>1250.5</v>", b"<f>B4*2</f><v>14</v>")
    assert "Item: Canoe, Price: $14.00." in said(read(".xlsx", zipped(members | {name: sheet}))[0])
    assert "formulas" not in caplog.text
    read(".xlsx", zipped(members | {name: sheet.replace(b"<v>14</v>", b"")}))
    assert "In a.xlsx, some formulas have no saved result" in caplog.text


def test_csv_reads_serial_dates_ticks_and_bands():
    rows = [["Pitch", "Start date", "Zip", "Tap", "Power"], ["Summer"], ["North", 46096, 46096, "x", "FALSE"]]
    assert said(read(".csv", as_csv(rows))[0]) == [
        "Pitch: North (Summer), Start date: 2026-03-15, Zip: 46096, Tap: yes, Power: no."
    ]
    assert str(read(".csv", "Question,Answer,Date\nWarm?,Yes,46096")[0].date) == "2026-03-15"


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".csv", "Question,Answer,Status\nOld?,No,Draft\nNew?,Yes,Live"),
        (".json", '[{"q": "Old?", "a": "No", "isHidden": true}, {"q": "New?", "a": "Yes", "draft": false}]'),
        (".xml", "<all><f draft='true'><q>Old?</q><a>No</a></f><f><q>New?</q><a>Yes</a></f></all>"),
    ],
)
def test_a_withdrawn_record_is_left_out(suffix, text):
    assert [document.title for document in read(suffix, text)] == ["New?"]


def test_xml_keeps_steps_notes_and_rows():
    found = blocks(
        ".xml",
        f"<article><procedure>{''.join(f'<step><para>{text}</para></step>' for text in STEPS)}</procedure>"
        "<para>A map is <del>$6</del> $4<superscript>99</superscript>"
        "<footnote><para>Pensioners pay $2.</para></footnote>.</para>"
        "<pitch><name>North</name><power>false</power></pitch></article>",
    )
    assert steps(found) == list(enumerate(STEPS, 1))
    assert [(block.role, block.text) for block in found[3:]] == [
        (Role.PARAGRAPH, "A map is $4.99."),
        (Role.NOTE, "Pensioners pay $2."),
        (Role.ROW, "Name: North, Power: no."),
    ]


def test_empty_cells_may_repeat_without_end_but_filled_ones_may_not():
    def sheet(text):
        cell = "<table-cell number-columns-repeated='{0}'>{1}</table-cell>"
        row = "<table-row number-rows-repeated='{0}'>" + cell + "</table-row>"
        rows = row.format(1, "<p>Open daily</p>") + row.format(10**9, text)
        return open_document(f"<spreadsheet><table>{rows}</table></spreadsheet>")

    assert said(read(".ods", sheet(""))[0]) == ["Open daily."]
    with pytest.raises(InputError, match="more than 500,000 merged or repeated"):
        read(".ods", sheet("<p>a</p>"))


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ("<p/>" * 5_000_001, "XML tags"),
        (
            "<table><table-row><table-cell number-rows-spanned='999999999'/></table-row></table>",
            "cells in one",
        ),
    ],
    ids=["tags", "span"],
)
def test_a_swollen_text_is_refused(body, limit):
    with pytest.raises(InputError, match=limit):
        read(".odt", open_document(f"<text>{body}</text>"))


def test_an_encrypted_open_document_is_named_as_such():
    with pytest.raises(InputError, match="encrypted"):
        read(
            ".odt", zipped({"META-INF/manifest.xml": "<manifest><file><encryption-data/></file></manifest>"})
        )


def mutated(content, chance):
    """Give some numbers absurd values, and drop some empty elements or control words."""
    numbers = [b"0", b"-1", b"7", b"99999", b"2147483648", b""]
    content = re.sub(
        rb'(?<=[a-zA-Z"])\d+(?=["\\ ])',
        lambda old: chance.choice(numbers) if chance.random() < 0.03 else old[0],
        content,
    )
    return re.sub(rb"<[^<>]+/>|\\[a-z]+", lambda old: b"" if chance.random() < 0.03 else old[0], content)


@pytest.mark.parametrize("suffix", [*MAKERS, *ORIGINALS])
def test_a_file_with_absurd_values_is_read_or_refused(sample, suffix):
    chance = random.Random(13)
    for _ in range(6):
        if suffix == ".rtf":
            content = mutated(sample(suffix), chance)
        else:
            members = parts(sample(suffix))
            read_parts = filter(re.compile(r"content|document.xml|numbering|sheet\d|slide\d").search, members)
            content = zipped(members | {name: mutated(members[name], chance) for name in read_parts})
        with suppress(InputError):
            assert all(document.title for document in read(suffix, content))
