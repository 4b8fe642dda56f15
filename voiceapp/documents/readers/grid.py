"""A sheet's cells, and the rows that it shows once they are merged and hidden."""

from bisect import bisect_left
from typing import TYPE_CHECKING

from voiceapp.documents import limits
from voiceapp.documents.readers.rich_tables import Content

if TYPE_CHECKING:  # Reading a CSV file should not load the XML and HTML parsers.
    from voiceapp.documents.readers.office import Package

Rows = list[tuple[int, list[str]]]  # Each with its number. A gap on the sheet is an empty row.

COMMENTS = "notes and comments on cells are not read; put in a cell whatever callers should hear"
FOLDED = (
    "rows or columns that are folded away or filtered out are not read; show any that callers should hear"
)
UNCALCULATED = (
    "some formulas have no saved result and are left out; open it in a spreadsheet and save it again"
)


class Grid:
    def __init__(self, package: "Package") -> None:
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merged: list[tuple[range, range]] = []  # Rows and columns.
        self.boxes: Content = []  # Text that floats over the cells.
        self._cells: dict[int, dict[int, str]] = {}
        self._copies = 0
        self._package = package

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self._package.count_characters(len(text))
            self._cells.setdefault(row, {})[column] = text

    def count_copies(self, copies: int) -> None:
        self._copies += copies
        limits.check_count(self._copies, limits.REPEATED_CELLS, "merged or repeated cells in one sheet")

    def rows(self) -> Rows:
        numbers = sorted(self._cells.keys() - self.hidden_rows)
        columns = sorted({column for row in self._cells.values() for column in row} - self.hidden_columns)
        # An empty place costs far less than a cell.
        self._package.count_cells(len(numbers) * len(columns) // 10)
        for down, across in self.merged:
            self._merge(_within(numbers, down), _within(columns, across), down.start, across.start)
        rows: Rows = []
        hidden = sorted(self.hidden_rows)
        for number in numbers:
            between = range(rows[-1][0] + 1 if rows else number, number)
            if between.stop - between.start > len(_within(hidden, between)):
                rows.append((number - 1, []))
            rows.append((number, [self._cells[number].get(column, "") for column in columns]))
        return rows

    def _merge(self, rows: list[int], columns: list[int], top: int, left: int) -> None:
        """Copy a merged cell's text to each place that it covers. Alone in its row, it stands only once."""
        text = self._cells.get(top, {}).get(left, "")
        self.count_copies(len(rows) * len(columns))
        self._package.count_cells(len(rows) * len(columns))
        for row in rows:
            cells = self._cells[row]
            for column in columns:  # What a merge covers is not shown.
                cells.pop(column, None)
            for column in columns if cells else columns[:1]:
                self.put(row, column, text)


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]
