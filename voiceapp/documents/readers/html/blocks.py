"""Walk the elements that are left to be read, and make headings, paragraphs, lists and rows of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lxml import etree

from voiceapp.documents.document import Block, Role
from voiceapp.documents.outline import END_OF_FOLD, Heading, Piece, cell_text, table_row, text_of, tidy
from voiceapp.documents.readers.html.folds import is_panel
from voiceapp.documents.readers.html.tables import holds_data, table_pieces
from voiceapp.documents.readers.html.tree import BLOCKS, LEVELS, Element, classes, set_of
from voiceapp.documents.readers.plain import plain_blocks

_NOTE_NAMES = set_of("note admonition callout footnote")
_CODE = re.compile(r"[{}<>\\_;`]|\w ?= ?[^=\s]|(?<!\S)--?[a-z]|^\s*[$#%] |\w\(|\w/\w+/|/\*", re.M)
_PROSE = re.compile(r"[a-z] [a-z]+[.?!](?:\s|$)|\d ?[ap]\.?m\b|[$£€]\d|\d:\d\d|\d{3}-\d{4}")
_BREAK = "\u2028"
_LINK_START, _LINK_END = "\ufdd0", "\ufdd1"  # Noncharacters, which no text holds.
_LINK_MARKS = str.maketrans("", "", _LINK_START + _LINK_END)
# A link that is a sentence of its own, at the end of a line.
_CLOSING_LINK = re.compile(
    f"(?:^|(?<=[.?!] )){_LINK_START}[^{_LINK_END}]*{_LINK_END}\\W*(?:\\(\\w+\\)\\W*)?$"
)


@dataclass
class _List:
    """A list that the walk is inside of."""

    number: int | None  # Of its next step, if it is numbered.
    stride: int = 1
    opening: Block | None = None  # The shape of an item whose first words are still to come.


def blocks_of(root: Element) -> list[Piece]:
    blocks: list[Piece] = []
    pieces: list[str] = []
    lists: dict[Element, _List] = {}
    notes: set[Element] = set()

    def end_block() -> None:
        inner = next(reversed(lists.values()), None)
        for text, is_link in _paragraphs("".join(pieces)):
            if inner and inner.opening:
                blocks.append(replace(inner.opening, text=text))
                inner.opening = None
            else:
                blocks.append(
                    Block(text, Role.LINK if is_link else Role.NOTE if notes else Role.PARAGRAPH, len(lists))
                )
        pieces.clear()

    # Not recursive: tags left open nest old pages deeper than Python's stack allows.
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        if element.tag in BLOCKS:
            end_block()
        if event == "end":
            lists.pop(element, None)
            notes.discard(element)
            if is_panel(element) and not lists:
                blocks.append(END_OF_FOLD)
            if element is not root:
                pieces.append(_LINK_END * _is_link(element) + (element.tail or ""))
        elif element.tag == "pre":
            blocks.extend(_preformatted(element))
            walk.skip_subtree()
        elif element.tag == "dl" and not lists and _holds_pairs(element):
            terms = element.iter("dt")
            blocks.extend(table_row((), (line_of(term), line_of(term.getnext(), True))) for term in terms)
            walk.skip_subtree()
        elif element is not root and _is_heading(element) and not lists:
            blocks.append(Heading(LEVELS[element.tag], line_of(element)))
            walk.skip_subtree()
        elif element.tag == "table" and holds_data(element):
            blocks.extend(table_pieces(element, line_of))
            walk.skip_subtree()
        else:
            if _is_list(element):
                lists[element] = _opened(element)
            elif element.tag == "li" and lists and not _is_contents_entry(element):
                _open_item(element, next(reversed(lists.values())), len(lists))
            elif (
                element.tag == "aside"
                or element.get("role") == "note"
                or (element.tag in ("div", "p") and _NOTE_NAMES.intersection(classes(element)))
            ):
                notes.add(element)
            pieces.append(_gap_before(element) + _LINK_START * _is_link(element) + (element.text or ""))
    end_block()
    return blocks


def _is_list(element: Element) -> bool:
    """Whether a list is to be read as one. Some only lay out sections, under questions or headings."""
    if element.tag == "ol":
        return not element.xpath("li//summary[contains(., '?')]")
    return element.tag == "ul" and next(element.iter(*LEVELS), None) is None


def _opened(element: Element) -> _List:
    if element.tag != "ol":
        return _List(None)
    if element.get("reversed") is not None:
        return _List(_number(element, "start", len(element.findall("li"))), -1)
    return _List(_number(element, "start", 1))


def _holds_pairs(element: Element) -> bool:
    """Whether each term of a description list has one plain value, as each day has its hours."""
    tags = [each.tag for each in element.iterdescendants(*BLOCKS) if each.tag != "div"]
    if not tags or tags != ["dt", "dd"] * (len(tags) // 2):
        return False
    return not element.xpath(
        ".//dt[not(following-sibling::*[1][self::dd])]"
        " | .//text()[normalize-space()][not(ancestor::dt or ancestor::dd)]"
    )


def _preformatted(element: Element) -> list[Piece]:
    """Read a `<pre>` unless it holds code. Opening hours and notices are set in this type too."""
    text = "".join(element.itertext())
    is_code = element.xpath("descendant-or-self::*[contains(@class, 'language-')]") or _CODE.search(text)
    return plain_blocks(text) if _PROSE.search(text) and not is_code else []


def _is_contents_entry(item: Element) -> bool:
    """Whether a list item only links to another place on the same page."""
    return bool(item.xpath("a[starts-with(@href, '#')]")) and not item.xpath("text()[normalize-space()]")


def _open_item(item: Element, within: _List, depth: int) -> None:
    if within.number is None:
        within.opening = Block("", Role.ITEM, depth)
    else:
        number = _number(item, "value", within.number)
        within.opening, within.number = Block("", Role.STEP, depth, number), max(number + within.stride, 0)


def _number(element: Element, name: str, default: int) -> int:
    return int(given) if re.fullmatch(r"[0-9]{1,4}", given := element.get(name, "").strip()) else default


def _is_link(element: Element) -> bool:
    """Whether a link is only for the eye. A phone number or an e-mail address is worth saying."""
    return element.tag == "a" and not element.get("href", "tel:").startswith(("tel:", "mailto:", "sms:"))


def _is_heading(element: Element) -> bool:
    # A heading that was left open swallows the paragraphs after it.
    return element.tag in LEVELS and len(element.findall(".//p")) < 2


def _gap_before(element: Element) -> str:
    if element.tag == "br" or (
        element.tag == "label" and not element.xpath("preceding-sibling::*[1][self::input]")
    ):
        return _BREAK
    previous = element.getprevious()
    follows_link = element.tag == "a" and previous is not None and previous.tag == "a" and not previous.tail
    return " " if follows_link or element.tag in ("img", "input") else ""


def _paragraphs(text: str) -> Iterator[tuple[str, bool]]:
    """Split a block's text into paragraphs, and say of each whether it is only a link.

    A `<br>` parts the lines of an address or a timetable, unless the sentence plainly goes on.
    """
    lines: list[str] = []
    for line in map(tidy, text.split(_BREAK)):
        if not (bare := tidy(line.translate(_LINK_MARKS))):
            continue
        if lines and (bare[0].islower() or lines[-1].endswith(",")):
            lines[-1] += f" {line}"
        else:
            lines.append(line)
    for line in lines:
        link = _CLOSING_LINK.search(line)
        for part, is_link in ((line[: link.start()], False), (link[0], True)) if link else ((line, False),):
            if part := tidy(part.translate(_LINK_MARKS)):
                yield part, is_link


def line_of(element: Element, is_cell: bool = False) -> str:
    """All of an element's text on one line. In a cell, commas keep the items of a list apart."""
    parts = [text_of(block) for block in blocks_of(element) if text_of(block)]
    return cell_text(parts) if is_cell else " ".join(parts)
