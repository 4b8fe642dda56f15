"""Read a Word file as it would print, with its tracked changes accepted."""

import re
from collections.abc import Iterator

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.colours import BLACK, WHITE, is_unseen
from voiceapp.documents.readers.docx_styles import OFF, Properties, Styles, is_on, properties
from voiceapp.documents.readers.drawings import diagram_paragraphs
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.office import Package, whole
from voiceapp.documents.readers.rich_tables import Cell, Content, Table, pieces
from voiceapp.documents.readers.rich_text import (
    LOWERED,
    TRACKED,
    Paragraph,
    Span,
    heading_level,
    in_font,
    tick_box,
)
from voiceapp.documents.readers.slides import CHARTS
from voiceapp.errors import InputError

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# A fallback repeats a text box for older versions of Word. A placeholder only prompts the author.
_WITHDRAWN = """.//del[not(parent::rPr or parent::trPr)] | .//moveFrom[not(parent::rPr)] | .//tr[trPr/del]
    | .//tr[trPr/hidden[not(@val='0' or @val='false')]] | .//tc[tcPr/cellDel] | .//rt
    | .//Fallback[../Choice//txbxContent or ../Choice//t] | .//sdt[sdtPr/showingPlcHdr]/sdtContent//r
    | .//drawing[*/docPr[@hidden='1' or @hidden='true']] | .//pict/*[contains(@style, 'visibility:hidden')]"""
_UNSHADED = ("", "auto", "none", "FFFFFF")
_MARKERS = {"black": BLACK, "white": WHITE, "yellow": "FFFF00", "red": "FF0000", "blue": "0000FF"}
_MAYBE_SHADED = """ancestor::r | ancestor::tc/tcPr/shd[@fill != 'auto' and @fill != 'FFFFFF']
    | ancestor::tbl/tblPr[shd or tblStyle/@val != 'TableGrid']"""
_SMALLEST_SIZE = 4  # In half points. No one can read less.
_LEAST_RAISE = 4  # In half points. Less only aligns a symbol.


def read_docx(file: File) -> Iterator[Document]:
    package = Package(file)
    yield package.document(pieces(_Reader(package).read()))


