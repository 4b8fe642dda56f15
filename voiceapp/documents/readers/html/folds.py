"""Open what a visitor can open: accordions, tabs and details. The label of each becomes its heading."""

import re
from collections.abc import Iterator

from lxml import etree

from voiceapp.documents.outline import is_sayable
from voiceapp.documents.readers.html.furniture import is_furniture, is_in_furniture
from voiceapp.documents.readers.html.styles import is_hidden, set_look
from voiceapp.documents.readers.html.tree import (
    BLOCKS,
    LEVELS,
    Element,
    names,
    remove,
    rewrite,
    targets,
    text_in,
)

_PANEL = "data-voiceapp-panel"
_POINTERS = ("aria-controls", "data-target", "data-bs-target", "data-tab", "popovertarget", "commandfor")
_CONTROL_NAME = re.compile(r"accordion|toggle|collaps|question|expand|trigger|faq[-_]+(?:q|title|head)")
_PANEL_NAME = re.compile(
    r"accordion|collaps|answer|tab[-_]*(?:pane|content)|faq[-_]+(?:a|body|content)|toggle[-_]+content|spoiler|\bmore\b"
)
# Messages wait for an event, and not for a click on what stands before them.
_NO_PANEL_NAME = re.compile(
    r"(?<![a-z])(?:error|success|thanks?|alert|loading|old|expired|draft|archived|template)(?![a-z])"
)
_ACTION = re.compile(
    r"(?:submit|send|book|buy|order|pay|apply|donate|register|add to|close"
    r"|print|share|sign|log ?in|search|subscribe|accept|cancel|next|previous)"
    r"(?: (?:now|online|here|in|up|cart|basket|all|this page))?\W*|.*\b(?:menu|navigation)",
    re.I,
)
_NO_LABEL = re.compile(
    r"\W*(?:(?:read|show|see|view|learn|hide|expand|collapse|open|toggle) ?)?"
    r"(?:the )?(?:more|less|all|details|answer)?\W*",
    re.I,
)
_MOST_LABEL_WORDS = 40


def is_panel(element: Element) -> bool:
    return element.tag == "details" or element.get(_PANEL) is not None


def unfold(page: Element) -> None:
    by_id = targets(page)
    for question in page.xpath("//*[contains(@itemtype, 'schema.org/Question') or @typeof='Question']"):
        _open_question(question)
    opened = set()
    for control, panel in [*_pointed(page, by_id), *_adjacent(page)]:
        if panel not in opened and _may_open(control, panel):
            opened.add(panel)
            _open(control, panel)
    for element in page.iter():
        if is_hidden(element) and _is_folded(element):
            set_look(element, "")
    for element in page.xpath("//button[@aria-expanded] | //dt[contains(., '?')] | //summary"):
        _make_heading(element)
    for element in page.xpath("//*[@role='heading']"):
        element.tag = f"h{level}" if (level := element.get("aria-level", "")) in tuple("123456") else "h2"
    for button in list(page.iter("button")):
        if next(button.iterancestors(*LEVELS), None) is None:
            remove(button)


def _is_folded(element: Element) -> bool:
    """Whether a hidden element calls itself a panel. One that hides its label too has been withdrawn."""
    if element.get("hidden") == "until-found" or element.get("role") == "tabpanel":
        return True
    if not _PANEL_NAME.search(names(element)) or _NO_PANEL_NAME.search(names(element)):
        return False
    before = element.getprevious()
    if before is not None and is_hidden(before) and _is_control(before):
        return False
    return "tab" in names(element) or not any(
        each.tag == "summary" or _is_control(each) for each in element.iterdescendants()
    )


def _open_question(question: Element) -> None:
    """Open a schema.org question that is marked up in place, as microdata or RDFa."""
    for given in question.xpath(".//meta[@itemprop='name' or @itemprop='text']"):
        role, content = given.get("itemprop"), given.get("content", "")
        if content not in text_in(question) and (role == "name" or not text_in(given.getparent())):
            rewrite(given, content, "div")
            given.set("itemprop", role)
    for answer in question.xpath(".//*[@itemprop='acceptedAnswer' or @property='acceptedAnswer']")[:1]:
        inner = answer.xpath(".//*[@itemprop='text' or @property='text']")
        between = [each for each in answer.iterancestors() if question in each.iterancestors()]
        for part in (answer, *inner, *between):
            set_look(part, "")
        question.set(_PANEL, "")
        for name in question.xpath(".//*[@itemprop='name' or @property='name']")[:1]:
            if answer not in name.iterancestors():
                _make_heading(name)


def _pointed(page: Element, by_id: dict[str, Element]) -> Iterator[tuple[Element, Element]]:
    """Controls and panels of which one names the other."""
    for element in page.iter():
        if not element.attrib:
            continue
        for name in " ".join(element.get(pointer, "") for pointer in _POINTERS).split():
            if (panel := by_id.get(name.lstrip("#"))) is not None:
                yield element, panel
        link = element.get("href", "")
        is_switch = any("toggle" in key for key in element.keys()) or element.get("role") == "tab"  # noqa: SIM118
        quoted = re.findall(r"['\"]#?([\w-]+)['\"]", element.get("onclick", "") + link)
        for name in [*quoted, link[1:]] if link.startswith("#") else quoted:
            panel = by_id.get(name)
            if panel is not None and (
                is_hidden(panel)
                or is_switch
                or _PANEL_NAME.search(names(panel))
                or "onclick" in element.attrib
            ):
                yield element, panel
        control = by_id.get(element.get("aria-labelledby", ""))
        if control is not None and (
            element.get("role") == "tabpanel"
            or (is_hidden(element) and element not in control.iterancestors())
        ):
            yield control, element


