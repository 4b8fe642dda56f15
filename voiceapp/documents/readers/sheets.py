"""Read spreadsheets. Questions and answers are a document a row; any other table is one document."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Heading, Piece, is_sayable, outline, table_row
from voiceapp.documents.readers.office import open_archive
from voiceapp.documents.readers.records import FIELDS, known_fields, one_line, read_each, record_document
from voiceapp.documents.tables import read_grid
from voiceapp.errors import InputError

Rows = list[tuple[int, list[str]]]  # Each with its number.

_MOST_TITLE_ROWS = 20
_EXPONENT = re.compile(r"-?\d(?:\.\d+)?E[-+]\d\d")
_NO_VALUE = re.compile(r"NaN|NULL|#N/A|#[A-Z/0]+[!?]")


def read_csv(file: File) -> Iterator[Document]:
    return _documents({"": read_grid(file.text(), [FIELDS["title"], FIELDS["text"]])}, file)


def read_xlsx(file: File) -> Iterator[Document]:
    import openpyxl  # With defusedxml installed, it refuses entities.

    open_archive(file.content)
    sheets: dict[str, Rows] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which are not read.
        book = openpyxl.load_workbook(
            io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False
        )
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # Many writers state them wrongly.
                for number, row in enumerate(sheet.iter_rows(), 1):
                    cells += len(row) + 1
                    limits.check_count(cells, limits.TABLE_CELLS, "cells")
                    if any(texts := [_shown(cell) for cell in row]):
                        sheets.setdefault(sheet.title, []).append((number, texts))
    return _documents(sheets if len(sheets) != 1 else {"": next(iter(sheets.values()))}, file)


def _shown(cell: Any) -> str:
    """A cell as the spreadsheet shows it, as far as that changes what is said."""
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="minutes").replace("T", " ").removesuffix(" 00:00")
    if not isinstance(value, int | float):
        return str(value).replace("_x000D_", "").strip()
    form = cell.number_format.split(";")[0]
    if "%" in form:
        return f"{value * 100:.10g}%"
    if currency := re.search(r"[£€¥]|(?<!\[)\$", form):
        return f"{currency[0]}{value:.2f}".removesuffix(".00")
    if re.fullmatch("00+", form):  # Postal codes.
        return f"{value:0{len(form)}.0f}"
    return f"{value:.{len(decimals[1])}f}" if (decimals := re.search(r"\.(0+)$", form)) else f"{value:.15g}"


def _documents(sheets: dict[str, Rows], file: File) -> Iterator[Document]:
    blocks: list[Piece] = []
    for name, all_rows in sheets.items():
        rows = [(number, cells) for number, cells in all_rows if any(map(is_sayable, cells))]
        if (questions := _questions(rows)) is not None:
            yield from _answers(questions, name, file)
        elif rows:
            blocks += [
                Heading(2, name),
                *_labelled([list(map(_plain, cells)) for _, cells in rows], level=3 if name else 1),
            ]
    if blocks:
        yield file.document(outline(blocks, "" if "" in sheets else file.title))


def _questions(rows: Rows) -> list[tuple[int, dict[str, str]]] | None:
    for at, (_, header) in enumerate(rows[:_MOST_TITLE_ROWS]):
        places = known_fields({label: place for place, label in reversed(list(enumerate(header)))})
        if {"title", "text"} <= places.keys():
            return [
                (
                    number,
                    {key: cells[place] if place < len(cells) else "" for key, place in places.items()}
                    | _overflow(cells, header),
                )
                for number, cells in rows[at + 1 :]
                if cells != header  # Files that were joined end to end repeat it.
            ]
    pairs = [(number, filled) for number, cells in rows if len(filled := list(filter(None, cells))) > 1]
    asked = sum(len(pair) == 2 and pair[0].endswith("?") for _, pair in pairs)
    if asked > len(pairs) / 2 and all(len(pair) == 2 for _, pair in pairs):  # No header that is known.
        first = 0 if pairs[0][1][0].endswith("?") else 1
        return [(number, {"title": title, "text": text}) for number, (title, text) in pairs[first:]]
    return None


def _overflow(cells: list[str], header: list[str]) -> dict[str, str]:
    return {"overflow": "yes"} if any(cells[len(header) :]) else {}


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
    return "" if _NO_VALUE.fullmatch(cell) else one_line(cell)


def _labelled(rows: list[list[str]], level: int) -> Iterator[Piece]:
    counts = [sum(map(bool, cells)) for cells in rows]
    if not any(counts):
        return
    start = next(at for at, count in enumerate(counts) if count > max(counts) / 2)
    for at, cells in enumerate(rows[:start]):
        yield table_row((), cells).text if at else Heading(level, " ".join(cells))
    labels = rows[start]
    # A header that leaves gaps after a merged cell, over a row that fills them, has a second row.
    below = rows[start + 1] if start + 2 < len(rows) else []
    if labels[0] and counts[start] < len(below) and all(below) and not re.search(r"\d", "".join(below)):
        groups = [next(filter(None, reversed(labels[: at + 1]))) for at in range(len(below))]
        labels, start = [f"{group} {label}" for group, label in zip(groups, below, strict=False)], start + 1
    has_figures = any(re.fullmatch(r"\W*(?!(?:19|20)\d\d$)\d[\d\W]*(?:[ap]m)?", cell) for cell in labels)
    if has_figures or max(counts) == 1 or start == len(rows) - 1:
        yield table_row((), labels)
        labels = []
    yield from (table_row(labels, cells) for cells in rows[start + 1 :] if cells != labels)
