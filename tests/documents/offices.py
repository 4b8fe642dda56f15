"""Write Word, Excel and PowerPoint files that use each way of hiding, raising, merging and numbering."""

import io
import zipfile
from datetime import date, time

import docx
import openpyxl
import pptx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font
from pptx.util import Inches

from tests.documents.writers import saved

STEPS = ["Close the gas valve.", "Hold the black knob.", "Open the gas valve."]
HOURS = [["Branch", "Day", "Hours"], ["Hilltop", "Monday", "9 to 5"], ["", "Saturday", "10 to 1"]]
NAMESPACES = f'{nsdecls("w", "w14")} xmlns:v="urn:schemas-microsoft-com:vml"'
CHANGE = 'w:id="90" w:author="Clerk" w:date="2024-03-05T09:00:00Z"'
RAISED = '<w:vertAlign w:val="superscript"/>'


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def add(word, *runs, settings=""):
    paragraph = f"<w:p {NAMESPACES}><w:pPr>{settings}</w:pPr>{''.join(runs)}</w:p>"
    word.element.body.sectPr.addprevious(parse_xml(paragraph))


def old_box(state):
    box = f'<w:ffData><w:checkBox><w:sizeAuto/><w:default w:val="{state}"/></w:checkBox></w:ffData>'
    return (
        f'<w:r><w:fldChar w:fldCharType="begin">{box}</w:fldChar></w:r>'
        '<w:r><w:instrText> FORMCHECKBOX </w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r>'
    )


def word_file():
    word = docx.Document()
    word.add_heading("Camp", 0)
    for text in STEPS:
        word.add_paragraph(text, "List Number")
    word.styles.add_style("Old", 2).font.strike = True
    word.styles.add_style("Older", 2).base_style = word.styles["Old"]
    word.styles.add_style("Staff", 1).font.hidden = True
    add(word, run("A permit is $25"), run("1", RAISED), run(" and a map is $4"), run("99", RAISED), run("."))
    add(word, run("A kayak costs "), run("$15 ", "<w:strike/>"), run("$22."))
    add(word, run("A canoe costs "), run("$16 ", '<w:rStyle w:val="Older"/>'), run("$23."))
    add(word, run("A raft costs "), run("$17 ", '<w:color w:val="FFFFFF"/>'), run("$24."))
    word.add_paragraph("Our cost is $9.", "Staff")
    deleted = f"<w:del {CHANGE}><w:r><w:delText>$5</w:delText></w:r></w:del>"
    add(word, run("Wood is "), deleted, f"<w:ins {CHANGE}>{run('$6')}</w:ins>", run("."))
    mark = f'<w:r><w:rPr>{RAISED}</w:rPr><w:footnoteReference w:id="12"/></w:r>'
    add(word, run("A plot costs $60"), mark, run(". Plots are let in May."))
    notes = "".join(
        f'<w:footnote w:type="{kind}" w:id="{at}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
        for at, kind in enumerate(["separator", "continuationSeparator"])
    )
    notes += f'<w:footnote w:id="12"><w:p>{run("Pensioners pay $20.")}</w:p></w:footnote>'
    notes = f"<w:footnotes {NAMESPACES}>{notes}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes, word.part.package)
    word.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    word.add_paragraph("The pitch has:")
    word.add_paragraph("☒ Water tap")
    word.add_paragraph("☐ Electricity")
    add(word, old_box(1), run(" Shade"))
    add(word, old_box(0), run(" Drain"))
    add(word, '<w:r><w:sym w:font="Wingdings" w:char="F0A8"/></w:r>', run(" Bench"))
    box = f"<v:textbox><w:txbxContent><w:p>{run('Gates shut at ten.')}</w:p></w:txbxContent></v:textbox>"
    add(
        word,
        run("Be quiet."),
        f'<w:r><w:pict><v:rect style="width:99pt;height:50pt">{box}</v:rect></w:pict></w:r>',
    )
    word.add_paragraph("Tents", "List Bullet")
    table = word.add_table(3, 3)
    table.cell(1, 0).merge(table.cell(2, 0))
    _fill(table)
    word.add_paragraph("Enjoy your stay.")
    return saved(word.save)


