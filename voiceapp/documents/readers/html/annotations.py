"""Turn what a page shows without words into text: raised runs, footnotes, tick boxes and icons."""

import re
from copy import deepcopy
from urllib.parse import unquote

from lxml import etree

from voiceapp.documents.notes import note_mark
from voiceapp.documents.raised import raised
from voiceapp.documents.readers.html.styles import Look, is_hidden, look, set_look
from voiceapp.documents.readers.html.tree import (
    BLOCKS,
    LEVELS,
    Element,
    block_around,
    names,
    remove,
    rewrite,
    targets,
    text_in,
)
from voiceapp.documents.ticks import TICKED, UNTICKED

_MARK = re.compile(r"\[\w{1,3}\]|[*†‡]{1,3}")
_BACK = re.compile(r"[¶#§^↑↩⤴\ufe0e\ufe0f]+\d?")
_INLINE_NOTE = re.compile(r"(?<![\w-])(?:(?:side|margin|foot)note|tooltip-?(?:text|content))(?![\w-])")
_NOTE_LIST = re.compile(r"(?:foot|end)notes")
_ICON_FONT = re.compile(r"material-(?:icons|symbols)")
_ICON_PREFIX = r"(?:fa|bi|icon|glyphicon|dashicons|mdi|lucide)[-_]+"
_ICONS = {
    "✓": (
        re.compile(rf"\b{_ICON_PREFIX}(?:circle-|square-)?(?:check|tick|ok|yes)"),
        "check done check_circle check_box tick checkmark yes",
    ),
    "✗": (
        re.compile(rf"\b{_ICON_PREFIX}(?:circle-)?(?:times|xmark|x|cross|close|remove|ban|no)\b"),
        "close clear cancel block cross no",
    ),
    UNTICKED: (re.compile(rf"\b{_ICON_PREFIX}square(?:-o)?(?![\w-])"), "check_box_outline_blank"),
}
_MOST_NOTE_CHARACTERS = 2000
_MOST_MARK_CHARACTERS = 12


def take_notes(page: Element) -> list[Element]:
    """Lift out the footnotes, and leave a mark at each reference. Each note opens with the same mark."""
    by_id = targets(page)
    order = {element: place for place, element in enumerate(page.iter())}
    notes: dict[Element, str] = {}
    links = page.xpath("//a[starts-with(@href, '#')]")
    references = set(filter(_is_reference, links))
    for link in links:
        if _BACK.fullmatch(text_in(link)) or "backlink" in names(link) or "backref" in names(link):
            remove(link)
        elif link in references:
            target = by_id.get(unquote(link.get("href")[1:]))
            note = block_around(target) if target is not None and order[target] > order[link] else None
            is_note = (
                note is not None and note.tag not in ("body", *LEVELS) and note not in link.iterancestors()
            )
            is_note = is_note and len(text_in(note)) <= _MOST_NOTE_CHARACTERS
            key = notes.setdefault(note, f"#{len(notes)}") if is_note else ""
            around = link.getparent()
            if look(around) == Look.RAISED:  # What is left in it is the brackets and commas of marks.
                set_look(around, "")
                around.text = None
                for each in around:
                    each.tail = None
            rewrite(link, note_mark(key))
    taken = [_lifted(note, key) for note, key in notes.items()]
    for span in [each for each in page.iter("span", "small") if _INLINE_NOTE.search(names(each))]:
        if len(text_in(span).split()) > 2 and (span.getparent().text or "").strip():
            key = f"#{len(taken)}"
            taken.append(_lifted(span, key))
            span.text = note_mark(key)
    for steps in page.iter("ol"):
        if _NOTE_LIST.search(f"{names(steps)} {names(steps.getparent())}"):
            steps.tag = "div"
            for number, item in enumerate(steps.findall("li"), 1):
                item.tag, item.text = "p", note_mark(str(number)) + (item.text or "")
    return taken


def _is_reference(link: Element) -> bool:
    text = text_in(link)
    is_raised = any(look(each) == Look.RAISED for each in (link.getparent(), *link.iter()))
    is_named = re.search("noteref|footnote", names(link))
    return bool(_MARK.fullmatch(text) or ((is_raised or is_named) and len(text) <= _MOST_MARK_CHARACTERS))


