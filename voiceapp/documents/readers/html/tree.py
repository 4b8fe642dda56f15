"""Parse HTML, and look at and edit its elements."""

import re
from typing import Any

from lxml import etree

from voiceapp.documents.outline import FOLD_LEVEL, tidy
from voiceapp.errors import InputError

Element = Any  # lxml ships without types.


def set_of(names: str) -> frozenset[str]:
    return frozenset(names.split())


BLOCKS = set_of(
    """address article aside blockquote body button caption center dd details dialog div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main nav ol p pre section
    summary table td th tr ul"""
)
# A summary is the question above a folded answer.
LEVELS = {f"h{level}": level for level in range(1, 7)} | {"summary": FOLD_LEVEL}
_STRAYS = "head/*[not(self::title or self::meta or self::link or self::style or self::script)]"
PAGE_END = re.compile(r"</(?:body|html)\s*>", re.I)
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNSTORABLE_REFERENCE = re.compile(
    r"&#(?:0*(?:[1-8]|1[124-9]|2\d|3[01]|6553[45])(?!\d)"
    r"|x0*(?:[1-8bcef]|1[\da-f]|fff[ef])(?![\da-f]));?",
    re.I,
)


def parse(text: str) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True)
    # lxml parses control characters, but refuses to move text that holds them.
    text = _UNSTORABLE_REFERENCE.sub(" ", _UNSTORABLE.sub(" ", text))
    # Browsers show what follows the closing tags; the parser would drop it.
    page = etree.fromstring(PAGE_END.sub("", text).encode() + b"\n", parser)
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise InputError("its HTML is too broken to read; close its tags, or save it as text")
    if page is None:
        return etree.Element("html")
    # Without a <body> tag, the parser leaves a button or a newer element in the head.
    if (body := page.find("body")) is not None and (strays := page.xpath(_STRAYS)):
        strays[-1].tail, body.text = (strays[-1].tail or "") + (body.text or ""), None
        body[:0] = strays
    return page


def names(element: Element) -> str:
    """What the author calls an element: its classes, id and roles."""
    return " ".join(filter(None, map(element.get, ("class", "id", "role", "epub:type")))).lower()


def classes(element: Element) -> list[str]:
    return str(element.get("class", "")).lower().split()


def text_in(element: Element) -> str:
    return tidy("".join(element.itertext()))


def targets(page: Element) -> dict[str, Element]:
    """The elements that a link can lead to, by name."""
    found = page.xpath("//*[@id] | //a[@name]")[::-1]
    return {name: each for each in found for name in (each.get("id"), each.get("name")) if name}


def block_around(element: Element) -> Element:
    return element if element.tag in BLOCKS else next(element.iterancestors(*BLOCKS), element)


def rewrite(element: Element, text: str = "", tag: str = "span") -> None:
    element.clear(keep_tail=True)
    element.tag, element.text = tag, text


def empty(element: Element) -> None:
    """Take out what an element holds. It still parts the words around it, and fills its place in a table."""
    spans = {name: element.get(name, "") for name in ("colspan", "rowspan")}
    element.clear(keep_tail=True)
    element.attrib.update(spans if element.tag in ("td", "th") else {})


def remove(element: Element) -> None:
    """Take out an element, so that no list or table counts it."""
    rewrite(element, tag="hr" if element.tag in BLOCKS else "span")
