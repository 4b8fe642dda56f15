"""Read the paragraphs, lists and tables that all OpenDocument formats share."""

import re
from collections.abc import Iterator

from voiceapp.documents import limits
from voiceapp.documents.readers.colours import WHITE, is_unseen
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.numbering import Counters, Level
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

Look = dict[str, str]

_LEFT_OUT = {"annotation", "tracked-changes", "forms", "title", "desc", "ruby-text", "script", "placeholder"}
_LEFT_OUT |= {"number", "note-citation", "page-number", "binary-data"}
_LEFT_OUT |= {"table-of-content", "illustration-index", "table-index", "alphabetical-index"}
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_SHAPES = ("frame", "custom-shape", "rect", "ellipse", "g")
_TICKED_FIELD = "param[@name='Checkbox_Checked'][@value='true']"


class Text:
    def __init__(self, package: Package, root: Element, common: Element) -> None:
        self._package = package
        holders = common.xpath("styles") + root.xpath("automatic-styles")
        styles = [style for holder in holders for style in holder]
        self._styles = {
            (each.get("family"), each.get("name")): each for each in styles if each.tag == "style"
        }
        self._lists = {each.get("name"): _levels(each) for each in styles if each.tag == "list-style"}
        self._outline = next((_levels(each) for each in styles if each.tag == "outline-style"), {})
        self._fonts = {each.get("name"): each.get("font-family", "") for each in root.iter("font-face")}
        self._boxes = {each.get("id"): each for each in root.iter("checkbox")}
        self._looks: dict[tuple[str, str], Look] = {}
        self._counters = Counters()
        self._counts: dict[str, Element] = {}  # The list that began the count, by a list's id or style.
        self._deleted = set(root.xpath(".//changed-region[deletion]/@id"))
        self._is_deleting = False
        if root.find(".//changed-region") is not None:
            package.warn(TRACKED)
        if root.find(".//object") is not None:
            package.warn(CHARTS)

    def look(self, element: Element, family: str, outer: Look, default: str = "") -> Look:
        """The properties that an element's style adds to those of what holds it."""
        key = (family, element.get("style-name", default))
        if key not in self._looks:
            found: Look = {}
            seen, name = set(), key[1]
            while (family, name) in self._styles and name not in seen:
                seen.add(name)
                style = self._styles[family, name]
                own = {key: value for each in style for key, value in each.items()}
                if "text-line-through-type" in own:  # Calc may give only this.
                    own.setdefault("text-line-through-style", own["text-line-through-type"])
                found = own | found
                if name == "Title":
                    found["is-title"] = "true"
                name = style.get("parent-style-name")
            self._looks[key] = {name: value for name, value in found.items() if value != "transparent"}
        return outer | self._looks[key]

    def content(self, parent: Element, look: Look) -> Content:
        content: Content = []
        for element in parent:
            if element.tag in ("p", "h"):
                content += self.paragraph(element, look)
            elif element.tag == "list":
                content += self._list(element, look)
            elif element.tag == "table":
                content.append(self._table(element, look))
            elif element.tag in ("change-start", "change-end"):
                self._track(element)
            elif element.tag not in _LEFT_OUT and not self._is_hidden(element):
                content += self.content(element, look)
        return content

    def paragraph(self, element: Element, outer: Look) -> Content:
        """A paragraph, then the text boxes that are anchored in it."""
        look, boxes = self.look(element, "paragraph", outer), Content()
        spans = list(self._spans(element, look, boxes))
        if any(each.tag == "hidden-paragraph" and each.get("is-hidden") == "true" for each in element):
            return []
        depth = whole(element.get("outline-level"), 1) - 1 if element.tag == "h" else 9
        paragraph = Paragraph(spans, heading_level("title" * ("is-title" in look), depth))
        if element.tag == "h" and depth in self._outline and element.get("is-list-header") != "true":
            paragraph.label = self._counters.label("outline", self._outline, depth)
        return [paragraph, *boxes]

    def _is_hidden(self, element: Element) -> bool:
        if element.get("display") == "condition" and element.get("is-hidden") is None:
            self._package.warn("a section that shows only under a condition is not read")
            return True
        return bool(element.get("is-hidden") == "true" or element.get("display") == "none")

    def _track(self, mark: Element) -> None:
        if mark.get("change-id") in self._deleted:
            self._is_deleting = mark.tag == "change-start"

    def _spans(self, element: Element, look: Look, boxes: Content) -> Iterator[Span]:
        yield from self._run(element.text, look)
        for child in element:
            if child.tag in _SPACES:
                yield Span(_SPACES[child.tag])
            elif child.tag in ("change-start", "change-end"):
                self._track(child)
            elif child.tag == "note":
                if list(self._run("mark", look)):
                    yield Span("", note=pieces(self.content(child, {}), is_body=False))
            elif child.tag == "control" and (box := self._boxes.get(child.get("control"))) is not None:
                is_ticked = box.get("current-state", box.get("state")) == "checked"
                yield Span(tick_box(is_ticked) + box.get("label", ""))
            elif child.tag == "fieldmark" and "CHECKBOX" in child.get("type", ""):
                yield Span(tick_box(bool(child.xpath(_TICKED_FIELD))))
            elif child.tag in _SHAPES:
                boxes += self.content(child, {"background-color": "unknown"})
            elif not (
                child.tag in _LEFT_OUT
                or self._is_hidden(child)
                or child.get("showing-place-holder") == "true"
            ):
                yield from self._spans(child, self.look(child, "text", look), boxes)
            yield from self._run(child.tail, look)

    def _run(self, text: str | None, look: Look) -> Iterator[Span]:
        is_struck = look.get("text-line-through-style", "none") != "none"
        is_faint = is_unseen(look.get("color", ""), look.get("background-color", WHITE))
        is_hidden = look.get("display") == "none"
        if text and not (is_struck or is_faint or is_hidden or self._is_deleting):
            self._package.count_characters(len(text))
            font = self._fonts.get(look.get("font-name"), look.get("font-family", ""))
            points = re.fullmatch(r"(\d+)(?:\.\d+)?pt", look.get("font-size", ""))
            is_lowered = look.get("text-position", "").startswith(("sub", "-"))
            yield Span(
                in_font(re.sub(r"[ \t\r\n]+", " ", text), font),
                bool(re.match(r"super|[1-9]", look.get("text-position", ""))),
                look.get("font-weight") in ("bold", "700", "800", "900"),
                size=(int(points[1]) if points else 12) * (LOWERED if is_lowered else 1),
            )

    def _list(
        self, element: Element, look: Look, style: str = "", key: Element = None, depth: int = 0
    ) -> Content:
        style = element.get("style-name", style)
        if key is None:
            goes_on = f"style {style}" if element.get("continue-numbering") == "true" else ""
            key = self._counts.get(element.get("continue-list", goes_on), element)
            self._counts[f"style {style}"] = self._counts[element.get("id", "no id")] = key
        content: Content = []
        for item in element:
            is_labelled = item.tag == "list-item"
            for child in item:
                if child.tag == "list":
                    content += self._list(child, look, style, key, depth + 1)
                elif child.tag in ("p", "h") and (found := self.paragraph(child, look)):
                    if is_labelled and isinstance(first := found[0], Paragraph):
                        start = whole(item.get("start-value")) if item.get("start-value") else None
                        levels = self._lists.get(item.get("style-override", style), {})
                        first.label = self._counters.label(key, levels, depth, start)
                        first.depth = depth + 1 if first.label else 0
                    content += found
                    is_labelled = False
        return content

    def _table(self, element: Element, look: Look) -> Table:
        table = Table(header_rows=len(element.findall("table-header-rows/table-row")))
        covered: dict[tuple[int, int], Cell] = {}
        cells = 0
        for row in table_parts(element, "row"):
            line: list[Cell] = []
            for source in row:
                for _ in range(min(repeats(source, "columns"), limits.TEXT_TABLE_COLUMNS)):
                    place, (down, across) = (len(table.rows), len(line)), extent(source)
                    cells += down * across
                    limits.check_count(cells, limits.TEXT_TABLE_CELLS, "cells in one table")
                    if source.tag == "covered-table-cell":
                        line.append(covered.get(place) or Cell())
                        continue
                    line.append(Cell(self.content(source, look | {"background-color": "unknown"})))
                    covered |= {
                        (place[0] + y, place[1] + x): line[-1] for y in range(down) for x in range(across)
                    }
            if row.get("visibility", "visible") == "visible":
                table.rows.append(line)
            else:
                table.rows.append([])
        return table


