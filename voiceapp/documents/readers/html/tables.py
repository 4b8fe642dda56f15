"""Read a table of data row by row, each cell with its column's label."""

import re
from collections.abc import Callable, Iterator

from voiceapp.documents import limits
from voiceapp.documents.outline import Piece, could_be_heading, filled_down, table_row
from voiceapp.documents.readers.headers import VALUE, stacked_label, two_row_labels
from voiceapp.documents.readers.html.styles import is_hidden
from voiceapp.documents.readers.html.tree import Element
from voiceapp.documents.ticks import ticks_in, typed_ticks

_Line = Callable[[Element, bool], str]  # An element's text, given whether it is a cell.
_MOST_COLUMNS = 1000
_BY_ROLE = {"table": "table", "grid": "table", "row": "tr"}
_BY_ROLE |= {"columnheader": "th", "rowheader": "th", "cell": "td", "gridcell": "td"}


def mark_tables(page: Element) -> None:
    """Give a table that is built from other elements the tags that its roles stand for."""
    for element in page.xpath("//*[@role='table' or @role='grid']/descendant-or-self::*[@role]"):
        element.tag = _BY_ROLE.get(element.get("role"), element.tag)


def holds_data(table: Element) -> bool:
    """Whether a table holds data. Old pages use tables for layout; those are read as ordinary blocks."""
    if table.get("role") == "presentation" or table.xpath(".//table | .//h1 | .//h2 | .//h3 | .//summary"):
        return False
    return not table.xpath("text()[normalize-space()] | p") and bool(
        table.xpath(".//th") or not table.xpath(".//td[count(p) > 1]")
    )


def table_pieces(table: Element, line: _Line) -> Iterator[Piece]:
    yield from (line(caption, False) for caption in table.findall("caption"))
    rows = table.xpath(".//tr[not(parent::tfoot)]") + table.xpath("tfoot/tr")
    columns = [column for column in table.iter("col") for _ in range(_span(column, "span", _MOST_COLUMNS))]
    hidden = {
        place for place, column in enumerate(columns) if is_hidden(column) or is_hidden(column.getparent())
    }
    above: list[str] = []
    group, after_labels = "", False
    whole = typed_ticks(list(_grid(rows, line)))
    grid = [[cell for place, cell in enumerate(cells) if place not in hidden] for cells in whole]
    labels = two_row_labels(grid)
    start = 2 if labels else 0
    for row, cells in zip(rows[start:], grid[start:], strict=True):
        if not any(cells):
            continue
        if len(row.xpath("td | th")) == 1 and len(set(cells)) == 1:
            # Across the whole table stands a note, or the name that the rows below it share.
            names_rows = (
                len(cells) > 1 and bool(labels or row.xpath("th") or _is_bold(row)) and row is not rows[-1]
            )
            group = cells[0] if names_rows and could_be_heading(cells[0]) else ""
            if not group:
                yield cells[0]
        elif row is not rows[-1] and (
            _is_header(row, is_first=not labels and not above) or (row is rows[0] and _names_values(grid))
        ):
            if after_labels and len(labels) == len(cells):
                cells = list(map(stacked_label, labels, cells))
            elif group and not labels:  # It was the table's title.
                yield group
                group = ""
            labels, after_labels, above = cells, True, []
        else:
            after_labels, above = False, filled_down(above, cells) if labels else cells
            named = [*labels, *[""] * (len(above) - len(labels))]
            pairs = list(zip(named, above, strict=False))
            spanning = row.xpath("*[@colspan > 1]")
            pairs = [("", group)] * bool(group) + (list(dict.fromkeys(pairs)) if spanning else pairs)
            yield table_row(*zip(*pairs, strict=True))


def _is_header(row: Element, is_first: bool) -> bool:
    if row.getparent().tag == "thead" or (
        row.xpath("th") and not row.xpath("td[normalize-space()]") and (is_first or len(row.xpath("th")) > 1)
    ):
        return True
    return is_first and _is_bold(row)


def _names_values(grid: list[list[str]]) -> bool:
    """Whether a first row in plain type has only names, one of them over a column of figures or ticks."""
    first, *others = grid
    if len(set(first)) < max(len(first), 3) or any(map(_is_value, first)):
        return False
    columns = ([row[at] for row in others if at < len(row) and row[at]] for at in range(1, len(first)))
    return any(len(column) > 1 and all(map(_is_value, column)) for column in columns)


def _is_value(cell: str) -> bool:
    return bool(ticks_in(cell) or VALUE.search(cell))


def _is_bold(row: Element) -> bool:
    return not row.xpath(".//text()[normalize-space()][not(ancestor::b or ancestor::strong or ancestor::th)]")


def _grid(rows: list[Element], line: _Line) -> Iterator[list[str]]:
    """Repeat a merged cell in each place that it covers, so that labels stay with their columns."""
    hanging: dict[int, tuple[str, int]] = {}  # By column: a text, and the row at which it ends.
    count = 0
    for number, row in enumerate(rows):
        if (
            number
            and row.getparent() is not rows[number - 1].getparent()
            and row.getparent().tag in ("tbody", "tfoot")
        ):
            hanging = {}
        hanging = {column: cell for column, cell in hanging.items() if cell[1] > number}
        column = 0
        for cell in row.xpath(".//td | .//th"):
            while column in hanging:
                column += 1
            down = len(rows) if cell.get("rowspan") == "0" else _span(cell, "rowspan", len(rows))
            across = range(column, min(column + _span(cell, "colspan", _MOST_COLUMNS), _MOST_COLUMNS))
            hanging |= dict.fromkeys(across, (line(cell, True), number + down))
        count += len(hanging)
        limits.check_count(count, limits.PAGE_CELLS, "cells in one table")
        yield [hanging.get(place, ("",))[0] for place in range(max(hanging, default=-1) + 1)]


def _span(cell: Element, name: str, most: int) -> int:
    digits = re.match(r"[1-9]\d{0,4}", (cell.get(name) or cell.get(f"aria-{name}", "")).strip())
    return min(int(digits[0]), most) if digits else 1
