"""Make whole rows, with their labels, of the cells of a PDF's tables."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from voiceapp.documents.outline import Piece, table_row, with_repeats
from voiceapp.documents.readers.headers import VALUE, is_value, stacked_label, two_row_labels
from voiceapp.documents.readers.pdf.layout import Cell, Run, TextColumn, TextLine
from voiceapp.documents.ticks import typed_ticks

Table = list[list[Cell]]

_UNFINISHED = re.compile(r"(?:[,/&-]|\b(?:a|an|and|at|by|for|from|in|of|on|or|per|the|to|with))$")
_COLUMN_NAME = re.compile(
    r"(?:item|service|type|day|name|description|document|product|question|answer|price|fee|cost|hour)s?", re.I
)


def unruled_table(lines: TextColumn, start: int, pitch: float) -> tuple[Table, int, int]:
    """The table around the line `start`, which has several cells, with its first line and its end."""
    first, end, widest = start, start + 1, lines[start]
    while end < len(lines) and _belongs(lines, end, widest):
        widest = max(widest, lines[end], key=len)
        end += 1
    # A first cell may wrap above the line that holds the rest of its row.
    while first and _wraps_into(lines[first - 1], lines[first], widest, pitch):
        first -= 1
    own = lines[first:end]
    steps = [(b[0].baseline - a[0].baseline) / b[0].size for a, b in pairwise(own)]
    table: Table = []
    for line, step in zip(own, [0, *steps], strict=True):
        row: list[Cell] = [[] for _ in widest]
        for at, run in enumerate(line):
            row[at if len(line) == len(widest) else _column(run, widest)].append(run)
        if table and _goes_on(table[-1], row, step, max(steps), widest):
            table[-1] = [above + cell for above, cell in zip(table[-1], row, strict=True)]
        else:
            table.append(row)
    return table, first, end


def _column(run: Run, widest: TextLine) -> int:
    return min(
        range(len(widest)), key=lambda at: max(widest[at].left - run.right, run.left - widest[at].right)
    )


def _fits(run: Run, widest: TextLine) -> bool:
    """Whether a line of one run keeps within one column."""
    at = _column(run, widest)
    is_clear = all(run.right < other.left - run.size / 2 for other in widest[at + 1 :])
    is_aligned = abs(run.left - widest[at].left) < 2 * run.size or (at and run.left > widest[at - 1].right)
    return bool(is_clear and is_aligned and abs(run.size - widest[at].size) < 0.12 * run.size)


def _belongs(lines: TextColumn, at: int, widest: TextLine) -> bool:
    line, above = lines[at], lines[at - 1]
    step = (line[0].baseline - above[0].baseline) / line[0].size
    if step > 3.5 or line[0].table:
        return False
    if len(line) > 1:
        is_header = all(run.is_bold for run in line) and not any(run.is_bold for run in above)
        fewer, more = sorted((line, widest), key=len)
        return not is_header and (
            len(fewer) == len(more) or len({_column(a, more) for a in fewer}) == len(fewer)
        )
    if not _fits(line[0], widest):
        return False
    if step < 1.5 and (
        _column(line[0], widest)
        or step < 0.9
        or _continues(above[0], line[0])
        or _is_full(above[0], line[0], widest)
    ):
        return True
    following = [each for each in lines[at + 1 : at + 4] if len(each) > 1]
    return not line[0].is_bold and bool(following) and not all(run.is_bold for run in following[0])


def _wraps_into(line: TextLine, below: TextLine, widest: TextLine, pitch: float) -> bool:
    step = (below[0].baseline - line[0].baseline) / below[0].size
    if len(line) > 1 or line[0].table or step > pitch + 0.25 or not _fits(line[0], widest):
        return False
    return step < 0.9 or (_continues(line[0], below[0]) and not line[0].text.endswith((".", ":")))


def _continues(above: Run, run: Run) -> bool:
    return run.text[0].islower() or run.text[0] == "(" or bool(_UNFINISHED.search(above.text))


def _is_full(above: Run, run: Run, widest: TextLine) -> bool:
    """Whether a line of a cell had no room for the first word of the line below it."""
    room = min((other.left for other in widest if other.left > above.right), default=math.inf) - above.right
    word = (run.right - run.left) * (len(run.text.split()[0]) + 1) / len(run.text)
    return above.is_bold == run.is_bold and above.text.count(" ") > 1 and room < word + run.size


def _goes_on(above: list[Cell], row: list[Cell], step: float, longest_step: float, widest: TextLine) -> bool:
    """Whether a line only continues the cells of the row above it."""
    pairs = [(one[-1], other[0]) for one, other in zip(above, row, strict=True) if one and other]
    if step > 1.5 or any(a.is_bold != b.is_bold for a, b in pairs):
        return False
    if len(pairs) == len(row):
        return all(_continues(*pair) and not VALUE.search(pair[1].text) for pair in pairs) and any(
            not a.text[0].islower() for a, _ in pairs
        )
    return longest_step > step + 0.25 or all(_continues(*pair) or _is_full(*pair, widest) for pair in pairs)


@dataclass
class TableReader:
    """Reads a document's tables in order, since one that runs over a page keeps its labels."""

    joined: Callable[[list[str]], str]
    labels: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)  # Cells that stand alone, and may belong to another row.

    def rows(self, table: Table) -> Iterator[Piece]:
        is_first, header_goes_on, has_data = True, False, False
        grid = typed_ticks(
            [[self.joined([line.text for line in cell]) if cell else "" for cell in row] for row in table]
        )
        start = 0
        if labels := two_row_labels(grid):
            self.labels, is_first, start = labels, False, 2
        for at, row in enumerate(table[start:], start):
            texts = grid[at]
            spans = [bool(cell) and cell is before for before, cell in pairwise([None, *row])]
            if len(row) > 1 and all(spans[1:]):  # A caption, or the name of a group of rows.
                yield texts[0]
                continue
            if header_goes_on:
                self.labels = list(map(stacked_label, self.labels, texts))
            elif is_first and _is_header(row, texts, table[at + 1 :], grid[at + 1 :], self.labels):
                self.labels = texts
            else:
                if len(self.labels) != len(texts):
                    self.labels = []
                if self.labels and not has_data:
                    grid[at:] = _named(grid[at:], is_whole=at > 0)
                    texts = grid[at]
                has_data = True
                cells = [
                    "" if spanned and (not self.labels or row[0] is cell) else text
                    for text, spanned, cell in zip(texts, spans, row, strict=True)
                ]
                yield (block := table_row(self.labels, cells))
                if sum(map(bool, row)) == 1 and not any(line.is_bold for cell in row for line in cell):
                    self.strays.append(block.text)
                is_first = False
                continue
            is_first, header_goes_on = False, any(spans) and at + 2 < len(table) and not header_goes_on
            header_goes_on = header_goes_on and not any(
                is_value(cell[0].text) for cell in table[at + 1][1:] if cell
            )


