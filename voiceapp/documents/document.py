"""`Document` and its sections: the plain text that every format is read into."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum


class Role(IntEnum):
    """What a block is. An index stores these numbers."""

    PARAGRAPH = 0
    ITEM = 1  # Of a list whose order does not matter. The paragraph before a list is its lead-in.
    STEP = 2  # Of a numbered list.
    ROW = 3
    NOTE = 4  # It qualifies the block before it.
    LINK = 5  # Only a link's text, which is searched but not read out.


@dataclass(frozen=True, slots=True)
class Block:
    text: str
    role: Role = Role.PARAGRAPH
    depth: int = 0  # How many lists it is inside of. A paragraph inside a list goes on with the item above.
    number: int = 0  # Of a step.
    cells: tuple[tuple[str, str], ...] = ()  # Of a row: each filled cell's label, which may be "", and text.


def row_text(cells: Iterable[tuple[str, str]]) -> str:
    return ", ".join(f"{label}: {cell}" if label else cell for label, cell in cells)


@dataclass(frozen=True, slots=True)
class Section:
    heading: str  # "" where there is none.
    blocks: tuple[Block, ...]


@dataclass(frozen=True, slots=True)
class Document:
    id: str
    title: str
    sections: tuple[Section, ...]
    category: tuple[str, ...] = ()  # From the broadest to the narrowest.
    date: datetime.date | None = None  # When it was published, if it says.


@dataclass(frozen=True, slots=True)
class Batch:
    """The documents of one file or URL. While its `version` is the same, so are they."""

    version: str
    documents: tuple[Document, ...]
