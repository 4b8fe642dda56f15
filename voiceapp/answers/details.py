"""Find one detail in what was read, or on the rest of its page, and put it so that it can be written down."""

import re
from collections.abc import Sequence

from voiceapp.answers.answer import Part
from voiceapp.text import details
from voiceapp.understanding.acts import Detail, DetailKind

_PATTERNS = {
    DetailKind.PHONE: details.PHONE,
    DetailKind.EMAIL: details.EMAIL,
    DetailKind.WEB: details.WEB,
    DetailKind.STREET: details.STREET,
    DetailKind.AMOUNT: details.MONEY,
}
# A house number or an hour means nothing without the words after it.
_FIGURE = re.compile(rf"{details.STREET.pattern}|(?i:{details.CLOCK.pattern})|[$£€]?\b\d(?:[\w,.:-]*\w)?%?")
_NAME = re.compile(r"(?<=[\w,] )[A-Z][a-z]+(?: [A-Z][a-z]+)*")
_SIGNS = {".": "dot", "@": "at", "/": "slash", "-": "dash", "_": "underscore"}


def find_detail(detail: Detail, read: Sequence[Part], unread: Sequence[Part]) -> str:
    """The words to say, or "" if the page does not have it. `read` comes newest first."""
    spells_that = detail.kind is DetailKind.WORD and not detail.which
    for part in read if spells_that else (*read, *unread):
        if found := _in_text(detail, part.text):
            # A detail that was not read yet needs its sentence, which says what it is the number of.
            is_new = part not in read and detail.kind is not DetailKind.STEP and not detail.spelt
            return (
                next((each for each in part.quotes if found[0] in each), found[0])
                if is_new
                else _said(detail, found)
            )
        figures = [match[0] for match in _FIGURE.finditer(part.text)]
        if figures and part in read[:1] and _may_be_any_number(detail):
            return _said(detail, figures)
    return ""


def _may_be_any_number(detail: Detail) -> bool:
    """In "what was that number again?", it need not be a phone's."""
    return detail.kind is DetailKind.PHONE and detail.again and "phone" not in detail.question.text.lower()


def _in_text(detail: Detail, text: str) -> list[str]:
    if detail.kind is DetailKind.STEP:
        return re.findall(rf"Step {detail.which}: .*?(?= Step \d+: |$)", text)
    if detail.kind is DetailKind.WORD and detail.which:
        return re.findall(rf"\b{re.escape(detail.which)}\b", text, re.IGNORECASE)[:1]
    if detail.kind is DetailKind.WORD:  # "Can you spell that?"
        written = (
            match[0]
            for each in (details.EMAIL, details.WEB, details.STREET, _NAME)
            for match in each.finditer(text)
        )
        return list(written)[:1]
    return list(dict.fromkeys(match[0] for match in _PATTERNS[detail.kind].finditer(text)))


def _said(detail: Detail, found: Sequence[str]) -> str:
    if detail.spelt:
        street = details.STREET.fullmatch(found[0])
        name = street["name"] if street and street["name"] else found[0]
        return " ".join(f"{word}: {_letters(word)}." for word in name.split())
    return ", and ".join(found).rstrip(".") + "."


def _letters(word: str) -> str:
    return ", ".join(
        _SIGNS.get(each, each.upper()) for each in word.rstrip(".") if each.isalnum() or each in _SIGNS
    )
