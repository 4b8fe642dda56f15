"""Read spreadsheets. Questions and answers are a document a row; any other table is one document."""

import logging
import re
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise, zip_longest

from voiceapp.documents.dates import serial_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.notes import MARK_START, without_note_marks
from voiceapp.documents.outline import Heading, Piece, is_sayable, outline, table_row, with_repeats
from voiceapp.documents.readers.grid import UNCALCULATED, Grid, Rows
from voiceapp.documents.readers.headers import stacked_label, two_row_labels
from voiceapp.documents.readers.records import (
    FIELDS,
    is_withdrawn,
    known_fields,
    one_line,
    read_each,
    record_document,
)
from voiceapp.documents.readers.rich_tables import in_band, pieces
from voiceapp.documents.tables import read_grid
from voiceapp.documents.ticks import typed_ticks
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_MOST_TITLE_ROWS = 20
_EXPONENT = re.compile(r"-?\d(?:\.\d+)?E[-+]\d\d")
_NO_VALUE = re.compile(r"NaN|NULL|#N/A|#[A-Z/0]+[!?]|Err:\d{3}|#{3,}")
_FORMULA = re.compile(r"=(?:[A-Z.]+\(|\$?[A-Z]{1,2}\$?\d)")
_FIGURE = re.compile(r"\W*(?!(?:19|20)\d\d$)\d[\d\W]*(?:[ap]m)?", re.I)
_DATE_LABEL = re.compile(
    r"\b(?:dates?|deadline|updated|published|expires|expiry|due on|valid until)$|^date\b", re.I
)
_NOTE = re.compile(rf"[*†‡¹²³{MARK_START}]|note\b", re.I)


def read_csv(file: File) -> Iterator[Document]:
    rows = read_grid(file.text(), [FIELDS["title"], FIELDS["text"]])
    return _documents({"": [(number, list(map(_unquoted, cells))) for number, cells in rows]}, {}, file)