def _named(rows: list[list[str]], is_whole: bool) -> list[list[str]]:
    """Give a group's name to all its rows. With no ruled lines, it stands beside the first or the last."""
    if rows[0][0]:
        return with_repeats(rows)
    return with_repeats(rows[::-1])[::-1] if is_whole and rows[-1][0] else rows


def _is_header(
    row: list[Cell], texts: list[str], below: Table, values: list[list[str]], earlier: list[str]
) -> bool:
    if texts == earlier:
        return True
    if not below or not all(texts[1:]):
        return False
    if any(a is b for a, b in pairwise(row)) and row[0] is below[0][0] and not any(map(is_value, texts)):
        return True  # The first of two rows of labels.
    if all(line.is_bold for cell in row for line in cell):
        return not all(line.is_bold for each in below for cell in each for line in cell)
    if any(map(is_value, texts)) or texts[0].endswith(":") or len(earlier) == len(texts):
        return False
    if not texts[0] or all(_COLUMN_NAME.fullmatch(text) for text in texts):
        return True
    # In plain type, it is known by words that stand over a column of values.
    columns = [[each[at] for each in values if each[at]] for at in range(1, len(row))]
    has_values = any(column and sum(map(is_value, column)) > 0.7 * len(column) for column in columns)
    return has_values and (len(row) > 2 or any(_COLUMN_NAME.fullmatch(text) for text in texts[1:]))
