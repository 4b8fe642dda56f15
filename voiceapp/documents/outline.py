"""Turn the headings and blocks that a reader finds into a title and sections."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from voiceapp.documents.document import Block, Role, Section, row_text
from voiceapp.documents.long_words import shortened
from voiceapp.documents.notes import NOTES_HEADING, find_notes, with_superscripts_read, without_note_marks
from voiceapp.documents.ticks import (
    UNTICKED,
    is_blank_form,
    ticks_as_words,
    ticks_in,
    with_boxes,
    without_ticks,
)
from voiceapp.text.words import words

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_STRUCK = re.compile(".[\u0335\u0336]+")  # A line drawn through text with combining characters.
_DITTO = re.compile(r"[\"″〃”]|''|\^\^|ditto|(?:same )?as above", re.I)
_AMOUNT = re.compile(r"[$£€¥]? ?[\d.,]+ ?€?")
# In prose, "1 200" may be two numbers. Alone in a cell, it is one.
_SPACED_THOUSANDS = re.compile(r"^([$£€]?[1-9]\d?) (\d{3})(?=(?: ?€)?$)")
_TYPED_STEP = re.compile(r"(?:step (\d{1,2})\s?[.):–—-]|\(?(\d{1,2})[.)])(?:\s+(?=\S)|(?=[a-z]{2}))", re.I)
_NO_HEADING_END = re.compile(r"[.,;:](?:\[\d+\]|[*†‡¹²³⁴-⁹]+)?$")  # A note's mark may follow.
_MOST_HEADING_WORDS = 14
_NOTE = re.compile(r"(?:please )?note:|n\.?b\.?:", re.IGNORECASE)
_CHECKLIST = re.compile(
    r"\b(?:check ?list|to.do|bring|need|required?|before|steps?|tasks?|pack|select|choose|tick|check|sure)\b",
    re.I,
)
_SAYABLE = re.compile(r"[^\W_]")
_STOPPED = re.compile(r"[.?!:…。？！][\"'”’»)\]]*$")


class Heading(NamedTuple):
    level: int  # 1 is the highest.
    text: str


FOLD_LEVEL = 7  # Of the label of a tab or an accordion.
END_OF_FOLD = Heading(FOLD_LEVEL + 1, "")  # What follows is under the heading above the fold again.
Piece = Heading | Block | str  # What a reader finds. A string is a plain paragraph.


class Outline(NamedTuple):
    title: str  # "" where the document gives none.
    sections: tuple[Section, ...]
    date: datetime.date | None = None
    category: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # What the reader could not tell, each as "cause; cure".


def visible(text: str) -> str:
    """Drop the characters that no editor shows, and that would hide markup from its parser."""
    return _INVISIBLE.sub("", _STRUCK.sub("", _COLOUR_CODE.sub("", text))).replace("\xa0", " ")


def tidy(text: str) -> str:
    """Put text on one line, in one Unicode form."""
    return unicodedata.normalize("NFC", " ".join(visible(shortened(text)).split()))


def is_sayable(text: str) -> bool:
    return _SAYABLE.search(text) is not None


def could_be_heading(line: str) -> bool:
    return len(line.split()) <= _MOST_HEADING_WORDS and not _NO_HEADING_END.search(line)


def as_sentence(text: str) -> str:
    """End the text with a full stop, so that a voice pauses after a list item or a label."""
    return text if _STOPPED.search(text) else text.rstrip(",; ") + "."


def cell_text(parts: Sequence[str]) -> str:
    """Join the paragraphs or list items of a cell on one line, with commas to keep them apart."""
    return " ".join([*(f"{part}," if part[-1:].isalnum() else part for part in parts[:-1]), *parts[-1:]])


def table_row(labels: Sequence[str], cells: Sequence[str]) -> Block:
    """Make a block of a table's row. Its text stands alone: "Day: Monday, Opens: 9 am"."""
    cells = ["✗" if cell == "×" else with_boxes(cell) for cell in map(tidy, cells)]
    cells = [_SPACED_THOUSANDS.sub(r"\1,\2", cell) for cell in cells]
    ticks = ticks_in("".join(cells))
    pairs = zip_longest(map(tidy, labels), (ticks_as_words(cell, ticks) for cell in cells), fillvalue="")
    filled = [(label.rstrip(":"), cell) for label, cell in pairs if is_sayable(cell)]
    if len(filled) == 2 and not any(label for label, _ in filled):
        filled = [(filled[0][1].rstrip(":"), filled[1][1])]
    return Block(row_text(filled), Role.ROW, cells=tuple(filled))


def filled_down(above: Sequence[str], cells: Sequence[str], is_grouped: bool = True) -> list[str]:
    """Fill in the cells that stand for the one above: ditto marks, and a first cell that is left empty."""
    filled = [
        above[place] if place < len(above) and _DITTO.fullmatch(cell) else cell
        for place, cell in enumerate(cells)
    ]
    if above and is_grouped and _lacks_name(filled):
        filled[0] = above[0]
    return filled


