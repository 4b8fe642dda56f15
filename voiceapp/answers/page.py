"""The part of a document around a hit, as lines that can be read out."""

import re
from dataclasses import dataclass, replace
from statistics import fmean

from voiceapp.answers.teasers import without_teaser
from voiceapp.documents.document import Block, Role
from voiceapp.index.index import Index
from voiceapp.search.findings import Hit
from voiceapp.storage.tables import run
from voiceapp.text.details import CLOCK, PHONE

_PASSAGES_AROUND = 15
_LEAST_OPENING_WORDS = 4
_ASIDE = re.compile(r"(?:Please note|Note|Tip|NB):", re.IGNORECASE)
_PRACTICAL = re.compile(rf"(?i:\b(?:you|your|we|our)\b|{CLOCK.pattern})|{PHONE.pattern}")
_PRACTICAL_SHARE = 0.15
_POINTER = re.compile(
    r"\b(?:(?:listed|shown|described|see|given|outlined|steps?|list|table|chart|instructions|ones?) below"
    r"|below(?=[,.:]| for | to )|the following(?! (?:day|week|month|year))|as follows"
    r"|these (?:\w+ )?(?:steps|ways))\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Line:
    """One sentence, list item or row."""

    text: str  # What is worth saying of it.
    written: str
    block: Block
    opens_block: bool
    passage: int
    place: int  # Among the passage's sentences.
    heading: str
    is_heading: bool = False  # One with nothing under it is indexed as a sentence.

    @property
    def words(self) -> int:
        return len(self.text.split())

    @property
    def opens_item(self) -> bool:
        return self.opens_block and self.block.role in (Role.ITEM, Role.STEP)

    @property
    def is_row(self) -> bool:
        return self.block.role is Role.ROW

    @property
    def is_aside(self) -> bool:
        """A note qualifies what stands before it, and makes a poor start."""
        return bool(_ASIDE.match(self.text))

    @property
    def promises(self) -> bool:
        """Whether it says nothing without what follows it."""
        return self.is_heading or self.text.endswith(":") or bool(_POINTER.search(self.text))


class Page:
    def __init__(self, index: Index, hit: Hit) -> None:
        own = index.texts.passages_of(hit.document)
        start = max(own.start, hit.passage - _PASSAGES_AROUND)
        near = range(start, min(own.stop, start + 2 * _PASSAGES_AROUND))
        # The first passage opens the page, and those of the hit may lie far apart in a long document.
        every = [
            line for passage in sorted({own.start, *near, *hit.passages}) for line in lines_of(index, passage)
        ]
        spoken = [line for line in every if line.text]
        while len(spoken) > 1 and spoken[-1].text.endswith(":"):  # Only links followed it.
            spoken.pop()
        self.title = index.texts.titles[hit.document]
        self.lines = spoken or [replace(line, text=line.written) for line in every]

    def opening(self) -> int:
        """The place of the page's first real content, after any labels and stray headings."""
        real = (place for place, line in enumerate(self.lines) if _is_content(line))
        return next(real, 0)

    def is_practical(self) -> bool:
        """Whether it was written to help its reader, unlike an article, and so has what callers ask for."""
        return fmean(bool(_PRACTICAL.search(line.text)) for line in self.lines) >= _PRACTICAL_SHARE

    def opens_section(self, place: int) -> bool:
        return place == 0 or self.lines[place - 1].heading != self.lines[place].heading

    def after(self, place: int) -> Line | None:
        """The next line under the same heading."""
        has_next = place + 1 < len(self.lines) and not self.opens_section(place + 1)
        return self.lines[place + 1] if has_next else None

    def list_around(self, place: int) -> range:
        """The places of the innermost list, or the table, that a line is in."""
        line = self.lines[place]

        def inside(other: Line) -> bool:
            return other.is_row if line.is_row else other.block.depth >= line.block.depth

        start, last = place, place
        while not self.opens_section(start) and inside(self.lines[start - 1]):
            start -= 1
        while (following := self.after(last)) and inside(following):
            last += 1
        return range(start, last + 1)

    def entries(self, places: range) -> list[int]:
        """Where each item or row of a list or table starts. Inner lists do not count."""
        depth = min(self.lines[place].block.depth for place in places)
        starts = (place for place in places if self.lines[place].opens_item or self.lines[place].is_row)
        return [place for place in starts if self.lines[place].block.depth == depth]


def lines_of(index: Index, passage: int) -> list[Line]:
    first, heading = run(index.texts.sentence_offsets, passage).start, index.texts.headings[passage]
    sentences, lines = index.texts.sentences_of(passage), []
    is_heading = len(sentences) == 1 and not heading and sentences[0][-1].isalnum()
    for place, text in enumerate(sentences):
        sentence = index.shapes.sentence(first + place, text)
        block = sentence.block
        # In a step, "click" and "download" are the instructions.
        said = "" if block.role is Role.LINK else text if block.role is Role.STEP else without_teaser(text)
        lines.append(Line(said, text, block, sentence.opens_block, passage, place, heading, is_heading))
    return lines


def _is_content(line: Line) -> bool:
    if line.is_aside:
        return False
    if line.opens_item or line.is_row or (line.promises and not line.is_heading):
        return True
    return line.words >= _LEAST_OPENING_WORDS and not line.text[-1].isalnum() and not line.text.endswith("?")
