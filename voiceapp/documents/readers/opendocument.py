"""Read OpenDocument text, slides and sheets (ODF 1.3 part 3)."""

import re
from collections.abc import Iterator
from datetime import datetime

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.colours import WHITE, is_unseen
from voiceapp.documents.readers.grid import COMMENTS, FOLDED, UNCALCULATED, Grid
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.office import Package
from voiceapp.documents.readers.opendocument_text import Look, Text, extent, repeats, table_parts
from voiceapp.documents.readers.rich_tables import pieces
from voiceapp.documents.readers.rich_text import Paragraph, joined
from voiceapp.documents.readers.sheets import sheet_documents
from voiceapp.documents.readers.slides import FAINT, SPEAKER_NOTES, Shape, deck
from voiceapp.errors import InputError

_FURNITURE = ("footer", "header", "date-time", "page-number")
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 0.3528, "pc": 4.233, "px": 0.2646}


def read_opendocument(file: File) -> Iterator[Document]:
    package = Package(file)
    if b"encryption-data" in package.content("META-INF/manifest.xml"):  # Older ones are not valid XML.
        raise InputError("it is encrypted; save a copy without the password")
    root, styles = package.part("content.xml"), package.part("styles.xml")
    body = root.find("body/*")
    if body is None:
        raise InputError("it holds no OpenDocument content; open it and save it again")
    text = Text(package, root, styles)
    if body.tag == "spreadsheet":
        return sheet_documents(dict(_Book(package, text).grids(body)), file)
    if body.tag == "text":
        return iter([package.document(pieces(text.content(body, {})))])
    pages = body.findall("page")
    limits.check_count(len(pages), limits.SLIDES, "slides")
    shown = [page for page in pages if text.look(page, "drawing-page", {}).get("visibility") != "hidden"]
    if any(page.xpath("notes//p//text()") for page in shown):
        package.warn(SPEAKER_NOTES)
    layouts = styles.findall(".//page-layout-properties[@page-width]")
    size = [
        max((_length(each.get(f"page-{side}")) for each in layouts), default=1e9)
        for side in ("width", "height")
    ]
    slides = [list(_shapes(page, text, size, _paper(page, text, styles, package))) for page in shown]
    return iter([package.document(deck(slides))])


def _paper(page: Element, text: Text, styles: Element, package: Package) -> str:
    """The colour behind a slide's text. It is unknown if the slide has pictures or filled shapes."""
    masters = styles.xpath(".//master-page[@name = $name]", name=page.get("master-page-name", ""))
    look: Look = {}
    for master in masters:
        for each in styles.xpath("*/style[@name = $name]/*", name=master.get("style-name", "")):
            look |= each.attrib
    look = text.look(page, "drawing-page", look)
    paper = {"none": WHITE, "solid": look.get("fill-color", "")}.get(look.get("fill", "none"), "")
    if not any(
        shape.find("image") is not None or _look(shape, text).get("fill", "none") != "none"
        for sheet in (page, *masters)
        for shape in sheet.xpath(".//*[@width][not(ancestor::notes)]")
    ):
        return paper
    for span in page.xpath(".//span[not(ancestor::table)]"):
        if is_unseen(text.look(span, "text", {}).get("color", ""), paper):
            package.warn(FAINT)
    return ""


def _look(shape: Element, text: Text) -> Look:
    return text.look(shape, "graphic", text.look(shape, "presentation", {}))


def _shapes(parent: Element, text: Text, size: list[float], paper: str) -> Iterator[Shape]:
    for shape in parent:
        kind = shape.get("class")
        left, top, width, height = (_length(shape.get(name)) for name in ("x", "y", "width", "height"))
        is_outside = left >= size[0] or top >= size[1] or left + width < 0 or top + height < 0
        if shape.tag == "notes" or kind in _FURNITURE or shape.get("display") in ("none", "printer"):
            continue
        if shape.tag in ("g", "a"):
            yield from _shapes(shape, text, size, paper)
        elif shape.get("placeholder") != "true" and (kind == "title" or not is_outside):
            look = _look(shape, text) | {"background-color": paper}
            yield Shape(text.content(shape, look), kind == "title", left, top, width, height)


