"""Read an Excel workbook as its sheets are shown (ECMA-376 part 1, 18)."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.colours import BLACK, WHITE, is_unseen
from voiceapp.documents.readers.drawings import TRUE, text_paragraphs
from voiceapp.documents.readers.grid import COMMENTS, FOLDED, UNCALCULATED, Grid
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.number_formats import shown_number, shown_text
from voiceapp.documents.readers.office import Package, whole
from voiceapp.documents.readers.rich_text import Span, in_font, joined
from voiceapp.documents.readers.sheets import sheet_documents
from voiceapp.errors import InputError

_PLACE = re.compile(r"([A-Z]{1,3})\$?(\d+)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NAMED_COLOURS = dict.fromkeys(("theme=0", "indexed=1", "indexed=9"), WHITE)
_NAMED_COLOURS |= dict.fromkeys(("theme=1", "indexed=0", "indexed=8"), BLACK)
# The formats that a file names only by number (18.8.30).
_BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??"}
_BUILT_IN |= {5: "$#,##0", 6: "$#,##0", 7: "$#,##0.00", 8: "$#,##0.00", 42: "$#,##0", 44: "$#,##0.00"}
_BUILT_IN |= {37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00", 41: "#,##0", 43: "#,##0.00"}
_BUILT_IN |= dict.fromkeys((14, 15, *range(27, 32), 36, *range(50, 59)), "y-m-d") | {16: "d-m", 17: "m-y"}
_BUILT_IN |= {18: "h:mm AM/PM", 19: "h:mm AM/PM", 20: "h:mm", 21: "h:mm", 22: "y-m-d h:mm"}
_BUILT_IN |= {45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss"}

_Runs = list[tuple[Span, bool]]  # With each, whether it takes the cell's font.


class _Style(NamedTuple):
    code: str = "General"
    font: str = ""
    is_struck: bool = False
    is_unseen: bool = False  # Written in the colour of its background.
    is_unfilled: bool = True


def read_xlsx(file: File) -> Iterator[Document]:
    return sheet_documents(dict(_Book(Package(file)).grids()), file)


class _Book:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._name = package.linked("", "officeDocument") or "xl/workbook.xml"
        self._root = package.part(self._name)
        if self._root.tag != "workbook":
            raise InputError("it holds no workbook; open it and save it again as .xlsx")
        self._from_1904 = "".join(self._root.xpath("workbookPr/@date1904")) in TRUE
        styles = package.part(package.linked(self._name, "styles"))
        self._styles = dict(enumerate(_styles(styles)))
        self._changing_rules = {
            at
            for at, rule in enumerate(styles.iterfind("dxfs/dxf"))
            if _flag(rule.find("font"), "strike") or rule.find("numFmt") is not None
        }
        self._strings: list[str | _Runs] = []
        for item in package.stream(package.linked(self._name, "sharedStrings"), "si"):
            self._strings.append(_string(item))
            package.count_cells(1)

    def grids(self) -> Iterator[tuple[str, Grid]]:
        links = self._package.links(self._name)
        for sheet in self._root.iterfind("sheets/sheet"):
            if sheet.get("state", "visible") == "visible" and sheet.get("rid") in links:
                yield sheet.get("name", ""), self._grid(links.pop(sheet.get("rid"))[1])

    def _grid(self, part: str) -> Grid:
        package, number = self._package, 0
        grid, links = Grid(package), package.links(part)
        is_table = any(kind == "table" for kind, _ in links.values())
        for element in package.stream(part, "col", "row", "mergeCell", "cfRule", "filterColumn"):
            size = element.get("width") or element.get("ht") or "9"
            is_hidden = element.get("hidden") in TRUE or float(size) < 0.5
            if element.tag == "filterColumn" or (is_hidden and whole(element.get("outlineLevel"))):
                package.warn(FOLDED)
            if element.tag == "row":
                number = whole(element.get("r"), number + 1)
                package.count_cells(len(element) + 1)
                if is_hidden:
                    grid.hidden_rows.add(number)
                self._row(element, number, grid, is_table)
            elif element.tag == "col" and is_hidden:
                columns = range(max(whole(element.get("min")), 1) - 1, min(whole(element.get("max")), 2**14))
                package.count_cells(len(columns))
                grid.hidden_columns.update(columns)
            elif element.tag == "mergeCell" and len(ends := _PLACE.findall(element.get("ref", ""))) == 2:
                (left, top), (right, bottom) = ((_column(letters), int(row)) for letters, row in ends)
                grid.merged.append((range(top, bottom + 1), range(left, right + 1)))
            elif element.tag == "cfRule" and whole(element.get("dxfId"), -1) in self._changing_rules:
                package.warn("cells are read without the conditional formats that may strike or hide them")
        for kind, name in links.values():
            if kind in ("comments", "threadedComment"):
                package.warn(COMMENTS)
            elif kind == "ctrlProp":
                package.warn("check boxes that float over a sheet are not read; write yes or no in the cells")
            elif kind == "table" and package.part(name).xpath("autoFilter/filterColumn") and grid.hidden_rows:
                package.warn(FOLDED)
            elif kind == "drawing":
                bodies = package.part(name).xpath(
                    ".//sp[not(*/cNvPr[@hidden=1] or ancestor::Fallback)]/txBody"
                )
                grid.boxes += [paragraph for body in bodies for paragraph in text_paragraphs(body)]
        return grid

    def _row(self, row: Element, number: int, grid: Grid, is_table: bool) -> None:
        column = -1
        for cell in row:
            column = _column(place[1]) if (place := _PLACE.match(cell.get("r", ""))) else column + 1
            style = self._styles.get(whole(cell.get("s")), _Style())
            # A table's own style may put a colour behind white text.
            if len(cell) and not (style.is_unseen and not (is_table and style.is_unfilled)):
                grid.put(number, column, self._shown(cell, style))

    def _shown(self, cell: Element, style: _Style) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("v") or ""
        if kind in ("s", "inlineStr") and (value or cell.find("is") is not None):
            text = self._strings[int(value)] if kind == "s" else _string(cell.find("is"))
            if isinstance(text, list):
                shown = [span for span, inherits in text if not (inherits and style.is_struck)]
                return shown_text(joined(shown), style.code).strip()
            kind, value = "str", text
        if not value and kind != "str" and cell.find("f") is not None:
            self._package.warn(UNCALCULATED)
        if style.is_struck or kind == "e" or not value:
            return ""
        if kind == "b":
            return "yes" if value in TRUE else "no"
        if kind == "d":
            moment = datetime.fromisoformat(value if "-" in value[:5] else f"1899-12-30T{value}")
            days = (moment.replace(tzinfo=None) - datetime(1899, 12, 30)).total_seconds() / 86400
            return shown_number(days, style.code)
        if kind == "n" and re.fullmatch(r"-?[\d.]+(?:[eE][-+]?\d\d?)?", value):
            return shown_number(float(value), style.code, self._from_1904)
        return in_font(shown_text(value, style.code), style.font).strip()


def _string(item: Element) -> str | _Runs:
    def text(parent: Element) -> str:
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), parent.findtext("t") or "").replace("\r", "")

    if item.find("r") is None:
        return text(item)
    fonts = [(run, run.find("rPr")) for run in item.iterfind("r")]
    return [
        (Span(in_font(text(run), "".join(run.xpath("rPr/rFont/@val"))), _is_raised(font)), font is None)
        for run, font in fonts
        if not _flag(font, "strike")
    ]


def _styles(root: Element) -> Iterator[_Style]:
    codes = _BUILT_IN | {
        whole(each.get("numFmtId")): each.get("formatCode", "") for each in root.iterfind("numFmts/*")
    }
    fonts, fills = dict(enumerate(root.iterfind("fonts/font"))), dict(enumerate(root.iterfind("fills/fill")))
    for style in root.iterfind("cellXfs/xf"):
        font: Element
        fill: Element
        font, fill = fonts.get(whole(style.get("fontId")), root), fills.get(whole(style.get("fillId")), root)
        is_unfilled = not fill.xpath("gradientFill | patternFill[@patternType != 'none']")
        ink = _colour(font.find("color"))
        ground = WHITE if is_unfilled else _colour(fill.find("patternFill[@patternType='solid']/fgColor"))
        yield _Style(
            codes.get(whole(style.get("numFmtId")), "General"),
            "".join(font.xpath("name/@val")),
            _flag(font, "strike"),
            bool(ink) and (ink == ground or is_unseen(ink, ground)),
            is_unfilled,
        )


def _colour(element: Element | None) -> str:
    given = {} if element is None else element.attrib
    name = " ".join(f"{key}={value[-6:].upper()}" for key, value in sorted(given.items()))
    return _NAMED_COLOURS.get(name, name.removeprefix("rgb="))


def _flag(font: Element | None, name: str) -> bool:
    return font is not None and any(each.get("val", "1") in TRUE for each in font.iterfind(name))


def _is_raised(font: Element | None) -> bool:
    return font is not None and font.find("vertAlign[@val='superscript']") is not None


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