def table_parts(table: Element, kind: str) -> Iterator[Element]:
    """A table's rows or columns, through the groups that hold them."""
    for child in table:
        if child.tag == f"table-{kind}":
            yield child
        elif kind in child.tag:
            yield from table_parts(child, kind)


def repeats(element: Element, kind: str) -> int:
    return min(max(whole(element.get(f"number-{kind}-repeated")), 1), 2**31)


def extent(cell: Element) -> tuple[int, int]:
    """How many rows and columns a cell covers."""
    down, across = (max(whole(cell.get(f"number-{kind}-spanned")), 1) for kind in ("rows", "columns"))
    return down, across


def _levels(style: Element) -> dict[int, Level]:
    levels = {}
    for each in style:
        depth = min(whole(each.get("level"), 1), 9)
        if each.get("num-format"):
            shown = range(max(depth - whole(each.get("display-levels"), 1), 0) + 1, depth + 1)
            pattern = (
                each.get("num-prefix", "") + ".".join(f"%{at}" for at in shown) + each.get("num-suffix", "")
            )
            levels[depth - 1] = Level(pattern, each.get("num-format")[0], whole(each.get("start-value"), 1))
        elif each.get("num-format") == "":
            levels[depth - 1] = Level("", "")
        else:
            font = "".join(each.xpath("text-properties/@font-family | text-properties/@font-name")[:1])
            levels[depth - 1] = Level(in_font(each.get("bullet-char", "•"), font))
    return levels