def _fill(table):
    for row, texts in enumerate(HOURS):
        for column, text in enumerate(texts):
            if text:
                table.cell(row, column).text = text


def excel_file():
    book = openpyxl.Workbook()
    prices, hours, secret = book.active, book.create_sheet("Hours"), book.create_sheet("Secret")
    prices.title, secret.sheet_state, secret["A1"] = "Prices", "hidden", "The safe code is 1234"
    kayak = CellRichText(TextBlock(InlineFont(strike=True), "$15 "), TextBlock(InlineFont(b=True), "$22"))
    rows = [["Item", "Our cost", "Price"], ["Kayak", 9, kayak], ["Old kayak", 8, 12], ["Canoe", 7, 1250.5]]
    for name, price, mark in (("Permit", "$25", "1"), ("Map", "$4", "99")):
        rows.append([name, 1, CellRichText(price, TextBlock(InlineFont(vertAlign="superscript"), mark))])
    rows += [["Raft", 1, 30], ["Oar", 1, 31], ["Rope", 1, 32], ["¹ Pensioners pay $20."], []]
    rows += [["Pitch", None, "Power", "From", "Opens"], ["North", None, "☐", date(2024, 3, 5), time(9, 30)]]
    for row in rows:
        prices.append(row)
    prices.column_dimensions["B"].hidden = prices.row_dimensions[3].hidden = True
    prices["C4"].number_format, prices["C9"].number_format = '"$"#,##0.00', ";;;"
    prices["A7"].font = prices["C7"].font = Font(strike=True)
    prices["C8"].font, prices["C4"].comment = Font(color="FFFFFF"), Comment("Raise this in June", "Clerk")
    prices["E13"].number_format = "hh:mm"
    for row in [["Opening hours"], *HOURS]:
        hours.append(row)
    hours.merge_cells("A1:C1")
    hours.merge_cells("A3:A4")
    return saved(book.save)


def powerpoint_file():
    deck = pptx.Presentation()

    def slide(title, layout=1):
        made = deck.slides.add_slide(deck.slide_layouts[layout])
        made.shapes.title.text = title
        return made

    def box(on, left, top, *runs):
        shape = on.shapes.add_textbox(Inches(left), Inches(top), Inches(4), Inches(0.5))
        shape.text_frame.word_wrap = True
        for text, look in runs:
            made = shape.text_frame.paragraphs[0].add_run()
            made.text = text
            made.font._element.attrib.update(look)

    slide("Camp", 0)
    frame = slide("Boiler").placeholders[1].text_frame
    frame.text = "\n".join(STEPS)
    for paragraph in frame.paragraphs:
        settings = paragraph._p.get_or_add_pPr()
        settings.append(settings.makeelement(settings.tag.replace("pPr", "buAutoNum"), type="arabicPeriod"))
    prices = slide("Prices", 5)
    box(prices, 1, 4, ("A map is $4", {}), ("99", {"baseline": "30000"}))
    box(prices, 1, 3, ("A kayak costs ", {}), ("$15 ", {"strike": "sngStrike"}), ("$22", {}))
    box(prices, 12, 3, ("Our cost is $9", {}))
    prices.notes_slide.notes_text_frame.text = "Do not mention the leak."
    slide("Old prices")._element.set("show", "0")
    slide("Pitch").placeholders[1].text = "☒ Water tap\n☐ Electricity"
    table = slide("Hours", 5).shapes.add_table(3, 3, Inches(1), Inches(2), Inches(6), Inches(2)).table
    table.cell(1, 0).merge(table.cell(2, 0))
    _fill(table)
    return saved(deck.save)


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