def _lifted(note: Element, key: str) -> Element:
    """Move a note into an element of its own, which names its key."""
    copy = deepcopy(note)
    if look(copy) != Look.STRUCK:
        copy.attrib.clear()
    copy.tag, copy.tail = "div", None
    for first in copy.xpath("(.//text()[normalize-space()])[1]"):  # The note's own number.
        if (
            first.is_text
            and first.getparent() is not copy
            and re.fullmatch(r"\W*(?:\d{1,3}|[a-z*†‡])\W*", first)
        ):
            first.getparent().text = None
        elif first.is_text:
            first.getparent().text = re.sub(r"^\s*(?:\[\w{1,3}\]|\d{1,3}[.)]\s|[*†‡]+)", "", first)
    holder = etree.Element("div", key=key)
    holder.append(copy)
    remove(note)
    return holder


def write_ticks(page: Element) -> None:
    # The boxes of a form in which nothing is ticked or disabled are the visitor's to tick.
    for form in page.xpath("//form[not(.//input[@checked or @disabled])]"):
        for box in form.iter("input"):
            box.set("type", "hidden")
    for element in page.xpath("//input | //*[@aria-checked]"):
        kind = element.get("type", "text").lower()
        if kind in ("checkbox", "radio") or element.get("aria-checked"):
            is_on = element.get("checked") is not None or element.get("aria-checked") == "true"
            element.text = f" {TICKED if is_on else UNTICKED} {element.text or ''}"
            if element.tag == "button":
                element.tag = "span"
        elif (
            kind != "hidden"
            and {"readonly", "disabled"} & set(element.attrib)
            and kind not in ("submit", "button", "password")
        ):
            element.text = element.get("value", "") + " "
    for icon in list(page.iter("i", "span", "svg", "img")):
        is_font = _ICON_FONT.search(names(icon))
        if is_hidden(icon) or not (is_font or icon.tag == "svg" or not text_in(icon)):
            continue
        word = icon.get("alt") or icon.get("aria-label") or icon.get("title") or text_in(icon)
        marks = [
            mark
            for mark, (name, words) in _ICONS.items()
            if name.search(names(icon)) or word.lower() in [mark, *words.split()]
        ]
        holder = block_around(icon)
        if marks and holder.tag in ("td", "li", "dd", "p"):
            rewrite(icon, f" {marks[0]} ")
        elif is_font:
            remove(icon)
        elif word and holder.tag == "td" and text_in(holder) in ("", word) and _has_labels(holder):
            rewrite(icon, word)


def _has_labels(cell: Element) -> bool:
    return bool(cell.xpath("ancestor::table[1][not(.//table)]//th[normalize-space()]/following-sibling::th"))


def write_raised(page: Element) -> None:
    for formula in page.iter("mfrac", "msup"):
        if len(formula) == 2:
            formula.text, formula[0].tail = " ", "/" if formula.tag == "mfrac" else " to the power of "
    runs = [element for element in page.iter() if look(element) == Look.RAISED and element.tag not in BLOCKS]
    sides = _sides(page, set(runs)) if runs else {}
    # A mark that opens a paragraph is a note's, so the same mark elsewhere is no count of cents.
    keys = {text_in(run) for run, (before, _) in sides.items() if not before.strip()}
    for run, (before, after) in sides.items():
        text = "".join(run.itertext())
        said = raised(before, text, after)
        is_mark = not said.strip() or (
            text.strip() in keys and text.strip().isdigit() and not after.startswith(("/", "⁄"))
        )
        rewrite(
            run, note_mark(text) + (" " * text[-1:].isspace() if said.strip() else said) if is_mark else said
        )


def _sides(page: Element, runs: set[Element]) -> dict[Element, tuple[str, str]]:
    """The text that stands just before and after each run, within its line."""
    parts: list[str] = []
    places = {}
    walk = etree.iterwalk(page, events=("start", "end"))
    for event, element in walk:
        if element.tag in BLOCKS or element.tag == "br":
            parts.append("\0")
        if event == "start" and element in runs:
            places[element] = len(parts)
            parts.append(re.sub(r"[^$£€]", "", text_in(element)))
            walk.skip_subtree()
        elif text := element.text if event == "start" else element.tail:
            parts.append(re.sub(r"\s+", " ", text))
    return {
        run: (
            "".join(parts[max(at - 6, 0) : at]).rpartition("\0")[2],
            "".join(parts[at + 1 : at + 4]).partition("\0")[0],
        )
        for run, at in places.items()
    }