def _lacks_name(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and not cells[0] and bool(cells[1]) and "total" not in " ".join(cells).lower()


def with_repeats(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Fill down a table's rows.

    An empty first cell stays so if few rows have one or a price follows: its name may have been withdrawn.
    """
    unnamed = [row for row in rows if _lacks_name(row)]
    is_grouped = len(unnamed) >= len(rows) / 5 and not any(_AMOUNT.fullmatch(row[1]) for row in unnamed)
    filled: list[list[str]] = [[]]
    for row in rows:
        filled.append(filled_down(filled[-1], row, is_grouped))
    return filled[1:]


def list_item(text: str, number: int = 0, depth: int = 1) -> Block:
    return Block(text, Role.STEP if number else Role.ITEM, depth, number)


def text_of(piece: Piece) -> str:
    return piece if isinstance(piece, str) else piece.text


def outline(pieces: Sequence[Piece], title: str = "") -> Outline:
    """Group blocks under their headings. Without `title`, a top or lone opening heading is the title."""
    marked = _with_notes(_with_ticks(list(map(_tidied, pieces))))
    body = _with_steps([piece for piece in marked if is_sayable(piece.text) or piece == END_OF_FOLD])
    body = [
        piece
        for piece, after in zip_longest(body, body[1:])
        if isinstance(after, Block) or not (piece == END_OF_FOLD or _only_heads_notes(piece, after))
    ]
    title = without_note_marks(with_superscripts_read(tidy(title))) or _own_title(body)
    title_words = words(title)
    for position, block in enumerate(body):
        if (position == 0 or isinstance(block, Heading)) and words(block.text) == title_words:
            del body[position]
            break
        if isinstance(block, Heading) and block.level > 1:
            break
    return Outline(title, _sections(body))


def _tidied(piece: Piece) -> Heading | Block:
    if isinstance(piece, Heading):
        return Heading(piece.level, with_superscripts_read(tidy(piece.text)))
    block = Block(piece) if isinstance(piece, str) else piece
    block = replace(
        block,
        text=with_boxes(with_superscripts_read(tidy(block.text))),
        cells=tuple(
            (with_superscripts_read(label), with_superscripts_read(cell)) for label, cell in block.cells
        ),
    )
    return (
        replace(block, role=Role.NOTE) if block.role is Role.PARAGRAPH and _NOTE.match(block.text) else block
    )


def _with_ticks(body: list[Heading | Block]) -> Iterator[Heading | Block]:
    """Say each box as yes or no. A checklist's empty boxes are for the reader to tick, and mean neither."""
    ticks = ticks_in("".join(piece.text for piece in body))
    heading = lead_in = ""
    for piece in body:
        if isinstance(piece, Heading):
            heading, lead_in = piece.text, ""
        elif not ticks_in(piece.text):
            lead_in = piece.text
        # Where none is ticked, squares that are not ballot boxes are only bullets.
        elif is_blank_form(ticks) and (UNTICKED not in ticks or _CHECKLIST.search(f"{heading} {lead_in}")):
            piece = replace(piece, text=without_ticks(piece.text))
        else:
            piece = replace(piece, text=ticks_as_words(piece.text, ticks))
        yield piece


def _with_notes(pieces: Iterable[Heading | Block]) -> Iterator[Heading | Block]:
    body = list(pieces)
    changed = find_notes([Block(piece.text) if isinstance(piece, Heading) else piece for piece in body])
    for place, piece in enumerate(body):
        if place not in changed:
            yield piece
        elif blocks := changed[place]:
            yield Heading(piece.level, blocks[0].text) if isinstance(piece, Heading) else blocks[0]
            yield from blocks[1:]


def _only_heads_notes(piece: Heading | Block, after: Heading | None) -> bool:
    """Whether it is the heading of footnotes, which have all been moved to their text."""
    is_empty = isinstance(piece, Heading) and (after is None or after.level <= piece.level)
    return is_empty and bool(NOTES_HEADING.fullmatch(piece.text))


def _with_steps(body: list[Heading | Block]) -> list[Heading | Block]:
    """Make steps of paragraphs whose numbers were typed, where they count up from one."""
    runs: list[list[tuple[int, Block]]] = [[]]
    for place, piece in enumerate(body):
        if isinstance(piece, Heading):
            runs.append([])
        elif piece.role is Role.PARAGRAPH and (typed := _TYPED_STEP.match(piece.text)):
            number = int(typed[1] or typed[2])
            if number == 1:
                runs.append([])
            if number == len(runs[-1]) + 1 and not piece.text.endswith("?"):
                runs[-1].append((place, list_item(piece.text[typed.end() :], number, piece.depth + 1)))
    steps = {place: step for run in runs if len(run) > 1 for place, step in run}
    return [steps.get(place, piece) for place, piece in enumerate(body)]


def _own_title(body: list[Heading | Block]) -> str:
    headings = [block for block in body if isinstance(block, Heading) and block.text]
    if not headings:
        return ""
    first, *others = headings
    leads_the_rest = body[0] is first and all(other.level > first.level for other in others)
    return first.text if first.level == 1 or leads_the_rest else ""


def _sections(body: list[Heading | Block]) -> tuple[Section, ...]:
    groups: list[tuple[str, list[Block]]] = []
    # A heading with only subheadings under it has no section, so it lives on in theirs: "Parking: Fees".
    parents: list[Heading] = []
    unfolded = ""  # The heading that a fold interrupts.
    for block, following in zip_longest(body, body[1:]):
        if block == END_OF_FOLD:
            groups.append((unfolded, []))
            continue
        if isinstance(block, Block):
            if not groups:
                groups.append(("", []))
            groups[-1][1].append(replace(block, text=as_sentence(block.text)))
            continue
        parents = [parent for parent in parents if parent.level < block.level]
        if block.level < FOLD_LEVEL:
            unfolded = block.text
        if isinstance(following, Heading) and following.level > block.level and following.text:
            parents.append(block)
        else:
            groups.append((": ".join([*(parent.text.rstrip(":") for parent in parents), block.text]), []))
    return tuple(Section(heading, tuple(blocks)) for heading, blocks in groups)
