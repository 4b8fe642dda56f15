"""Read plain text, whose structure shows only in its layout."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

from voiceapp.documents.notes import with_star_note
from voiceapp.documents.outline import (
    Heading,
    Outline,
    Piece,
    could_be_heading,
    filled_down,
    list_item,
    outline,
    table_row,
)

_BLANK_LINE = re.compile(r"\n\s*\n|[\f\u2029]")
_BULLET = re.compile(r"(?:[-*+–]|\d{1,2}[.)]|\(?[a-z]\))\s+|[•◦▪·‣]\s*|(?=\[[ xX]\] |[☐☑☒✓✔✗✘✅❌])")
_STRUCK = re.compile(r"(?<!~)~~(?=[^\s~])(?:[^~\n]|\n(?!\n)){1,500}(?<=\S)~~(?!~)")
_OWN_LINE = re.compile(r"[†‡¹²³⁴-⁹]|\*+\w[^*]*$|\[\d+\] |step \d+[.:)]", re.I)
_CELL_GAP = re.compile(r"\t| *\| *| {2,}")
_TABLE_RULE = re.compile(r"[-=+|: \t]+")
_NUMBER = re.compile(r"\d+")
_RULE = re.compile(r"[-=~_*]{3,}")
_HASHES = re.compile(r"(#{1,6}) +")
_LABELLED = re.compile(r"[A-Z][^:.]{0,25}: ")
_UNFINISHED = re.compile(r"(?:,|\b(?:a|an|and|at|by|for|from|in|is|of|on|or|the|to|with|Mrs?\.|Ms\.|Dr\.))$")
_NARROWEST_WRAP, _WIDEST_WRAP = 38, 120  # In characters.


def read_plain(text: str) -> Outline:
    return laid_out([list(_blocks(part)) for part in _chunks(text)])


def laid_out(chunks: list[list[Piece]]) -> Outline:
    """Take a short first line as the title, and a short line that stands alone as a heading."""
    chunks = list(filter(None, chunks))
    blocks: list[Piece] = []
    for number, chunk in enumerate(chunks):
        first = chunk[0]
        alone, last = len(chunk) == 1, number == len(chunks) - 1
        if isinstance(first, str) and could_be_heading(first):
            if number == 0 and not (alone and last):
                chunk[0] = Heading(1, first)
            elif (alone and not last and not re.search(r"\d{3}|: ", first)) or (
                not alone and first[-1] == "?"
            ):
                chunk[0] = Heading(2, first)
        blocks += chunk
    return outline(blocks)


def plain_blocks(text: str) -> list[Piece]:
    """Find paragraphs and list items, and only such headings as are marked."""
    return [block for part in _chunks(text) for block in _blocks(part)]


def _chunks(text: str) -> list[str]:
    return _BLANK_LINE.split(with_star_note(_STRUCK.sub("", text), "*"))


def _blocks(chunk: str) -> Iterator[Piece]:
    lines = [line for line in chunk.splitlines() if line.strip()]
    for start in (0, 1):  # A table may have its title above it.
        if rows := _table(lines[start:]):
            yield from _prose("\n".join(lines[:start]))
            yield from rows
            return
    yield from _prose(chunk)


def _table(lines: list[str]) -> list[Piece]:
    """Read lines as a table, if tabs, bars or runs of spaces part each into the same columns."""
    filled = [line.rstrip() for line in lines if not _TABLE_RULE.fullmatch(line)]
    if len(filled) < 2 or any(
        len(line) > 4 * _WIDEST_WRAP or _BULLET.match(line.lstrip()) for line in filled
    ):
        return []
    indent = min(len(line) - len(line.lstrip()) for line in filled)
    rows = [_CELL_GAP.split(line[indent:].removeprefix("|").removesuffix("|")) for line in filled]
    rows = [
        [cell.strip() for cell in (row[1:] if len(row) > len(rows[0]) and not row[0] else row)]
        for row in rows
    ]
    rows = rows if any(row[0] for row in rows) else [row[1:] for row in rows]
    head, *body = rows
    # Typists put two spaces after a full stop, too.
    if len(head) < 2 or any(len(row) != len(head) or row[0].endswith((".", "?")) for row in rows):
        return []
    is_ruled = (
        len(lines) > 2
        and any(_TABLE_RULE.fullmatch(line) for line in lines[1:3])
        and len(filled) < len(lines)
    )
    has_figures = all(re.search(r"\d", "".join(row)) for row in body)
    if (re.search(r"\d", "".join(head)) and not is_ruled) or not (
        is_ruled or (has_figures and len(head) > 2)
    ):
        return [table_row((), row) for row in rows]
    return [table_row(head, row) for row in accumulate(body, filled_down)]


def _prose(chunk: str) -> Iterator[Piece]:
    lines = [line.strip() for line in chunk.splitlines() if line.strip()]
    width = max(map(len, lines), default=0)
    text, number = "", 0
    item: int | None = None  # The number of the list item that `text` is, or 0 for a bullet.
    for previous, line in pairwise(["", *lines, ""]):
        bullet, hashes = _BULLET.match(line), _HASHES.match(line)
        if bullet and text and _is_wrapped_number(line, text, number):
            bullet = None
        elif bullet and (digits := _NUMBER.match(line)):
            number = int(digits[0])
        if _RULE.fullmatch(line) and text == previous and could_be_heading(text):
            yield Heading(1 if line[0] == "=" else 2, text)
            text = ""
        elif (
            text
            and line
            and not (bullet or hashes or _RULE.fullmatch(line))
            and _wraps(previous, line, width)
        ):
            text += line if re.search(r"\w-$", previous) else f" {line}"
        else:
            if text:
                yield _row(text) if item is None else list_item(text, item)
            text = line[bullet.end() :] if bullet else line
            item = (number if line[0].isdigit() else 0) if bullet else None
            if hashes:
                yield Heading(len(hashes[1]), line[hashes.end() :])
            if hashes or _RULE.fullmatch(line):
                text = ""


def _is_wrapped_number(line: str, before: str, last_number: int) -> bool:
    """Whether a line such as "2) and" only goes on with the sentence above it, and starts no list item."""
    if re.match(r"\w{1,2}\)", line) and before.count("(") > before.count(")"):
        return True
    digits = _NUMBER.match(line)
    if not digits or before.endswith(tuple(".:?!")):
        return False
    if int(digits[0]) == 1:
        return bool(_UNFINISHED.search(before))
    return int(digits[0]) != last_number + 1


def _row(line: str) -> Piece:
    """Rewrite a line of short, tab-separated cells as a table row."""
    cells = line.split("\t")
    return table_row((), cells) if len(cells) > 1 and max(map(len, cells)) < _NARROWEST_WRAP else line


def _wraps(previous: str, line: str, width: int) -> bool:
    """Whether the break before `line` is there only because the line above was full."""
    if _OWN_LINE.match(line) and not _UNFINISHED.search(previous):
        return False
    if line[0].islower() or _UNFINISHED.search(previous):
        return True
    if _BULLET.match(line):  # It was found to be no list mark.
        return True
    if _LABELLED.match(previous) and _LABELLED.match(line):
        return False
    if width > _WIDEST_WRAP and previous[-1].isalnum() and line[0].isdigit():
        return True
    if len(previous) > _WIDEST_WRAP:
        return False
    if previous.endswith("?") and could_be_heading(previous):
        return False
    with_next_word = len(previous) + 1 + len(line.split()[0])
    return with_next_word >= max(_NARROWEST_WRAP, 0.8 * width)
