"""Resolve Word's styles and automatic numbers (ECMA-376 part 1, 17.7 and 17.9)."""

from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.numbering import DEEPEST, Counters, Level
from voiceapp.documents.readers.office import whole
from voiceapp.documents.readers.rich_text import in_font

Properties = dict[str, str]

OFF = ("0", "false", "off")
_TOGGLES = ("b", "strike", "vanish")
_NUMERALS = {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I", "none": ""}


def properties(element: Element | None) -> Properties:
    """The settings in an `rPr` or `pPr`. What they were before a tracked change is not among them."""
    if element is None:
        return {}
    return {
        each.tag: each.get("val", "1") if each.tag not in ("shd", "rFonts") else _fill_or_font(each)
        for each in (*element, *element.iterfind("numPr/*"))
    }


def _fill_or_font(setting: Element) -> str:
    return str(setting.get("fill") or setting.get("ascii", ""))


def is_on(settings: Properties, name: str) -> bool:
    return settings.get(name, "0") not in OFF


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {style.get("styleId"): style for style in styles.iter("style")}
        self._default = "".join(styles.xpath("style[@type='paragraph'][@default='1'][1]/@styleId"))
        self._resolved: dict[tuple[str, str], Properties] = {}
        self._abstract = {each.get("abstractNumId"): each for each in numbering.iterfind("abstractNum")}
        self._lists = {each.get("numId"): each for each in numbering.iterfind("num")}
        self._levels: dict[str, tuple[str, dict[int, Level], dict[str, int]]] = {}
        self._counters = Counters()
        self._begun: set[tuple[str, int]] = set()

    def of_paragraph(self, paragraph: Element) -> Properties:
        own = properties(paragraph.find("pPr"))
        key = own.get("pStyle", self._default)
        # A style's name is in English in every language of Word. Its id is not.
        name = "".join(self._styles[key].xpath("name/@val")).lower() if key in self._styles else ""
        return self._inherited(key, "pPr") | own | {"pStyle": key, "name": name}

    def of_run(self, own_element: Element | None, paragraph: Properties) -> Properties:
        own = properties(own_element)
        outer = self._inherited(paragraph["pStyle"], "rPr")
        inner = self._inherited(own.get("rStyle", ""), "rPr")
        # Set by both kinds of style, a toggle is off (17.7.3).
        toggled = {name: str(int(is_on(outer, name) != is_on(inner, name))) for name in _TOGGLES}
        return outer | inner | toggled | own

    def label(self, paragraph: Properties) -> tuple[str, int]:
        """Count a paragraph in its list. Give its label, and its depth, which is 0 outside any list."""
        key = paragraph.get("numId", "")
        if key not in self._lists:
            return "", 0
        if key not in self._levels:
            self._levels[key] = self._definition(key)
        shared, levels, by_style = self._levels[key]
        depth = min(max(whole(paragraph.get("ilvl"), by_style.get(paragraph["pStyle"], 0)), 0), DEEPEST)
        start = None
        if (key, depth) not in self._begun:
            self._begun.add((key, depth))
            given = self._lists[key].xpath(f"lvlOverride[@ilvl='{depth}']/startOverride/@val")
            start = whole(given[0]) if given else None
        # Lists with one abstract definition share their count, unless one overrides its start.
        return self._counters.label(shared, levels, depth, start), depth + 1

    def _definition(self, key: str) -> tuple[str, dict[int, Level], dict[str, int]]:
        shared = "".join(self._lists[key].xpath("abstractNumId/@val"))
        if shared in self._abstract and (link := self._abstract[shared].xpath("numStyleLink/@val")):
            linked = self._lists.get(self._inherited(link[0], "pPr").get("numId"))
            shared = shared if linked is None else "".join(linked.xpath("abstractNumId/@val"))
        elements = self._abstract[shared].findall("lvl") if shared in self._abstract else []
        levels, by_style = {}, {}
        for element in (*elements, *self._lists[key].iterfind("lvlOverride/lvl")):
            given, depth = properties(element), whole(element.get("ilvl"))
            levels[depth] = Level(
                in_font(given.get("lvlText", ""), properties(element.find("rPr")).get("rFonts", "")),
                _NUMERALS.get(given.get("numFmt", ""), "1"),
                whole(given.get("start")),
                given.get("lvlRestart") != "0",
            )
            by_style[given.get("pStyle", "none")] = depth
        return shared, levels, by_style

    def _inherited(self, key: str, kind: str) -> Properties:
        if (key, kind) not in self._resolved:
            found: Properties = {}
            seen, at = set(), key
            while at in self._styles and at not in seen:
                seen.add(at)
                found = properties(self._styles[at].find(kind)) | found
                at = "".join(self._styles[at].xpath("basedOn/@val"))
            self._resolved[key, kind] = found
        return self._resolved[key, kind]
