"""Turn the headings and blocks that a reader finds into a title and sections."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from voiceapp.documents.document import Block, Role, Section
from voiceapp.text.words import words

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_MOST_HEADING_WORDS = 14
_NOTE = re.compile(r"(?:please )?note:|n\.?b\.?:", re.IGNORECASE)
_SAYABLE = re.compile(r"[^\W_]")
_STOPPED = re.compile(r"[.?!:…。？！][\"'”’»)\]]*$")


class Heading(NamedTuple):
    level: int  # 1 is the highest.
    text: str


Piece = Heading | Block | str  # What a reader finds. A string is a plain paragraph.


class Outline(NamedTuple):
    title: str  # "" where the document gives none.
    sections: tuple[Section, ...]
    date: datetime.date | None = None
    category: tuple[str, ...] = ()


def visible(text: str) -> str:
    """Drop the characters that no editor shows, and that would hide markup from its parser."""
    return _INVISIBLE.sub("", _COLOUR_CODE.sub("", text)).replace("\xa0", " ")


def tidy(text: str) -> str:
    """Put text on one line, in one Unicode form."""
    return unicodedata.normalize("NFC", " ".join(visible(text).split()))


def is_sayable(text: str) -> bool:
    return _SAYABLE.search(text) is not None


def could_be_heading(line: str) -> bool:
    return len(line.split()) <= _MOST_HEADING_WORDS and not line.endswith(tuple(".,;:"))


def as_sentence(text: str) -> str:
    """End the text with a full stop, so that a voice pauses after a list item or a label."""
    return text if _STOPPED.search(text) else text.rstrip(",; ") + "."


def table_row(labels: Sequence[str], cells: Sequence[str]) -> Block:
    """Make a block of a table's row. Its text stands alone: "Day: Monday, Opens: 9 am"."""
    pairs = zip_longest(map(tidy, labels), map(tidy, cells), fillvalue="")
    filled = [(label.rstrip(":"), cell) for label, cell in pairs if is_sayable(cell)]
    if len(filled) == 2 and not any(label for label, _ in filled):
        filled = [(filled[0][1].rstrip(":"), filled[1][1])]
    text = ", ".join(f"{label}: {cell}" if label else cell for label, cell in filled)
    return Block(text, Role.ROW, cells=tuple(filled))


def list_item(text: str, number: int = 0, depth: int = 1) -> Block:
    return Block(text, Role.STEP if number else Role.ITEM, depth, number)


def text_of(piece: Piece) -> str:
    return piece if isinstance(piece, str) else piece.text


def outline(pieces: Sequence[Piece], title: str = "") -> Outline:
    """Group blocks under their headings. Without `title`, a top or lone opening heading is the title."""
    body = [piece for piece in map(_tidied, pieces) if is_sayable(piece.text)]
    title = tidy(title) or _own_title(body)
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
        return Heading(piece.level, tidy(piece.text))
    block = Block(tidy(piece)) if isinstance(piece, str) else replace(piece, text=tidy(piece.text))
    return (
        replace(block, role=Role.NOTE) if block.role is Role.PARAGRAPH and _NOTE.match(block.text) else block
    )


def _own_title(body: list[Heading | Block]) -> str:
    headings = [block for block in body if isinstance(block, Heading)]
    if not headings:
        return ""
    first, *others = headings
    leads_the_rest = body[0] is first and all(other.level > first.level for other in others)
    return first.text if first.level == 1 or leads_the_rest else ""


def _sections(body: list[Heading | Block]) -> tuple[Section, ...]:
    groups: list[tuple[str, list[Block]]] = []
    # A heading with only subheadings under it has no section, so it lives on in theirs: "Parking: Fees".
    parents: list[Heading] = []
    for block, following in zip_longest(body, body[1:]):
        if isinstance(block, Block):
            if not groups:
                groups.append(("", []))
            groups[-1][1].append(replace(block, text=as_sentence(block.text)))
            continue
        parents = [parent for parent in parents if parent.level < block.level]
        if isinstance(following, Heading) and following.level > block.level:
            parents.append(block)
        else:
            groups.append((": ".join([*(parent.text.rstrip(":") for parent in parents), block.text]), []))
    return tuple(Section(heading, tuple(blocks)) for heading, blocks in groups)
