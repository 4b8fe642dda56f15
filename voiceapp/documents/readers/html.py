"""Read the content of an HTML page, without the site around it."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from lxml import etree

from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Block, Role
from voiceapp.documents.outline import Heading, Outline, Piece, is_sayable, outline, table_row, text_of, tidy
from voiceapp.errors import InputError

Element = Any  # lxml ships without types.


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


_LEFT_OUT = _set(
    """title script style noscript template nav footer pre svg math iframe object canvas audio video
    select textarea dialog rt del s strike"""
)
_LEFT_OUT_ROLES = _set("navigation contentinfo search menu menubar dialog alertdialog")
# Only whole names count, since a class such as "has-footer" marks a page's content.
_LEFT_OUT_NAMES = _set(
    """nav navbar navigation footer site-footer breadcrumb breadcrumbs skip-link cookie-banner
    headerlink mw-editsection main-menu site-menu navheader navfooter toc table-of-contents
    site-header pagination share-buttons sr-only visually-hidden"""
)
_CONSENT = re.compile(r"cookie|consent|gdpr|onetrust|cc-window", re.I)
_MOST_BANNER_WORDS = 150
_LEAST_MENU_LINKS = 3
_BLOCKS = _set(
    """address article aside blockquote body button caption center dd details div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr label legend li main nav ol p pre section summary
    table td th tr ul"""
)
# A summary is the question above a folded answer.
_LEVELS = {f"h{level}": level for level in range(1, 7)} | {"summary": 7}
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.I)
_PAGE_END = re.compile(r"</(?:body|html)\s*>", re.I)
_DATE_NAMES = (
    "article:published_time",
    "datepublished",
    "date",
    "dc.date",
    "dcterms.date",
    "dcterms.issued",
    "pubdate",
)
_PUBLISHED = re.compile(r'"datePublished"\s*:\s*"([^"]*)')
_BREAK = "\u2028"
_LINK_START, _LINK_END = "\ufdd0", "\ufdd1"  # Noncharacters, which no text holds.
_LINK_MARKS = str.maketrans("", "", _LINK_START + _LINK_END)
# A link that is a sentence of its own, at the end of a line.
_CLOSING_LINK = re.compile(
    f"(?:^|(?<=[.?!] )){_LINK_START}[^{_LINK_END}]*{_LINK_END}\\W*(?:\\(\\w+\\)\\W*)?$"
)
_MOST_SPAN = 100


def read_html(text: str) -> Outline:
    """Read a page's main content, title, date and category.

    The title is the page's one `h1` or else its `<title>`, which often names the site as well.
    """
    page = _parse(text)
    title = tidy(page.findtext("head/title") or "").split(" | ")[0]
    for menu in [element for element in page.iter("ul", "menu", "div") if _is_menu(element)]:
        menu.tag = "nav"
    mains = [main for main in page.xpath("//main | //*[@role='main']") if not _is_left_out(main)]
    blocks = (_blocks(mains[0]) if mains else []) or _blocks(page)
    tops = [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    if len(tops) == 1:
        title = tops[0]
    elif not tops and not title and (banner := page.find(".//h1")) is not None:
        title = _line(banner)
    category = tuple(filter(None, map(tidy, page.xpath("//meta[@property='article:section']/@content")[:1])))
    return outline(blocks, title)._replace(date=_date(page), category=category)


def _date(page: Element) -> datetime.date | None:
    given = {
        (meta.get("property") or meta.get("name") or meta.get("itemprop") or "").lower(): meta.get(
            "content", ""
        )
        for meta in page.iter("meta")
    }
    linked_data = " ".join(page.xpath("//script[@type='application/ld+json']/text()"))
    # Any other <time> may as well be that of an event which the page announces.
    times = page.xpath("//time[@pubdate or @itemprop='datePublished' or ancestor::header]/@datetime")
    candidates = [*(given.get(name, "") for name in _DATE_NAMES), *_PUBLISHED.findall(linked_data), *times]
    return next(filter(None, map(parse_date, candidates)), None)


def html_blocks(text: str) -> list[Piece]:
    """Read a fragment, such as rendered Markdown."""
    return _blocks(_parse(text))


def _parse(text: str) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True)
    # Browsers show what follows the closing tags; the parser would drop it.
    page = etree.fromstring(_PAGE_END.sub("", text).encode(errors="ignore") + b"\n", parser)
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise InputError("its HTML is too broken to read; close its tags, or save it as text")
    return etree.Element("html") if page is None else page


def _is_left_out(element: Element) -> bool:
    if element.tag in ("html", "body"):
        return False
    if element.tag == "button":  # An accordion's button holds a question; others are only controls.
        return element.get("aria-expanded") is None and element.getparent().tag not in _LEVELS
    names = f"{element.get('class', '')} {element.get('id', '') if element.tag == 'div' else ''}"
    is_hidden = element.get("hidden") is not None or _HIDDEN.search(element.get("style", ""))
    is_folded_answer = element.get("aria-labelledby") or element.get("hidden") == "until-found"
    return bool(
        element.tag in _LEFT_OUT
        or element.get("role") in _LEFT_OUT_ROLES
        or not _LEFT_OUT_NAMES.isdisjoint(names.lower().split())
        or _is_cookie_banner(element)
        or (is_hidden and not is_folded_answer)
        or (element.tag == "a" and element.get("href", "").startswith("#") and _is_footnote_mark(element))
    )


def _is_cookie_banner(element: Element) -> bool:
    """Whether an element is a cookie banner.

    The name alone is not enough: a bakery has cookies too, and a clinic has consent forms.
    """
    if not _CONSENT.search(" ".join(element.get(name, "") for name in ("class", "id", "aria-label"))):
        return False
    text = " ".join(element.itertext()).lower()
    asks = re.search(r"\b(?:uses?|accept|allow|reject)\b[^.]{0,40}\bcookies\b", text)
    return bool(asks) and len(text.split()) <= _MOST_BANNER_WORDS and element.find(".//h1") is None


def _is_menu(element: Element) -> bool:
    """Whether an element is a menu: only links, named as a menu or in a list with no lead-in."""
    is_named = "menu" in f"{element.get('class', '')} {element.get('id', '')}".lower()
    if not (is_named or element.tag in ("ul", "menu")) or element.xpath("ancestor::main | ancestor::article"):
        return False
    if element.xpath("count(.//a[@href])") < _LEAST_MENU_LINKS:
        return False
    introduction = element.xpath("string(preceding-sibling::*[1][self::p or self::h2 or self::h3])")
    unlinked = element.xpath(".//text()[not(ancestor::a)]")
    return (is_named or not introduction) and not any(map(is_sayable, unlinked))


def _is_footnote_mark(link: Element) -> bool:
    return bool(link.getparent().tag == "sup" or link.find("sup") is not None or link.text in ("¶", "#", "↩"))


@dataclass
class _List:
    """A list that the walk is inside of."""

    number: int | None  # Of its next step, if it is numbered.
    opening: Block | None = None  # The shape of an item whose first words are still to come.


def _blocks(root: Element) -> list[Piece]:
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
        if element.tag in _BLOCKS:
            end_block()
        if event == "end":
            lists.pop(element, None)
            notes.discard(element)
            if element is not root:
                pieces.append(_LINK_END * _is_link(element) + (element.tail or ""))
        elif _is_left_out(element):
            walk.skip_subtree()
        elif element is not root and _is_heading(element) and not lists:
            blocks.append(Heading(_LEVELS[element.tag], _line(element)))
            walk.skip_subtree()
        elif element.tag == "table" and _holds_data(element):
            blocks.extend(_rows(element))
            walk.skip_subtree()
        else:
            if _is_list(element):
                lists[element] = _List(_number(element, "start", 1) if element.tag == "ol" else None)
            elif element.tag == "li" and lists and not _is_contents_entry(element):
                _open_item(element, next(reversed(lists.values())), len(lists))
            elif element.tag == "aside" or element.get("role") == "note":
                notes.add(element)
            pieces.append(_gap_before(element) + _LINK_START * _is_link(element) + (element.text or ""))
    end_block()
    return blocks


def _is_list(element: Element) -> bool:
    """Steps may have headings. A bulleted list with headings in it only lays out sections."""
    if element.tag == "ol":
        return True
    return element.tag == "ul" and next(element.iter("button", *_LEVELS), None) is None


def _is_contents_entry(item: Element) -> bool:
    """Whether a list item only links to another place on the same page."""
    return bool(item.xpath("a[starts-with(@href, '#')]")) and not item.xpath("text()[normalize-space()]")


def _open_item(item: Element, within: _List, depth: int) -> None:
    if within.number is None:
        within.opening = Block("", Role.ITEM, depth)
    else:
        number = _number(item, "value", within.number)
        within.opening, within.number = Block("", Role.STEP, depth, number), number + 1


def _number(element: Element, name: str, default: int) -> int:
    return int(given) if re.fullmatch(r"[0-9]{1,4}", given := element.get(name, "").strip()) else default


def _is_link(element: Element) -> bool:
    """A phone number or an e-mail address is worth saying, linked or not."""
    return element.tag == "a" and not element.get("href", "tel:").startswith(("tel:", "mailto:", "sms:"))


def _is_heading(element: Element) -> bool:
    # A heading that was left open swallows the paragraphs after it.
    return element.tag in _LEVELS and len(element.findall(".//p")) < 2


def _gap_before(element: Element) -> str:
    if element.tag == "br":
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


def _line(element: Element, is_cell: bool = False) -> str:
    """All of an element's text on one line. In a cell, commas keep the items of a list apart."""
    parts = [text_of(block) for block in _blocks(element)]
    if is_cell:
        parts[:-1] = [f"{part}," if part[-1:].isalnum() else part for part in parts[:-1]]
    return " ".join(parts)