def _adjacent(page: Element) -> Iterator[tuple[Element, Element]]:
    """Controls and panels that only stand next to each other."""
    asked = []
    for panel in page.iter(*BLOCKS):
        before = panel.getprevious()
        if (
            before is None
            or (before.tail or "").strip()
            or panel.tag in ("td", "th", "li", "button", *LEVELS)
        ):
            continue
        is_named = bool(_PANEL_NAME.search(names(panel)) or "panel" in names(panel))
        may_fold = is_hidden(panel) or is_named or before.tag == "button"
        if not may_fold or _NO_PANEL_NAME.search(names(panel)):
            continue
        label = text_in(before)
        if len(label.split()) > _MOST_LABEL_WORDS or is_hidden(before) or names(before) == names(panel) != "":
            continue
        control = next((each for each in before.iter() if _is_control(each) and text_in(each) == label), None)
        if control is not None and (is_hidden(panel) or is_named or label.endswith("?")):
            yield control, panel
        elif label.endswith("?") and is_named:
            yield before, panel
        elif label.endswith("?") and is_hidden(panel) and _ends_section(panel, before):
            asked.append((before, panel))
    # A question with nothing to be seen under it must open, if anything on the page can.
    if len(asked) > 1 or page.find(".//script") is not None:
        yield from asked


def _ends_section(panel: Element, label: Element) -> bool:
    after = panel.getnext()
    return not (panel.tail or "").strip() and (
        after is None
        or after.tag in ("script", *LEVELS)
        or (after.tag == label.tag and text_in(after).endswith("?"))
    )


def _is_control(element: Element) -> bool:
    if element.tag == "button":
        return element.get("type") not in ("submit", "reset") and element.get("disabled") is None
    return bool(
        (
            element.tag == "label"
            and element.xpath("preceding-sibling::*[1][@type='checkbox' or @type='radio']")
        )
        or element.get("role") == "button"
        or element.get("href", "/").startswith("javascript:")
        or element.get("href") == "#"
        or {"onclick", "aria-expanded", "@click", "x-on:click"}.intersection(element.attrib)
        or _CONTROL_NAME.search(names(element))
    )


def _may_open(control: Element, panel: Element) -> bool:
    if control is panel or panel in control.iterancestors() or control in panel.iterancestors():
        return False
    if panel.tag in ("html", "body") or is_hidden(control) or _ACTION.fullmatch(text_in(control)):
        return False
    if is_furniture(panel):  # A dialog that only tells something is content.
        return bool(re.search("dialog|modal", f"{panel.tag} {names(panel)}")) and not (
            panel.xpath(".//input") or is_in_furniture(control) or "cookie" in text_in(panel).lower()
        )
    is_tab = "tab" in " ".join(
        [names(panel), *control.values(), *map(names, control.xpath("ancestor::*[position() < 3]"))]
    )
    return is_tab or not is_in_furniture(control)


def _open(control: Element, panel: Element) -> None:
    if is_furniture(panel):
        panel.tag = "div"
        panel.attrib.clear()
    set_look(panel, "")
    label = text_in(control)
    if panel.tag not in BLOCKS or panel.tag == "tr" or _NO_LABEL.fullmatch(label):
        if _NO_LABEL.fullmatch(label):
            remove(control)
        return
    panel.set(_PANEL, "")
    if _leads_to(control, panel):
        _make_heading(control)
        return
    # A tab's label stands apart from its panel, among the others.
    if not text_in(panel).startswith(label):
        heading = etree.Element("summary")
        heading.text, heading.tail, panel.text = label, panel.text, None
        panel.insert(0, heading)
    if control.tag != "a" or not control.xpath("../text()[normalize-space()]"):
        remove(control)


def _leads_to(control: Element, panel: Element) -> bool:
    """Whether the panel is what comes next after a control that stands alone."""
    label = text_in(control)
    for each in (control, *control.iterancestors()):
        if each.tag not in LEVELS and text_in(each) != label and not _CONTROL_NAME.search(names(each)):
            break
        after = each.getnext()
        if after is panel or (after is not None and len(after) == 1 and after[0] is panel):
            return True
        if after is not None and is_sayable(text_in(after)):
            break
    return False


def _make_heading(control: Element) -> None:
    label = text_in(control)
    if _NO_LABEL.fullmatch(label) or (control.tag == "button" and _ACTION.fullmatch(label)):
        remove(control)
    elif next(control.iterancestors(*LEVELS), None) is not None:
        control.tag = "span"
    elif control.tag not in LEVELS:
        control.tag = "summary"
        control.attrib.pop("href", None)
