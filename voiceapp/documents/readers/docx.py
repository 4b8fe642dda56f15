"""Read a Word file by way of HTML. Headers, footers, comments and deleted text are left out."""

import re
from collections.abc import Iterator
from html import escape

from voiceapp.documents.charset import decode
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import could_be_heading, outline
from voiceapp.documents.readers.html import Element, html_blocks
from voiceapp.documents.readers.office import open_archive
from voiceapp.documents.readers.safe_xml import attribute, parse_xml
from voiceapp.errors import InputError

_MARKS = {"tab": " ", "br": "<br>", "cr": "<br>", "noBreakHyphen": "-"}
_BOLD_LEVEL = 6


def read_docx(file: File) -> Iterator[Document]:
    archive = open_archive(file.content)

    def part(pattern: str) -> Element:
        name = next((name for name in archive.namelist() if re.fullmatch(pattern, name)), None)
        return parse_xml(decode(archive.read(name), file.name) if name else "<missing/>")

    body = part(r"word/document\d*\.xml").find("body")
    if body is None:
        raise InputError("it holds no Word document; open it and save it again as .docx")
    # A fallback repeats a text box for older versions of Word.
    for hidden in body.xpath(".//del | .//moveFrom | .//Fallback | .//r[rPr/vanish]"):
        hidden.getparent().remove(hidden)
    styles = {attribute(style, "styleId"): style for style in part(r"word/styles\.xml").iter("style")}
    blocks = html_blocks("".join(_html(body, styles)))
    properties = part(r"docProps/core\.xml")
    found = outline(blocks)
    if not found.title:  # The property comes second, since it often stays from a template.
        found = outline(blocks, properties.findtext("title") or "")
    category = tuple(filter(None, [(properties.findtext("category") or "").strip()]))
    yield file.document(
        found._replace(date=parse_date(properties.findtext("created") or ""), category=category)
    )


def _html(parent: Element, styles: dict[str, Element]) -> Iterator[str]:
    for element in parent:
        if element.tag == "p":
            yield _paragraph(element, styles)
            for box in element.xpath(".//txbxContent"):
                yield from _html(box, styles)
        elif element.tag == "tbl":
            yield from _table(element, styles)
        else:
            yield from _html(element, styles)


def _paragraph(paragraph: Element, styles: dict[str, Element]) -> str:
    runs = [run for run in paragraph.iter("r") if next(run.iterancestors("p")) is paragraph]
    text = "".join(
        escape(piece.text or "") if piece.tag == "t" else _MARKS.get(piece.tag, "")
        for run in runs
        for piece in run
    )
    # A style's name is in English in every language of Word. Its id is not.
    style = styles.get(attribute(paragraph.find("pPr/pStyle"), "val"))
    name = "" if style is None else attribute(style.find("name"), "val").lower()
    if name.startswith(("toc ", "table of figures")):
        return ""
    level = 1 if name == "title" else 0
    depth = attribute(paragraph.find("pPr/outlineLvl"), "val") or (
        "" if style is None else attribute(style.find("pPr/outlineLvl"), "val")
    )
    if numbered := re.fullmatch(r"heading (\d)", name):
        level = int(numbered[1]) + 1
    elif re.fullmatch("[0-8]", depth):
        level = int(depth) + 2
    elif (
        not level
        and could_be_heading(text)
        and _is_bold(runs)
        and not paragraph.xpath("ancestor::tc | pPr/numPr")
    ):
        level = _BOLD_LEVEL
    tag = f"h{min(level, 6)}" if level else "div"
    return f"<{tag}>{text}</{tag}>"


def _is_bold(runs: list[Element]) -> bool:
    marks = [run.find("rPr/b") for run in runs if (run.findtext("t") or "").strip()]
    return bool(marks) and all(
        mark is not None and attribute(mark, "val") not in ("0", "false") for mark in marks
    )


def _table(table: Element, styles: dict[str, Element]) -> Iterator[str]:
    rows = table.xpath("tr | sdt/sdtContent/tr")
    above: dict[int, str] = {}
    yield "<table>"
    for row in rows:
        tag, column = "th" if row is rows[0] and _is_header(row) else "td", 0
        yield "<tr>"
        for cell in row.xpath("tc | sdt/sdtContent/tc"):
            merge = cell.find("tcPr/vMerge")
            if merge is None or attribute(merge, "val") == "restart":
                above[column] = "".join(_html(cell, styles))
            span = int(attribute(cell.find("tcPr/gridSpan"), "val") or 1)
            yield f"<{tag} colspan={span}>{above.get(column, '')}</{tag}>"
            column += span
    yield "</table>"


def _is_header(row: Element) -> bool:
    """Guess whether a table's first row is its header.

    Few authors mark it. A first row with figures, as in "Phone | 555 0100", is data.
    """
    if row.find("trPr/tblHeader") is not None or _is_bold(list(row.iter("r"))):
        return True
    cells = ["".join(cell.xpath(".//t/text()")) for cell in row.iter("tc")]
    return len(cells) > 1 and all(len(cell.split()) <= 4 and not re.search(r"[\d:]", cell) for cell in cells)