class _Reader:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._name = package.linked("", "officeDocument") or "word/document.xml"
        self._styles = Styles(self._part("styles"), self._part("numbering"))
        self._notes = {
            (f"{kind}Reference", note.get("id")): note
            for kind in ("footnote", "endnote")
            for note in self._accepted(self._part(f"{kind}s"))
        }
        self._fields: list[bool] = []  # Of each open field, whether its instruction is still going on.
        self._has_background = False

    def read(self) -> Content:
        root = self._accepted(self._package.part(self._name))
        if root.find("body") is None:
            raise InputError("it holds no Word document; open it and save it again as .docx")
        if root.xpath("body//altChunk | body//object | body//chart"):
            self._package.warn(CHARTS)
        self._has_background = bool(root.xpath("background[@color != 'FFFFFF'] | body//anchor[@behindDoc=1]"))
        return self._content(root.find("body"))

    def _part(self, kind: str) -> Element:
        return self._package.part(self._package.linked(self._name, kind) or f"word/{kind}.xml")

    def _accepted(self, root: Element) -> Element:
        if root.xpath("boolean(.//ins | .//del | .//moveTo)"):
            self._package.warn(TRACKED)
        for element in root.xpath(_WITHDRAWN):
            element.getparent().remove(element)
        return root

    def _content(self, parent: Element) -> Content:
        content: Content = []
        carried: list[Span] = []
        for element in _children(parent, "p", "tbl"):
            if element.tag == "tbl":
                content.append(self._table(element))
                continue
            self._fields.clear()  # A field that was left open must not swallow the rest.
            settings, boxes = self._styles.of_paragraph(element), Content()
            spans, carried = [*carried, *self._spans(element, settings, boxes)], []
            mark = self._styles.of_run(element.find("pPr/rPr"), settings)
            is_gone = "del" in mark or "moveFrom" in mark or (is_on(mark, "vanish") and not spans)
            if is_gone and element.getnext() is not None and element.getnext().tag == "p":
                carried = spans  # Without its mark, a paragraph runs on into the next and takes no number.
            elif not settings["name"].startswith(("toc ", "table of figures")):
                level = heading_level(settings["name"], whole(settings.get("outlineLvl"), 9))
                label, depth = self._styles.label(settings)
                if depth and (deeper := re.fullmatch(r"list \w+ ([2-5])", settings["name"])):
                    depth = max(depth, int(deeper[1]))
                content.append(Paragraph(spans, level, label, depth))
            content += boxes
        return content

    def _spans(self, paragraph: Element, settings: Properties, boxes: Content) -> Iterator[Span]:
        for run in _children(paragraph, "r", "f", "sSup"):
            if run.tag != "r":  # An equation's fraction or power.
                first, second = ("".join(part.itertext()) for part in run[-2:])
                yield from (
                    [Span(f" {first}/{second}")] if run.tag == "f" else [Span(first), Span(second, True)]
                )
                continue
            look = self._styles.of_run(run.find("rPr"), settings)
            is_shown = not any(is_on(look, name) for name in ("vanish", "strike", "dstrike"))
            is_shown = is_shown and whole(look.get("sz"), _SMALLEST_SIZE) >= _SMALLEST_SIZE
            is_shown = is_shown and not self._is_unseen(run, look, settings)
            is_raised = look.get("vertAlign") == "superscript" or whole(look.get("position")) >= _LEAST_RAISE
            text = "".join(self._text(part, look) for part in run)
            if not is_shown:
                continue
            if marks := [(part.tag, part.get("id")) for part in run if part.tag.endswith("noteReference")]:
                notes = [self._content(self._notes.pop(mark)) for mark in marks if mark in self._notes]
                text = "" if run.xpath("*[@customMarkFollows]") else text
                yield Span(text, note=[each for note in notes for each in pieces(note, is_body=False)])
            elif text and not (is_raised and "notereference" in look.get("rStyle", "").lower()):
                self._package.count_characters(len(text))
                size = whole(look.get("sz"), 22) * (LOWERED if look.get("vertAlign") == "subscript" else 1)
                yield Span(text, is_raised, is_on(look, "b"), size=size)
            for box in _children(run, "txbxContent", "relIds"):
                is_diagram = box.tag == "relIds"
                boxes += (
                    diagram_paragraphs(self._package, self._name, box) if is_diagram else self._content(box)
                )

    def _text(self, part: Element, look: Properties) -> str:
        if part.tag == "fldChar":
            kind = part.get("fldCharType")
            if kind == "begin":
                self._fields.append(True)
            else:  # The innermost field ends, or goes on from its instruction to its result.
                self._fields[-1:] = [] if kind == "end" else [False]
            return _form_field(part)
        if any(self._fields[-limits.NESTING :]):
            return ""
        if part.tag == "sym":
            return in_font(chr(int(part.get("char") or "20", 16) % 2**16), part.get("font", ""))
        if part.tag == "ruby":
            return "".join(part.xpath(".//t/text()"))
        if part.tag != "t":
            return _CHARACTERS.get(part.tag, "")
        # A check box may be drawn with any two characters, so its state is what counts.
        box = part.getparent().getparent().getparent().find("sdtPr/checkbox")
        if box is not None:
            return tick_box(is_on(properties(box), "checked"))
        return in_font(part.text or "", look.get("rFonts", ""))

    def _is_unseen(self, run: Element, look: Properties, paragraph: Properties) -> bool:
        ink, marker = look.get("color", "auto"), look.get("highlight", "none")
        if marker != "none":  # Automatic text turns white on dark shading, but not under a marker.
            return is_unseen(BLACK if ink == "auto" else ink, _MARKERS.get(marker, ""))
        for shade in (look.get("shd", ""), paragraph.get("shd", "")):
            if shade not in _UNSHADED:
                return is_unseen(ink, shade)
        return is_unseen(ink, WHITE) and not self._has_background and not run.xpath(_MAYBE_SHADED)

    def _table(self, element: Element) -> Table:
        table, cells = Table(), 0
        for row in _children(element, "tr"):
            settings = properties(row.find("trPr"))
            if is_on(settings, "tblHeader") and table.header_rows == len(table.rows):
                table.header_rows += 1
            line = [Cell()] * _span(settings.get("gridBefore"), 0)
            above = table.rows[-1] if table.rows else []
            for source in _children(row, "tc"):
                given = properties(source.find("tcPr"))
                if given.get("vMerge", "restart") != "restart" and len(line) < len(above):
                    cell = above[len(line)]
                elif given.get("hMerge", "restart") != "restart" and line:
                    cell = line[-1]
                else:
                    cell = Cell(self._content(source))
                line += [cell] * _span(given.get("gridSpan"), 1)
                limits.check_count(cells + len(line), limits.TEXT_TABLE_CELLS, "cells in one table")
            cells += len(line)
            table.rows.append(line)
        return table


def _span(given: str | None, least: int) -> int:
    return min(max(whole(given), least), limits.TEXT_TABLE_COLUMNS)


def _form_field(start: Element) -> str:
    """What a check box or a drop-down list of the older kind shows."""
    if (box := start.find("ffData/checkBox")) is not None:
        state = properties(box)
        return tick_box(state.get("checked", state.get("default", "0")) not in OFF)
    if (menu := start.find("ffData/ddList")) is not None:
        chosen = whole(properties(menu).get("result", properties(menu).get("default")))
        return "".join(menu.xpath("listEntry/@val")[chosen : chosen + 1])
    return ""


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    """The outermost elements with these tags, through wrappers such as links and content controls."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif not child.tag.endswith("Pr"):
            yield from _children(child, *tags)
