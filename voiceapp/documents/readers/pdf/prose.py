"""Join a PDF's lines into headings, paragraphs and table rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from voiceapp.documents.notes import STARRED
from voiceapp.documents.outline import Heading, Piece, could_be_heading, list_item
from voiceapp.documents.readers.pdf.layout import (
    CELL_GAP_EMS,
    Run,
    TextColumn,
    TextLine,
    body_size,
    opens_note,
    text_of,
)
from voiceapp.documents.readers.pdf.tables import TableReader, unruled_table
from voiceapp.documents.ticks import ticks_in, with_boxes
from voiceapp.text.lexicon import lexicon

_BULLET = re.compile(r"[•◦▪·‣●■∗\x7f\ue000-\uf8ff]\s*|[-–*]\s+")
_NUMBERED = re.compile(r"\(?(?:\d{1,2}|[a-z])[.)]\s+")
_STEP = re.compile(r"\(?([1-9][0-9]?)[.)](?:\s+|(?=[A-Z][a-z]))")
_MARK_ALONE = re.compile(r"\W|\(?\w{1,2}[.)]|[\dA-Z]{1,2}(?:\.\d+)+\.?")
_LEADER = re.compile(r"(?:[.·] ?){4,}\s*(?:\d+|[ivx]+)(?:, \d+)*$")
_CONTENTS = re.compile(r"(?:table of )?contents|index|list of (?:tables|figures)", re.I)
_CHAPTER = re.compile(r"(?:chapter|appendix) (?:\d+|[A-Z])", re.I)
_OPEN_URL = re.compile(r"https?:(?:\S*[./])?$")
_SENTENCE_END = re.compile(r"[.?!:][\"”’)]*$")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_COMPOUNDING = frozenset(("self", "non", "well", "half", "twenty", "thirty", "forty", "fifty"))
_LARGER = 1.12


@dataclass
class _Paragraph:
    first: Run
    column: int
    lines: list[str] = field(default_factory=list)
    is_plain: bool = False  # As against all in bold.
    is_code: bool = True


def blocks_of(columns: list[TextColumn]) -> tuple[list[Piece], list[str]]:
    """The blocks, and the cells of tables that could not be given a row."""
    runs = [run for column in columns for line in column for run in line]
    size = body_size(runs)
    vocabulary = Counter(word for run in runs for word in _WORD.findall(run.text.lower()))
    is_typewritten = sum(run.is_code for run in runs) > len(runs) / 2
    paragraphs = _paragraphs([list(_without_contents(column)) for column in columns], size)
    sizes = sorted({each.first.size for each in paragraphs} | {size}, reverse=True)
    has_cover = len(columns) > 4 and len(columns[0]) <= 10
    # A star opens a note, unless more lines open with one than words end in one.
    stars = sum(len(STARRED.findall(run.text)) - run.text.startswith("*") for run in runs)
    blocks: list[Piece] = []
    tables = TableReader(lambda lines: _joined(lines, vocabulary))
    column = 0
    for paragraph in paragraphs:
        if paragraph.first.table:
            if paragraph.column == column:  # Only a table at the top of a page goes on with the last one.
                tables.labels = []
            if is_typewritten or not paragraph.is_code:
                blocks += tables.rows(paragraph.first.table)
            column = paragraph.column
            continue
        if paragraph.first.size >= size / _LARGER:
            tables.labels = []
        text = with_boxes(_joined(paragraph.lines, vocabulary))
        is_large = paragraph.first.size >= _LARGER * size and len(text.split()) <= 40
        is_bold = not paragraph.is_plain and (could_be_heading(text) or text.endswith("?"))
        if _CONTENTS.fullmatch(text) or _CHAPTER.fullmatch(text):
            continue
        if ticks_in(text[:1]):
            blocks.append(list_item(text))
        elif (bullet := _BULLET.match(text)) and (text[0] != "*" or stars < 0):
            blocks.append(list_item(text[bullet.end() :]))
        elif is_large or is_bold:
            # Level 1 would make it the title, which only opening lines can be.
            level = sizes.index(paragraph.first.size) + (1 if len(blocks) < 3 else 2)
            # A cover's authors and date are in large type, but head nothing.
            blocks.append(text if level > 1 and has_cover and paragraph.column == 0 else Heading(level, text))
        elif is_typewritten or not paragraph.is_code:
            step = _STEP.match(text)
            blocks.append(list_item(text[step.end() :], int(step[1])) if step else text)
    return blocks, tables.strays


def _without_contents(column: TextColumn) -> Iterator[TextLine]:
    """Drop the lines of a table of contents.

    Prices follow dots too, so entries are left out only under a heading that says so, or in bulk.
    """
    texts = [text_of(line) for line in column]
    entries = [at for at, text in enumerate(texts) if _LEADER.search(text)]
    numbered = [at for at, text in enumerate(texts) if re.search(r"[\s.]\d{1,4}$", text)]
    headings = [at for at, text in enumerate(texts) if _CONTENTS.fullmatch(text)]
    pages = [int(digits[0]) for at in entries if (digits := re.search(r"\d+$", texts[at]))]
    is_sectioned = sum(bool(re.match(r"\w+\.\d", texts[at])) for at in entries) > len(entries) / 2
    start = end = 0
    if headings or is_sectioned or len(entries) >= 15 or (len(pages) >= 8 and pages == sorted(pages)):
        start = end = headings[0] + 1 if headings else min(numbered + entries)
        for at in sorted({*numbered, *entries}):
            if start <= at <= end + 2 or (at in entries and at >= start):
                end = at + 1
    yield from column[:start] + column[end:]


def _paragraphs(columns: list[TextColumn], size: float) -> list[_Paragraph]:
    steps = Counter(
        round((b[0].baseline - a[0].baseline) / b[0].size, 1)
        for column in columns
        for a, b in pairwise(column)
    )
    pitch = min(
        (step for step, count in steps.items() if step >= 1 and count >= steps.total() / 6), default=1.2
    )
    paragraphs: list[_Paragraph] = []
    open_paragraphs: dict[bool, tuple[_Paragraph, Run, float]] = {}  # Footnotes interrupt the main text.
    for number, column in enumerate(filter(None, columns)):
        margin = max(line[-1].right for line in column)
        for at, run in enumerate(_with_tables(column, size, pitch)):
            if run.table:
                paragraphs.append(_Paragraph(run, number, is_code=run.is_code))
                open_paragraphs.clear()
                continue
            is_small = run.size < size / _LARGER
            last = open_paragraphs.get(is_small)
            if last and _goes_on(last[1], run, last[2], pitch if at else None):
                paragraph = last[0]
            else:
                paragraphs.append(paragraph := _Paragraph(run, number))
            paragraph.lines.append(run.text)
            paragraph.is_plain |= not run.is_bold
            paragraph.is_code &= run.is_code
            open_paragraphs[is_small] = paragraph, run, margin
    return paragraphs


def _with_tables(column: TextColumn, size: float, pitch: float) -> list[Run]:
    """One run for each line of text, and one for each table."""
    lines: TextColumn = []
    for line in column:
        text = [run for run in line if not run.table]
        if text and lines and _is_centred_beside(text, lines[-1]):
            beside = [replace(run, baseline=lines[-1][0].baseline) for run in text]
            lines[-1] = sorted(lines[-1] + beside, key=lambda run: run.left)
        elif text:
            lines.append(_cells(text, size))
        lines += [[run] for run in line if run.table]
    runs: list[Run] = []
    at = free = 0  # The lines before `free` belong to earlier tables.
    while at < len(lines):
        if len(lines[at]) == 1:
            runs.append(lines[at][0])
            at += 1
            continue
        table, first, end = unruled_table(lines[free:], at - free, pitch)
        del runs[len(runs) - (at - free - first) :]
        runs.append(replace(lines[at][0], table=table, is_code=all(run.is_code for run in lines[at])))
        at = free = free + end
    return runs


def _is_centred_beside(line: TextLine, above: TextLine) -> bool:
    """Whether these are cells of one line that stand halfway down a wrapped cell."""
    if above[0].table or line[0].baseline - above[0].baseline > 0.85 * min(line[0].size, above[0].size):
        return False
    return all(max(a.left - b.right, b.left - a.right) > CELL_GAP_EMS * a.size for a in line for b in above)


def _cells(line: TextLine, size: float) -> TextLine:
    """Split a line into table cells, or join it into one run if it is no table row.

    A gap after a list mark, in a heading or in loosely justified text makes no table.
    """
    first, last = line[0], line[-1]
    is_marked = len(line) == 2 and (_MARK_ALONE.fullmatch(first.text) or last.size >= _LARGER * size)
    is_marked = is_marked or (len(line) == 2 and opens_note(first.text) and len(first.text) < 6)
    if (
        is_marked
        or all(ticks_in(run.text[0]) and run.text[1:] for run in line[1:])  # Boxes side by side, with labels.
        or all(b.left - a.right < CELL_GAP_EMS * b.size and not b.opens_cell for a, b in pairwise(line))
    ):
        bold, code = all(run.is_bold for run in line), all(run.is_code for run in line)
        return [Run(text_of(line), first.left, last.right, last.baseline, last.size, bold, code)]
    return line


def _goes_on(above: Run, run: Run, margin: float, pitch: float | None) -> bool:
    """Whether `run` continues the paragraph of the line `above`.

    `pitch` is the usual step between lines in ems, or None at the top of a column.
    """
    if abs(above.size - run.size) > 0.12 * run.size or _BULLET.match(run.text):
        return False
    if opens_note(run.text) or ticks_in(run.text[0]) or _is_next_step(above, run):
        return False
    if pitch and not 0 < run.baseline - above.baseline <= (pitch + 0.25) * run.size:
        return False
    if _OPEN_URL.search(above.text) and not run.text[0].isupper():
        return True
    ended = _SENTENCE_END.search(above.text)
    if not ended and (run.text[0].islower() or above.text.endswith(("-", ","))) and not run.is_code:
        return not above.is_code or margin - above.right < 8 * run.size
    if above.is_bold != run.is_bold or (ended and (not pitch or _NUMBERED.match(run.text))):
        return False
    word_width = (run.right - run.left) * (len(run.text.split()[0]) + 3) / len(run.text)
    return above.right + word_width > margin - run.size and above.right - above.left > 10 * run.size


def _is_next_step(above: Run, run: Run) -> bool:
    last, step = _STEP.match(above.text), _STEP.match(run.text)
    return bool(last and step and int(step[1]) == int(last[1]) + 1)


def _joined(lines: list[str], vocabulary: Counter[str]) -> str:
    pieces = [lines[0]]
    for line in lines[1:]:
        before, after = re.search(r"([^\W\d_]+)[-‐]$", pieces[-1]), re.match(r"[^\W\d_]+", line)
        if pieces[-1].endswith("\xad") or (
            before and after and _is_one_word(before[1], after[0], vocabulary)
        ):
            pieces[-1] = pieces[-1][:-1]
        elif not (
            re.search(r"\w[-‐/]$", pieces[-1]) or (_OPEN_URL.search(pieces[-1]) and not line[0].isupper())
        ):
            pieces.append(" ")
        pieces.append(line)
    return re.sub(r" ?(?:\. ?){5,}", ": ", "".join(pieces))


def _is_one_word(before: str, after: str, vocabulary: Counter[str]) -> bool:
    """Whether a hyphen at a line's end only breaks one word.

    The document's own spelling decides. Failing that and the lexicon, two whole words make a compound.
    """
    if after[0].isupper() and not before.isupper():
        return False
    before, after = before.lower(), after.lower()
    joined, hyphenated = vocabulary[before + after], vocabulary[f"{before}-{after}"]
    if joined or hyphenated:
        return joined >= hyphenated
    known = lexicon()
    if before + after in known or (before + after).capitalize() in known:
        return True
    are_words = all(len(half) > 2 and half in known for half in (before, after))
    return not (are_words or before in _COMPOUNDING)
