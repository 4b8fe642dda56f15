"""Turn the headings and paragraphs that a reader finds into a title and sections."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from voiceapp.documents.document import Section
from voiceapp.text.words import words

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_MOST_HEADING_WORDS = 14
_SAYABLE = re.compile(r"[^\W_]")
_STOPPED = re.compile(r"[.?!:…。？！][\"'”’»)\]]*$")


class Heading(NamedTuple):
    level: int  # 1 is the highest.
    text: str


Block = Heading | str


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


def row_sentence(labels: Sequence[str], cells: Sequence[str]) -> str:
    """Write a table row as a sentence that stands alone: "Day: Monday, Opens: 9 am"."""
    filled = [(label, cell) for label, cell in zip_longest(labels, cells, fillvalue="") if is_sayable(cell)]
    if len(filled) == 2 and not any(label for label, _ in filled):
        filled = [(filled[0][1], filled[1][1])]
    return ", ".join(f"{label.rstrip(':')}: {cell}" if label else cell for label, cell in filled)


def outline(blocks: Sequence[Block], title: str = "") -> Outline:
    """Group paragraphs under their headings. Without `title`, a top or lone opening heading is the title."""
    tidied = (Heading(b.level, tidy(b.text)) if isinstance(b, Heading) else tidy(b) for b in blocks)
    body = [block for block in tidied if is_sayable(_text(block))]
    title = tidy(title) or _own_title(body)
    title_words = words(title)
    for position, block in enumerate(body):
        if (position == 0 or isinstance(block, Heading)) and words(_text(block)) == title_words:
            del body[position]
            break
        if isinstance(block, Heading) and block.level > 1:
            break
    return Outline(title, _sections(body))


def _text(block: Block) -> str:
    return block.text if isinstance(block, Heading) else block


def _own_title(body: list[Block]) -> str:
    headings = [block for block in body if isinstance(block, Heading)]
    if not headings:
        return ""
    first, *others = headings
    leads_the_rest = body[0] is first and all(other.level > first.level for other in others)
    return first.text if first.level == 1 or leads_the_rest else ""


def _sections(body: list[Block]) -> tuple[Section, ...]:
    groups: list[tuple[str, list[str]]] = []
    # A heading with only subheadings under it has no section, so it lives on in theirs: "Parking: Fees".
    parents: list[Heading] = []
    for block, following in zip_longest(body, body[1:]):
        if isinstance(block, str):
            if not groups:
                groups.append(("", []))
            groups[-1][1].append(as_sentence(block))
            continue
        parents = [parent for parent in parents if parent.level < block.level]
        if isinstance(following, Heading) and following.level > block.level:
            parents.append(block)
        else:
            groups.append((": ".join([*(parent.text.rstrip(":") for parent in parents), block.text]), []))
    return tuple(Section(heading, tuple(paragraphs)) for heading, paragraphs in groups)
