"""Turn formatted paragraphs into headings and blocks, in one way for every office format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from voiceapp.documents.document import Block, Role
from voiceapp.documents.notes import note_mark
from voiceapp.documents.outline import Heading, Piece, could_be_heading, is_sayable, text_of
from voiceapp.documents.raised import is_small_cents, raised
from voiceapp.documents.ticks import TICKED, UNTICKED, is_blank_form, ticks_in
from voiceapp.text.sentences import split_sentences

TRACKED = "tracked changes are read as if accepted; accept or reject them to be sure"
LOWERED = 0.6  # The size of a subscript, as a share of its font's.
_BOLD_LEVEL = 7
_STEP = re.compile(r"(?:step )?\(?(\d{1,4})[.):]?", re.I)
_TYPED_LABEL = re.compile(r"\s*(\d{1,2}[.)](?=\s)|[•◦▪·‣]|[-–](?=\s))\s*")
# These fonts draw a picture in the place of a letter. The rest of their pictures only decorate.
_PICTURES = {
    "wingdings": dict(zip("üûþýxo¨pqr", "✓✗☑☒☒☐☐☐☐☐", strict=True)),
    "wingdings 2": dict(zip("POQRST£*", "✓✗☒☑☒☒☐☐", strict=True)),
    "wingdings 3": {},
    "webdings": {"a": "✓", "r": "✗", "c": "☐"},
    "marlett": {"a": "✓", "b": "✓", "r": "✗"},
}
_SYMBOLS = str.maketrans("£³´¸m·»¹W®", "≤≥×÷µ•≈≠Ω→")


class Span(NamedTuple):
    """A run of text that is shown. Readers leave out what is hidden or struck."""

    text: str
    is_raised: bool = False
    is_bold: bool = False
    note: Sequence[Piece] = ()  # A footnote that is referred to here.
    size: float = 1  # In any unit, as long as a paragraph keeps to one.


@dataclass
class Paragraph:
    spans: list[Span]
    level: int = 0  # Of a heading.
    label: str = ""  # Its automatic number or bullet.
    depth: int = 0

    @property
    def is_bold(self) -> bool:
        return all(span.is_bold for span in self.spans if span.text.strip())


def heading_level(style_name: str, outline_level: int) -> int:
    """The level of a paragraph, or 0 for body text. Outline levels count from 0, and 9 is none."""
    if numbered := re.fullmatch(r"heading (\d)", style_name):
        return int(numbered[1]) + 1
    return 1 if style_name == "title" else outline_level + 2 if 0 <= outline_level < 9 else 0


def tick_box(is_ticked: bool) -> str:
    return f" {TICKED if is_ticked else UNTICKED} "


def in_font(text: str, font: str) -> str:
    """The characters that a symbol font shows. Word may store them from U+F000 on."""
    font = font.lower().strip("'\" ")
    if font != "symbol" and font not in _PICTURES:
        return text
    text = re.sub("[\uf020-\uf0ff]", lambda found: chr(ord(found[0]) - 0xF000), text)
    if font == "symbol":
        return text.translate(_SYMBOLS)
    return re.sub("[!-\xff]", lambda found: _PICTURES[font].get(found[0], " "), text)


def joined(spans: Sequence[Span]) -> str:
    """The text of the spans, with what is raised put into words or taken as a note's mark."""
    shown = [span for span in spans if span.text]
    for at, (before, span) in enumerate(pairwise(shown), 1):
        if span.size < before.size and not span.is_raised:
            price = "".join(each.text for each in shown[max(at - 3, 0) : at])
            if is_small_cents(price, span.text, span.size / max(before.size, 1)):
                shown[at] = span._replace(text=f".{span.text}")
    runs = groupby(shown, lambda span: span.is_raised)
    texts = [(is_raised, "".join(span.text for span in run)) for is_raised, run in runs]
    parts: list[str] = []
    for at, (is_raised, text) in enumerate(texts):
        if is_raised:
            said = raised("".join(parts[-2:]), text, "".join(after for _, after in texts[at + 1 : at + 2]))
            text = said if said.strip() else note_mark(text) + said
        parts.append(text)
    return re.sub("[\uf000-\uf0ff]", " ", "".join(parts))


def paragraph_pieces(paragraphs: list[Paragraph], is_body: bool) -> Iterator[Piece]:
    # If every label is an empty box, the boxes are only square bullets.
    has_ticks = not is_blank_form(ticks_in("".join(each.label for each in paragraphs)))
    for paragraph in paragraphs:
        text, label = joined(paragraph.spans).strip(), paragraph.label.strip()
        notes = [text_of(piece) for span in paragraph.spans for piece in span.note]
        if not text:
            continue
        if not (is_sayable(label) and label != "o") and not (has_ticks and ticks_in(label)):
            label = ""
        is_bold = is_body and not paragraph.depth and paragraph.is_bold and could_be_heading(text)
        if paragraph.level or is_bold:
            yield Heading(paragraph.level or _BOLD_LEVEL, f"{label} {text}".strip())
            yield from (Block(note, Role.NOTE) for note in notes)
        elif paragraph.depth:
            yield _item(label, " ".join(_lines(text)), paragraph.depth)
            yield from (Block(note, Role.NOTE, paragraph.depth) for note in notes)
        else:
            for part, part_notes in _cut_at_notes(paragraph.spans, text) if notes else [(text, [])]:
                yield from map(_typed, _lines(part))
                yield from (Block(note, Role.NOTE) for note in part_notes)


def _item(label: str, text: str, depth: int) -> Block:
    if (step := _STEP.fullmatch(label)) and int(step[1]):
        return Block(text, Role.STEP, depth, int(step[1]))
    # A letter or "2.1" stays in the text, which may refer to it. A full stop would end a sentence there.
    label = f"{label.strip('(.):')}:" if is_sayable(label) else label
    return Block(f"{label} {text}".strip(), Role.ITEM, depth)


def _typed(line: str) -> Piece:
    if ticks_in(line[0]):
        return Block(line, Role.ITEM, 1)
    found = _TYPED_LABEL.match(line)
    return _item(found[1] if found[1][0].isdigit() else "", line[found.end() :], 1) if found else line


def _lines(text: str) -> list[str]:
    """Split text at its line breaks, as in an address, except where the sentence plainly goes on."""
    lines: list[list[str]] = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        if not lines or not (line[0].islower() or lines[-1][-1].endswith(",")):
            lines.append([])
        lines[-1].append(line)
    return [" ".join(parts) for parts in lines]


def _cut_at_notes(spans: list[Span], text: str) -> Iterator[tuple[str, list[str]]]:
    """Cut a paragraph after each sentence that has a note, so that the note follows what it qualifies."""
    places, count = [], 0
    for span in spans:
        count += 0 if span.is_raised else len("".join(span.text.split()))
        places += [(count, text_of(piece)) for piece in span.note]
    places.reverse()
    sentences = [sentence for line in _lines(text) for sentence in split_sentences(line)]
    start = count = 0
    for end, sentence in enumerate(sentences, 1):
        count += len("".join(sentence.split()))
        notes = []
        while places and (places[-1][0] <= count or end == len(sentences)):
            notes.append(places.pop()[1])
        if notes or end == len(sentences):
            yield " ".join(sentences[start:end]), notes
            start = end
