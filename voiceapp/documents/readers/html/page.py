"""Read a page: open its folds, take out what nobody sees, and read what is left of its main content."""

import re
from collections.abc import Iterator
from html import unescape

from lxml import etree

from voiceapp.documents.notes import note_mark
from voiceapp.documents.outline import FOLD_LEVEL, Heading, Outline, Piece, is_sayable, outline, text_of, tidy
from voiceapp.documents.readers.html import metadata
from voiceapp.documents.readers.html.annotations import take_notes, write_raised, write_ticks
from voiceapp.documents.readers.html.blocks import blocks_of, line_of
from voiceapp.documents.readers.html.folds import unfold
from voiceapp.documents.readers.html.furniture import is_furniture, mark_menus
from voiceapp.documents.readers.html.styles import Look, apply_styles, is_hidden, look
from voiceapp.documents.readers.html.tables import mark_tables
from voiceapp.documents.readers.html.tree import Element, empty, parse, remove, text_in
from voiceapp.errors import InputError
from voiceapp.text.words import words

_PLACEHOLDER = re.compile(
    r"\W*(?:loading|please wait)\b.{0,30}|.{0,120}\bjavascript\b.{0,120}|\{\{.*\}\}\W*", re.I
)
_TWO_PRICES = re.compile(r"([$£€]\d[\d.,]*) ?([$£€]\d[\d.,]*)")
_CONTENT_TEXT = ".//text()[not(ancestor::nav or ancestor::form or parent::script or parent::style)]"
_LEAST_DOUBTFUL_WORDS = 8


def read_html(text: str) -> Outline:
    """Read a page's main content, title, date and category.

    The title is the page's one `h1` or else its `<title>`, which often names the site as well.
    """
    page = parse(text)
    doubts: list[str] = []
    title = tidy(page.findtext("head/title") or "").split(" | ")[0]
    banner = next((text_in(each) for each in page.iter("h1") if each.find(".//*") is None), "")
    date, category = metadata.date(page), metadata.category(page)
    questions = list(metadata.linked_questions(page, doubts))
    has_scripts = bool(page.xpath("//script[not(contains(@type, 'json'))]"))
    has_unread_styles = bool(page.xpath("//link[contains(@rel, 'stylesheet')]"))
    written = " ".join(words(" ".join(page.xpath("body//text()[not(parent::script)]")))) if questions else ""
    apply_styles(page)
    blocks, hidden = shown_blocks(page, is_whole_page=True)
    blocks += list(_not_shown(questions, blocks, written))
    tops = [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    found = outline(blocks, tops[0] if len(tops) == 1 else title or (banner * (not tops)))
    texts = [block.text for section in found.sections for block in section.blocks]
    if (
        has_scripts
        and all(map(_PLACEHOLDER.fullmatch, texts))
        and not any(each.heading for each in found.sections)
    ):
        raise InputError("it needs JavaScript to show any text; open it in a browser and save it from there")
    if hidden and (has_scripts or not texts):
        doubts.append(
            f'it has hidden text that was left out ("{hidden[0][:40]}…"); '
            "if visitors can open that, put it in <details>"
        )
    if has_unread_styles and (prices := next(filter(None, map(_TWO_PRICES.search, texts)), None)):
        doubts.append(
            f'its linked styles are not read, and "{prices[0]}" may hold an old price; mark that with <del>'
        )
    return found._replace(date=date, category=category, doubts=tuple(doubts))


def html_blocks(text: str, without: str = "") -> list[Piece]:
    """Read a fragment, such as rendered Markdown, but for the elements that the XPath `without` finds."""
    page = parse(text)
    apply_styles(page)
    for element in page.xpath(without) if without else ():
        remove(element)
    return shown_blocks(page)[0]


def shown_blocks(page: Element, is_whole_page: bool = False) -> tuple[list[Piece], list[str]]:
    """What a styled page shows, with its notes last, and the longer texts that it hides."""
    mark_tables(page)
    notes = take_notes(page)
    write_ticks(page)
    unfold(page)
    if is_whole_page:
        mark_menus(page)
    hidden = _prune(page)
    write_raised(page)
    mains = page.xpath("//main | //*[@role='main']") if is_whole_page else []
    blocks = next(filter(None, map(blocks_of, mains)), None) or blocks_of(page)
    referred = "".join(map(text_of, blocks))
    for note in notes:
        if (mark := note_mark(note.get("key"))) in referred:
            _prune(note)
            write_raised(note)
            blocks.append(mark + line_of(note))
    return blocks, hidden


def _prune(root: Element) -> list[str]:
    """Take out the furniture and all that is hidden or struck out. Return the longer hidden texts."""
    unseen, hidden = [], []
    walk = etree.iterwalk(root, events=("start",))
    for _, element in walk:
        if element.tag in ("col", "colgroup"):
            continue
        if is_furniture(element):
            unseen.append(element)
            walk.skip_subtree()
        elif is_hidden(element) or look(element) == Look.STRUCK:
            unseen.append(element)
            walk.skip_subtree()
            if is_hidden(element):
                hidden.append(" ".join(element.xpath(_CONTENT_TEXT)))
    for element in unseen:
        cell = element.getparent()
        # Where a cell shows only an icon, the words for screen readers say what it means.
        if (
            look(element) == Look.BLANK
            and cell.tag == "td"
            and len(cell) > 1
            and text_in(cell) == text_in(element)
        ):
            continue
        (remove if look(element) == Look.ABSENT or is_furniture(element) else empty)(element)
    return [tidy(text) for text in hidden if len(text.split()) >= _LEAST_DOUBTFUL_WORDS]


def _not_shown(questions: list[tuple[str, str]], blocks: list[Piece], written: str) -> Iterator[Piece]:
    """The questions in a page's data that it does not answer. Where both do, the page is the fresher."""
    shown = [piece for piece in blocks if is_sayable(text_of(piece))]
    said = [" ".join(words(text_of(piece))) for piece in shown]
    whole = f" {' '.join(said)} "
    answered = {
        text
        for text, after in zip(said, shown[1:], strict=False)
        if not isinstance(after, Heading) and not text_of(after).endswith("?")
    }
    for question, answer in questions:
        asked = " ".join(map(text_of, html_blocks(question))).removesuffix(".")
        pieces = html_blocks(re.sub(r"\n\s*\n", "<p>", answer if "<" in answer else unescape(answer)))
        key, answer_words = " ".join(words(asked)), words(" ".join(map(text_of, pieces)))
        is_there = any(text.endswith(key) for text in answered) or (
            f" {key} " in whole and f" {' '.join(answer_words)} " in whole
        )
        is_withdrawn = key in written and key not in whole
        if answer_words and not (is_there or is_withdrawn):
            answered.add(key)
            yield Heading(FOLD_LEVEL, asked)
            yield from (text_of(piece) if isinstance(piece, Heading) else piece for piece in pieces)