def _unquoted(cell: str) -> str:
    """Unwrap ="02134", which exports write so that a spreadsheet keeps the zero."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell


def sheet_documents(grids: dict[str, Grid], file: File) -> Iterator[Document]:
    sheets = {name: rows for name, grid in grids.items() if (rows := grid.rows()) or grid.boxes}
    boxes = {name: pieces(grids[name].boxes, is_body=False) for name in sheets}
    if len(sheets) == 1:
        sheets, boxes = {"": sheets.popitem()[1]}, {"": boxes.popitem()[1]}
    return _documents(sheets, boxes, file)


def _documents(sheets: dict[str, Rows], boxes: dict[str, list[Piece]], file: File) -> Iterator[Document]:
    blocks: list[Piece] = []
    for name, all_rows in sheets.items():
        rows = [(number, cells) for number, cells in all_rows if any(map(is_sayable, cells))]
        found: list[Piece] = []
        if (questions := _questions(rows)) is not None:
            yield from _answers(questions, name, file)
        else:
            if any(_FORMULA.match(cell) for _, cells in rows for cell in cells):
                log.warning("In %s, %s.", file.name, UNCALCULATED)
            tables = _tables([list(map(_plain, cells)) for _, cells in all_rows])
            level = 3 if name else 1 if len(tables) == 1 else 2
            found = [piece for table in tables for piece in _labelled(table, level)]
        if found := found + boxes.get(name, []):
            blocks += [Heading(2, name), *found]
    if blocks:
        yield file.document(outline(blocks, "" if "" in sheets else file.title))


def _questions(rows: Rows) -> list[tuple[int, dict[str, str]]] | None:
    for at, (_, header) in enumerate(rows[:_MOST_TITLE_ROWS]):
        places = known_fields({label: place for place, label in reversed(list(enumerate(header)))})
        if {"title", "text"} <= places.keys():
            return [
                (number, _record(cells, header, places))
                for number, cells in rows[at + 1 :]
                if cells != header  # Files that were joined end to end repeat it.
            ]
    pairs = [(number, filled) for number, cells in rows if len(filled := list(filter(None, cells))) > 1]
    asked = sum(len(pair) == 2 and pair[0].endswith("?") for _, pair in pairs)
    if asked > len(pairs) / 2 and all(len(pair) == 2 for _, pair in pairs):  # No header that is known.
        first = 0 if pairs[0][1][0].endswith("?") else 1
        return [(number, {"title": title, "text": text}) for number, (title, text) in pairs[first:]]
    return None


def _record(cells: list[str], header: list[str], places: dict[str, int]) -> dict[str, str]:
    record = {key: cells[place] if place < len(cells) else "" for key, place in places.items()}
    if is_withdrawn(dict(zip(header, cells, strict=False))):
        record["hidden"] = "yes"
    return record | {"overflow": "yes"} if any(cells[len(header) :]) else record


def _answers(questions: list[tuple[int, dict[str, str]]], sheet: str, file: File) -> Iterator[Document]:
    positions = {number: position for position, (number, _) in enumerate(questions, 1)}
    category = file.category + ((sheet,) if sheet and not re.fullmatch(r"Sheet ?\d*", sheet) else ())

    def read(number: int, record: dict[str, str]) -> Document:
        if "overflow" in record:
            raise InputError(
                "it has more cells than the header; name each column, and quote text with commas"
            )
        if not record["text"]:
            raise InputError("it has no answer; fill one in")
        # By position, so that a title or an empty row changes no id.
        return record_document(
            record, ":".join(filter(None, (file.id, sheet, str(positions[number])))), category
        )

    return read_each(questions, read, f"{file.name}, sheet {sheet}" if sheet else file.name, "row")


def _plain(cell: str) -> str:
    if _EXPONENT.fullmatch(cell):
        return f"{float(cell):.15g}"
    if _NO_VALUE.fullmatch(cell) or _FORMULA.match(cell):
        return ""
    return {"TRUE": "yes", "FALSE": "no"}.get(cell) or one_line(cell)


def _tables(rows: list[list[str]]) -> list[list[list[str]]]:
    """Part the tables of one sheet. After a gap, a row of words over figures is a new header."""
    tables: list[list[list[str]]] = [[]]
    for is_filled, run in groupby(rows, lambda cells: any(map(is_sayable, cells))):
        part = list(run) if is_filled else []
        wide = [cells for cells in part if sum(map(bool, cells)) > 1]
        earlier = [cells for cells in tables[-1][-50:] if sum(map(bool, cells)) > 1]
        if len(wide) > 1 and len(earlier) > 1 and not _has_digits(wide[0]):
            is_titled = part[0] is not wide[0] and wide[0][0] == earlier[0][0]
            if is_titled or (_has_digits(wide[1]) and all(map(_has_digits, earlier[2:] or earlier[1:]))):
                tables.append([])
        tables[-1] += part
    return tables


def _has_digits(cells: list[str]) -> bool:
    return re.search(r"\d", without_note_marks("".join(cells))) is not None


def _labelled(rows: list[list[str]], level: int) -> Iterator[Piece]:
    counts = [sum(map(bool, cells)) for cells in rows]
    if not any(counts):
        return
    widest = max(counts)
    start = next(at for at, count in enumerate(counts) if count > widest / 2)
    if start and two_row_labels(rows[start - 1 :]):  # The names of groups fill few cells.
        start -= 1
    for at, cells in enumerate(rows[:start]):
        yield table_row((), cells).text if at else Heading(level, " ".join(cells))
    labels = rows[start]
    below = rows[start + 1] if start + 2 < len(rows) else []
    # A merged label, which a CSV file leaves as a gap, is divided by a second row.
    has_gaps = labels[0] and counts[start] < len(below) and all(below[1:]) and not _has_digits(below)
    is_merged = any(a and a == b and c != d for (a, c), (b, d) in pairwise(zip(labels, below, strict=False)))
    if joined := two_row_labels(rows[start:]):
        labels, start = joined, start + 1
    elif has_gaps or (is_merged and (below[0] in ("", labels[0]) or not _has_digits(below))):
        padded = labels + [""] * len(below)
        groups: Iterator[str] = accumulate(padded, lambda left, label: label or left)
        labels = list(map(stacked_label, groups, below))
        start += 1
    if any(map(_FIGURE.fullmatch, labels)) or widest == 1 or start == len(rows) - 1:
        start, labels = start - 1, []
    yield from _data(labels, rows[start + 1 :], widest > 1)


def _data(labels: list[str], rows: list[list[str]], is_wide: bool) -> Iterator[Piece]:
    dates = {at for at, label in enumerate(labels) if _DATE_LABEL.search(label)}
    # Where a lone cell comes straight after the header, each such cell heads a part of the table.
    has_bands, band = len(rows) > 1 and not any(rows[0][1:]) and any(rows[1][1:]), ""
    if len(labels) == 2:  # There, one lone cell is likelier an item with no price.
        has_bands = has_bands and sum(not any(cells[1:]) for cells in rows[:-1]) > 1
    rows = typed_ticks(with_repeats(rows) if labels else rows)
    for cells, following in zip_longest(rows, rows[1:], fillvalue=[""]):
        is_lone = is_wide and not any(cells[1:])
        if is_lone and has_bands and any(following[1:]) and not _NOTE.match(cells[0]):
            band = cells[0]
        elif is_lone and (len(cells[0].split()) > 3 or _NOTE.match(cells[0])):
            yield cells[0]  # A remark under the table is no value of its first column.
        elif cells != labels:
            shown = [str(serial_date(cell) or cell) if at in dates else cell for at, cell in enumerate(cells)]
            yield table_row(labels, in_band(shown, band))
