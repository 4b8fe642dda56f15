"""Work out from a page's CSS which elements are hidden, struck out or raised."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import StrEnum
from functools import lru_cache
from typing import Any

import cssselect2
import tinycss2

from voiceapp.documents.raised import is_small_cents
from voiceapp.documents.readers.colours import is_unseen
from voiceapp.documents.readers.html.tree import Element, classes


class Look(StrEnum):
    ABSENT = "absent"  # It takes no room.
    BLANK = "blank"  # It takes room, and cannot be seen.
    STRUCK = "struck"
    RAISED = "raised"


_Style = dict[str, str]
_Declaration = tuple[str, str, bool]  # A property, its value, and whether it is important.

_LOOK = "data-voiceapp-look"
_PROPERTIES = re.compile(
    "display|(?:content-)?visibility|opacity|font-size|text-(?:decoration(?:-line)?|indent)|vertical-align"
    "|position|left|top|clip(?:-path)?|(?:max-)?height|overflow(?:-y)?|color|background(?:-color|-image)?"
)
_BY_TAG = dict.fromkeys(("del", "s", "strike"), ("text-decoration", "line-through")) | {
    "sup": ("vertical-align", "super")
}
# Linked style sheets are not fetched, so the common frameworks' classes stand in for them.
_BY_CLASS = {
    name: declaration
    for declaration, names in {
        ("display", "none"): "hidden hide d-none is-hidden u-hidden display-none w3-hide uk-hidden",
        ("visibility", "hidden"): "invisible is-invisible",
        ("left", "-9999px"): "sr-only visually-hidden visuallyhidden screen-reader-text usa-sr-only "
        "govuk-visually-hidden show-for-sr element-invisible",
        ("text-decoration", "line-through"): "line-through text-decoration-line-through strike strikethrough "
        "strike-through struck old-price price-old was-price price-was",
        ("vertical-align", "super"): "sup superscript align-super cents price-cents",
    }.items()
    for name in names.split()
}
_SHOWN_WHEN_WIDE = re.compile(r"(?:d-(?:sm|md|lg|xl)-|(?:sm|md|lg|xl):)(?:block|flex|grid|inline|table)")
_ZERO = re.compile(r"0*\.?0+(?:[a-z]+|%)?")
_FAR_OFF = re.compile(r"-(?:\d{4,}|999)(?:px|r?em|pt)|-\d{3}r?em")
_CLIPPED = re.compile(r"rect\((?:[01](?:px)?[, ]*){4}\)|inset\((?:50|100)%\)")
_WIDTH = re.compile(r"\((min|max)-(?:device-)?width:\s*(\d+(?:\.\d+)?)(px|r?em)\s*\)")
_SCREEN_PX = 1280
_COLOURS = {"white": "#ffffff", "black": "#000000", "rgb(255,255,255)": "#ffffff", "rgb(0,0,0)": "#000000"}
_MOST_RULES = 20_000


def look(element: Element) -> str:
    return str(element.get(_LOOK, ""))


def set_look(element: Element, new: str) -> None:
    element.set(_LOOK, new)


def is_hidden(element: Element) -> bool:
    return look(element) in (Look.ABSENT, Look.BLANK)


def apply_styles(page: Element, linked: Iterable[str] = ()) -> None:
    """Give each element its look on a desktop screen. `linked` holds the text of any linked style sheets."""
    own = [
        sheet.text or ""
        for sheet in page.xpath("//style[not(ancestor::noscript or ancestor::template)]")
        if _is_for_screen(sheet.get("media", ""))
    ]
    ruled = _ruled(page, (*linked, *own))
    # Text is lost against its background only if that is known, which a linked sheet could change.
    backgrounds = {None: "" if page.xpath("//link[contains(@rel, 'stylesheet')]") else "#ffffff"}
    rows = set()  # Elements that set their children apart, side by side.
    for element in page.iter():
        style = _cascade(element, ruled.get(element, []))
        background = style.get("background-image") or style.get("background") or style.get("background-color")
        is_clear = not background or background in ("transparent", "none", "inherit")
        backgrounds[element] = backgrounds[element.getparent()] if is_clear else _colour(background or "")
        # A page may hide its whole body until it has loaded.
        if (style or element.tag in ("small", "sub")) and element.tag not in ("html", "body"):
            set_look(element, _look(element, style, backgrounds[element]))
        display = style.get("display", "")
        if display.endswith(("flex", "grid")):
            rows.add(element)
        stands_apart = display in ("block", "table-cell") or element.getparent() in rows
        if stands_apart and not look(element) and element.text:
            element.text = f" {element.text}"


def _ruled(page: Element, sheets: tuple[str, ...]) -> dict[Element, list[_Declaration]]:
    """The declarations that apply to each element, weakest first."""
    ruled: dict[Element, list[_Declaration]] = {}
    if any(sheets):
        matcher = _matcher(sheets)
        for wrapper in cssselect2.ElementWrapper.from_html_root(page).iter_subtree():
            with suppress(RecursionError):
                matches = matcher.match(wrapper)
                ruled[wrapper.etree_element] = [
                    each for *_, pseudo, declarations in matches if not pseudo for each in declarations
                ]
    return ruled


@lru_cache(maxsize=4)  # The pages of a site, or the chapters of a book, share their sheets.
def _matcher(sheets: tuple[str, ...]) -> Any:
    matcher = cssselect2.Matcher()
    for sheet in sheets:
        with suppress(RecursionError):
            for rule in list(_rules(tinycss2.parse_stylesheet(sheet, True, True)))[:_MOST_RULES]:
                if declarations := _declarations(tinycss2.serialize(rule.content)):
                    # Browsers too pass over a rule that they cannot read.
                    with suppress(cssselect2.SelectorError, SyntaxError, ValueError, NotImplementedError):
                        for selector in cssselect2.compile_selector_list(rule.prelude):
                            matcher.add_selector(selector, declarations)
    return matcher


def _rules(rules: list[Any]) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.content:
            is_media = rule.lower_at_keyword == "media"
            if rule.lower_at_keyword == "layer" or (
                is_media and _is_for_screen(tinycss2.serialize(rule.prelude))
            ):
                yield from _rules(tinycss2.parse_rule_list(rule.content, True, True))


def _is_for_screen(media: str) -> bool:
    def holds(query: str) -> bool:
        fits = all(
            (float(size) * (1 if unit == "px" else 16) <= _SCREEN_PX) == (bound == "min")
            for bound, size, unit in _WIDTH.findall(query)
        )
        return fits and set(_WIDTH.sub(" ", query).split()) <= {"only", "screen", "all", "and"}

    return any(map(holds, media.lower().split(",")))


@lru_cache(maxsize=1024)
def _declarations(text: str) -> list[_Declaration]:
    with suppress(RecursionError):
        return [
            (
                each.lower_name.replace("decoration-line", "decoration"),
                tinycss2.serialize(each.value).strip().lower(),
                each.important,
            )
            for each in tinycss2.parse_blocks_contents(text, True, True)
            if each.type == "declaration" and _PROPERTIES.fullmatch(each.lower_name)
        ]
    return []


def _cascade(element: Element, ruled: list[_Declaration]) -> _Style:
    style = dict([_BY_TAG[element.tag]] if element.tag in _BY_TAG else [])
    if not element.attrib and not ruled:
        return style
    if not _SHOWN_WHEN_WIDE.search(element.get("class", "")):
        style.update(_BY_CLASS[name] for name in classes(element) if name in _BY_CLASS)
    for name, attribute in (
        ("color", "color"),
        ("background", "bgcolor"),
        ("background-image", "background"),
    ):
        if element.get(attribute):
            style[name] = element.get(attribute).lower()
    declarations = [*ruled, *_declarations(element.get("style", ""))]
    style.update((name, value) for name, value, _ in sorted(declarations, key=lambda each: each[2]))
    if element.get("hidden") is not None:
        style["display"] = "none"
    return style


def _look(element: Element, style: _Style, background: str) -> str:
    def has(pattern: re.Pattern[str], *properties: str) -> bool:
        return any(pattern.fullmatch(style.get(name, "")) for name in properties)

    is_cut_off = "hidden" in (style.get("overflow"), style.get("overflow-y"))
    if style.get("display") == "none" or style.get("visibility") == "collapse":
        return Look.ABSENT
    if (
        "hidden" in (style.get("visibility"), style.get("content-visibility"))
        or has(_FAR_OFF, "left", "top", "text-indent")
        or has(_CLIPPED, "clip", "clip-path")
        or (is_cut_off and has(_ZERO, "height", "max-height"))
        # A sheet's opacity of 0 is mostly where a fade-in starts.
        or (has(_ZERO, "opacity") and ("opacity" in element.get("style", "") or not len(element)))
        # Children may set their own size and colour.
        or (_is_plain(element) and has(_ZERO, "font-size"))
        or (_is_plain(element) and "color" in style and _is_lost(_colour(style["color"]), background))
    ):
        return Look.BLANK
    if "line-through" in style.get("text-decoration", ""):
        return Look.STRUCK
    is_lifted = style.get("position") == "relative" and style.get("top", "").startswith("-")
    is_small = "font-size" in style and element.tag in ("span", "small", "a")
    alignment = style.get("vertical-align")
    if (
        alignment == "super"
        or element.tag == "sup"
        or ((is_small or element.tag in ("small", "sub")) and _is_cents(element))
        or (is_small and (is_lifted or alignment in ("top", "text-top")))
    ):
        return Look.RAISED
    return ""


def _is_lost(colour: str, background: str) -> bool:
    return colour in ("transparent", background) or is_unseen(colour, background)


def _is_cents(element: Element) -> bool:
    before = element.getprevious()
    text = element.getparent().text if before is None else before.tail or "".join(before.itertext())
    return is_small_cents((text or "")[-20:], element.text or "", share=0)


def _is_plain(element: Element) -> bool:
    return all(child.tag in ("b", "i", "em", "strong", "br") for child in element)


def _colour(value: str) -> str:
    value = value.replace(" ", "")
    return (
        "#" + "".join(digit * 2 for digit in value[1:])
        if re.fullmatch(r"#\w{3}", value)
        else _COLOURS.get(value, value)
    )
