"""Read CSV and TSV files, as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError
from voiceapp.text.words import words

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.I)
_MOST_TITLE_ROWS = 20

Columns = Sequence[Sequence[str]]


def read_table(path: Path, wanted: Columns, optional: Columns = ()) -> dict[int, dict[str, str]]:
    """The trimmed cells of each row that has any, by the line that it starts on.

    Each of `wanted` lists the names that one column may have; the first is its key in the result.
    As with `read_text`, errors do not name the file.
    """
    try:
        text = read_text(path)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); check the path") from None
    delimiters = _DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        delimiters, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter, header_line, header = _find_header(text, delimiters, wanted)
    places = _places(header, [*wanted, *optional])
    table = {}
    for line, cells in _rows(text, delimiter, header_line):
        if any(cells[len(header) :]):
            raise InputError(
                f"line {line} has more cells than the header; put quotes around text that holds {delimiter!r}"
            )
        cells += [""] * (len(header) - len(cells))
        row = {key: cells[place] for key, place in places.items()}
        # Files that were joined end to end repeat their header.
        if any(row.values()) and any(row[key].lower() != header[at].lower() for key, at in places.items()):
            table[line] = row
    return table


def read_grid(text: str, likely: Columns) -> list[tuple[int, list[str]]]:
    """Read every row, with the line that it starts on. Any `likely` columns help to find the delimiter."""
    if declared := _DECLARED_DELIMITER.match(text):
        return list(_rows(text, declared[1], declared[0].count("\n")))

    def evenness(delimiter: str) -> tuple[int, int]:
        sample = csv.reader(io.StringIO(text[:50_000]), delimiter=delimiter, skipinitialspace=True)
        widths = [
            len(cells)
            for cells in sample
            if any(cells) and not any(cell.count('"') % 2 for cell in cells[1:])
        ]
        rows = max((widths.count(width) for width in set(widths) - {1}), default=0)
        # Prose and numbers hold commas too, so another delimiter wins a tie.
        return rows, (delimiter != ",") == bool(rows)

    try:
        delimiter, _, _ = _find_header(text, _DELIMITERS, likely)
    except InputError:
        delimiter = max(_DELIMITERS, key=evenness)
    return list(_rows(text, delimiter, 0))


def _find_header(text: str, delimiters: str, wanted: Columns) -> tuple[str, int, list[str]]:
    """Find the delimiter, and the header's line number and cells.

    The delimiter is whichever splits some early line into the wanted names.
    """
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if words(line[:1000])]
    if not lines:
        raise InputError(f"it is empty; give it {_naming(wanted)}, and rows below")
    readings = [
        (delimiter, number, next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)))
        for number, line in lines[:_MOST_TITLE_ROWS]
        for delimiter in delimiters
    ]
    delimiter, number, header = max(readings, key=lambda reading: len(_places(reading[2], wanted)))
    found = _places(header, wanted)
    if missing := [names[0] for names in wanted if names[0] not in found]:
        raise InputError(f"it has no column {' or '.join(map(repr, missing))}; give it {_naming(wanted)}")
    return delimiter, number, [name.strip() for name in header]


def _naming(wanted: Columns) -> str:
    return f"a header row that names the columns {' and '.join(names[0] for names in wanted)}"


def _places(header: Sequence[str], wanted: Columns) -> dict[str, int]:
    plain = [words(name) for name in header]
    places: dict[str, int] = {}
    for names in wanted:
        for name in map(words, names):
            if name in plain:
                places.setdefault(names[0], plain.index(name))
    return places


def _rows(text: str, delimiter: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    # Padding after a closing quote is harmless, but the strict reader would refuse it.
    body = re.sub(r'" +$', '"', "".join(text.split("\n", header_line)[header_line:]), flags=re.M)
    body = re.sub(rf'(?<=[^"]") +(?={re.escape(delimiter)})', "", body)
    # Strict, or an unclosed quote would silently swallow the rows after it.
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = header_line + 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = header_line + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {line} cannot be read ({error}); close its quotes, and double any quote inside a cell"
        ) from None
