"""Turn the paragraphs and tables of a word processor or a slide into blocks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, groupby

from voiceapp.documents import limits
from voiceapp.documents.document import Block, Role
from voiceapp.documents.outline import Piece, cell_text, could_be_heading, table_row, text_of, with_repeats
from voiceapp.documents.readers.headers import two_row_labels
from voiceapp.documents.readers.rich_text import Paragraph, paragraph_pieces
from voiceapp.documents.ticks import typed_ticks

_PRICE = re.compile(r"[$£€¥]")


@dataclass(eq=False)
class Cell:
    """A merged cell is one object that stands in each place which it covers."""

    content: "Content" = field(default_factory=list)

    @cached_property
    def _pieces(self) -> list[Piece]:
        return pieces(self.content, is_body=False)

    @cached_property
    def text(self) -> str:
        return cell_text([text_of(piece) for piece in self._pieces if not _is_note(piece)])

    @cached_property
    def notes(self) -> list[Piece]:
        return list(filter(_is_note, self._pieces))


@dataclass
class Table:
    rows: list[list[Cell]] = field(default_factory=list)
    header_rows: int = 0  # As far as the author marked any.


Content = list[Paragraph | Table]


def pieces(content: Content, is_body: bool = True) -> list[Piece]:
    """Turn paragraphs and tables into pieces. Only in the body is a short bold paragraph a heading."""
    found: list[Piece] = []
    for is_table, run in groupby(content, lambda each: isinstance(each, Table)):
        parts = list(run)
        if not is_table:
            found += paragraph_pieces([each for each in parts if isinstance(each, Paragraph)], is_body)
        found += [piece for each in parts if isinstance(each, Table) for piece in _rows(each, is_body)]
    return found


def in_band(cells: list[str], band: str) -> list[str]:
    """Name a row after the line that heads its part of the table, as in "Day pass (Children)"."""
    return [f"{cells[0]} ({band.rstrip(':')})", *cells[1:]] if band else cells


def _is_note(piece: Piece) -> bool:
    return isinstance(piece, Block) and piece.role is Role.NOTE


def _rows(table: Table, is_body: bool) -> Iterator[Piece]:
    rows = [row for row in table.rows if any(cell.text for cell in row)]
    cells = list(dict.fromkeys(cell for row in rows for cell in row))
    if _is_layout(rows, cells):
        yield from pieces([each for cell in cells for each in cell.content], is_body)
        return
    size = sum(len(cell.text) for row in rows for cell in row)
    limits.check_count(size, limits.OFFICE_CHARACTERS, "characters")
    texts = typed_ticks([[cell.text for cell in row] for row in rows])
    labels = two_row_labels(texts)
    start = 2 if labels else 0
    label_notes = [note for cell in dict.fromkeys(chain(*rows[:start])) for note in cell.notes]
    size += sum(map(len, labels)) * len(rows)
    previous: list[Cell] = []  # The row above, while the header may go on.
    has_data, band = False, ""
    for number, row in enumerate(rows[start:], start):
        own = list(dict.fromkeys(row))
        notes = [note for cell in own for note in cell.notes]
        if len(own) == 1:  # A title or a remark across the whole table.
            band = own[0].text if labels and could_be_heading(own[0].text) and row is not rows[-1] else ""
            yield from notes if band else pieces(own[0].content, is_body=False)
        elif (
            not has_data
            and row is not rows[-1]
            and (
                number < table.header_rows
                or (
                    _goes_on(previous, row)
                    if labels
                    else _is_header(own) or _is_over_figures(texts[number : number + 4])
                )
            )
        ):
            above = labels + [""] * len(row)
            labels = [
                a if a.endswith(b.text) else f"{a} {b.text}".strip() for a, b in zip(above, row, strict=False)
            ]
            previous = row
            label_notes += notes
            size += sum(map(len, labels)) * len(rows)
        else:
            limits.check_count(size, limits.OFFICE_CHARACTERS, "characters")
            if labels and not has_data:
                texts[number:] = with_repeats(texts[number:])
            has_data = True
            named = dict(zip(zip(labels + [""] * len(row), row, strict=False), texts[number], strict=True))
            yield table_row([label for label, _ in named], in_band(list(named.values()), band))
            yield from notes
    yield from label_notes


def _is_layout(rows: list[list[Cell]], cells: list[Cell]) -> bool:
    """Whether a table only arranges a page, with whole sections or other tables in its cells."""
    return all(len(set(row)) == 1 for row in rows) or any(
        isinstance(each, Table) or (len(cell.content) > 1 and (each.level or (len(rows) == 1 and each.depth)))
        for cell in cells
        for each in cell.content
    )


def _is_header(row: list[Cell]) -> bool:
    """Whether an unmarked row looks like a header. One with figures, as in "Phone | 555 0100", is data."""
    if all(
        each.is_bold for cell in row for each in cell.content if isinstance(each, Paragraph) and each.spans
    ):
        return True
    texts = [re.sub(r"\b(?:19|20)\d\d\b", "", cell.text) if len(row) > 2 else cell.text for cell in row]
    return all(len(text.split()) <= 4 and not re.search(r"[\d:]|^(?:yes|no)$", text, re.I) for text in texts)


def _is_over_figures(rows: list[list[str]]) -> bool:
    """Whether the first row labels prices below it, though it has figures itself, such as "2 hours"."""
    first, *others = [[bool(_PRICE.search(cell)) for cell in row] for row in rows]
    return len(first) > 2 and (not rows[0][0] or (not any(first) and all(map(any, others))))


def _goes_on(header: list[Cell], row: list[Cell]) -> bool:
    """Whether a row divides a merged label above it, as "Adult" and "Child" divide "Price"."""
    is_divided = len(set(zip(header, row, strict=False))) > len(set(header))
    return is_divided and (not set(header).isdisjoint(row) or not row[0].text or _is_header(row))