def _holds_data(table: Element) -> bool:
    """Whether a table holds data. Old pages use tables for layout; those are read as ordinary blocks."""
    if table.get("role") == "presentation" or table.xpath(".//table | .//h1 | .//h2 | .//h3"):
        return False
    return not table.xpath("text()[normalize-space()] | p") and bool(
        table.xpath(".//th") or not table.xpath(".//td[count(p) > 1]")
    )


def _rows(table: Element) -> Iterator[Piece]:
    yield from map(_line, table.findall("caption"))
    rows = [row for row in table.iter("tr") if not _is_left_out(row)]
    labels: list[str] = []
    after_labels = False
    for row, cells in zip(rows, _grid(rows), strict=True):
        is_header = row.getparent().tag == "thead" or not row.xpath("td[normalize-space()]")
        if len(row) == 1 and len(set(cells)) == 1:  # A note across the whole table.
            yield cells[0]
        elif is_header and any(cells) and row is not rows[-1]:
            if after_labels and len(labels) == len(cells):
                cells = [a if a == b else f"{a} {b}".strip() for a, b in zip(labels, cells, strict=True)]
            labels, after_labels = cells, True
        else:
            after_labels = False
            yield table_row(labels, cells)


def _grid(rows: list[Element]) -> Iterator[list[str]]:
    """Repeat a merged cell in each place that it covers, so that labels stay with their columns."""
    covered: dict[int, dict[int, str]] = {}
    for number, row in enumerate(rows):
        texts, column = covered.setdefault(number, {}), 0
        for cell in row.xpath(".//td | .//th"):
            while column in texts:
                column += 1
            text = _line(cell, is_cell=True)
            for down in range(_span(cell, "rowspan")):
                for across in range(_span(cell, "colspan")):
                    covered.setdefault(number + down, {})[column + across] = text
        yield [texts.get(place, "") for place in range(max(texts, default=-1) + 1)]


def _span(cell: Element, name: str) -> int:
    digits = re.match(r"[1-9]\d{0,3}", cell.get(name, "").strip())
    return min(int(digits[0]), _MOST_SPAN) if digits else 1