def _length(given: str | None) -> float:
    found = re.fullmatch(r"(-?\d*\.?\d+)(\w\w)", given or "")
    return float(found[1]) * _MILLIMETRES.get(found[2], 1) if found else 0


class _Book:
    def __init__(self, package: Package, text: Text) -> None:
        self._package, self._text = package, text

    def grids(self, body: Element) -> Iterator[tuple[str, Grid]]:
        for table in body.iterfind("table"):
            if self._text.look(table, "table", {}).get("display") != "false":
                yield table.get("name", ""), self._grid(table)

    def _grid(self, table: Element) -> Grid:
        grid = Grid(self._package)
        defaults: list[str] = []  # Each column's style for its cells.
        for column in table_parts(table, "column"):
            places = range(len(defaults), min(len(defaults) + repeats(column, "columns"), 2**14))
            self._package.count_cells(len(places) // 100)
            defaults += [column.get("default-cell-style-name", "")] * len(places)
            if self._is_hidden(column):
                grid.hidden_columns.update(places)
        number = 1
        for row in table_parts(table, "row"):
            numbers = range(number, number + repeats(row, "rows"))
            number, at = numbers.stop, 0
            if self._is_hidden(row):
                grid.hidden_rows.update(numbers[:100])  # More than that is the unused rest of the sheet.
                numbers = numbers[:100]
            for cell in row:
                places = range(at, at + repeats(cell, "columns"))
                style = row.get("default-cell-style-name") or "".join(defaults[at : at + 1])
                at = places.stop
                # A sheet ends in a million empty rows, written once. Only what is filled is repeated.
                if cell.tag == "table-cell" and (shown := self._shown(cell, style)):
                    grid.count_copies(len(numbers) * len(places) - 1)
                    self._package.count_cells(len(numbers) * len(places))
                    for each in numbers:
                        for place in places:
                            grid.put(each, place, shown)
                    if (span := extent(cell)) != (1, 1):
                        top, left = numbers.start, places.start
                        grid.merged.append((range(top, top + span[0]), range(left, left + span[1])))
        for shape in table.xpath("shapes/* | .//table-cell/frame | .//table-cell/custom-shape"):
            grid.boxes += self._text.content(shape, {})
        return grid

    def _is_hidden(self, line: Element) -> bool:
        is_folded = line.get("visibility") == "filter" or line.xpath("ancestor::*[@display='false']")
        if is_folded:
            self._package.warn(FOLDED)
        return bool(is_folded) or line.get("visibility") == "collapse"

    def _shown(self, cell: Element, default_style: str) -> str:
        if not len(cell) and not cell.get("value-type") and not cell.get("formula"):
            return ""
        look = self._text.look(cell, "table-cell", {}, default_style)
        kind = cell.get("value-type")
        if cell.find("annotation") is not None:
            self._package.warn(COMMENTS)
        if cell.find("p") is None and cell.get("formula") and not kind:
            self._package.warn(UNCALCULATED)
        lines = [each for p in cell.iterfind("p") for each in self._text.paragraph(p, look)]
        text = "\n".join(joined(each.spans) for each in lines if isinstance(each, Paragraph)).strip()
        if kind == "error" or look.get("cell-protect") == "hidden-and-protected":
            return ""
        if kind == "boolean" and text:
            return "yes" if cell.get("boolean-value") == "true" else "no"
        if kind == "date" and re.match(r"\d+[-/.]\d+[-/.]\d+", text):  # Whose day comes first is not shown.
            day = datetime.fromisoformat(cell.get("date-value", "")[:10]).date()
            return re.sub(r"^[-/.\d]+", day.isoformat(), text)
        return re.sub(r"(\d:\d\d):00\b", r"\1", text) if kind == "time" else text
