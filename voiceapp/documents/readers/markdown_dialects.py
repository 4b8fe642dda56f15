"""Rewrite the common extensions of Markdown as CommonMark and HTML, which would leave them in the text."""

import re
from textwrap import dedent

from voiceapp.documents.notes import note_mark, with_star_note

_INDENTED = r"((?:\n+(?: {4}|\t).*)*)"
_UP_TO = r"(?s:.{0,5000}?)"
_FOOTNOTE = re.compile(rf"^ {{0,3}}\[\^([^\]\s]{{1,50}})\]:(.*(?:\n(?![\[#*-])\S.*)*){_INDENTED}", re.M)
_REFERENCE = re.compile(r"\[\^([^\]\s]{1,50})\]|\^\[([^\]\n]{1,1000})\]")
# MkDocs: a note, a note that folds, and a tab.
_ADMONITION = re.compile(rf'^(!!!|\?\?\?\+?|===) +(?=[\w"])[\w -]*(?:"(.*)")? *${_INDENTED}', re.M)
_CONTAINER = re.compile(
    rf"^:::+ ?(note|tip|info|warning|caution|danger|details)\b(.*)\n({_UP_TO})^:::+ *$", re.M
)
_REWRITES = [
    (re.compile(pattern, re.M), replacement)
    for pattern, replacement in (
        # Comments: Liquid, MDX, Obsidian and CriticMarkup.
        (rf"\{{%-? *comment *-?%\}}{_UP_TO}\{{%-? *endcomment *-?%\}}|\{{/\*{_UP_TO}\*/\}}", ""),
        (rf"(?<![\w%])%%{_UP_TO}%%|\{{>>{_UP_TO}<<\}}", ""),
        # CriticMarkup's tracked changes, accepted.
        (rf"\{{--{_UP_TO}--\}}|\{{~~{_UP_TO}~>|~~\}}|\{{\+\+|\+\+\}}|\{{==|==\}}", ""),
        # GitHub strikes with one tilde too. Inside a word, Pandoc lowers with it, and raises with carets.
        (r"(?<![\w~/\\])~([^\s~](?:[^~\n]{0,200}[^\s~(/-])?)~(?![\w~])", r"<del>\1</del>"),
        (r"(?<![~\\])~~([^\s~](?:[^~\n|]{0,500}[^\s~])?)~~(?!~)", r"<del>\1</del>"),
        (r"(?<=[A-Za-z])~(\d{1,2})~", r"\1"),
        (r"(?<=[\w.%])\^([\w,*]{1,6})\^", r"<sup>\1</sup>"),
        (r"(?<![\w=])==(?=[\w$£€])([^=\n]{1,200})==(?![\w=])", r"\1"),
        (r"^> ?\[!\w+\][-+]? *(.*\?) *$", r"> <summary>\1</summary>\n>"),
        (r"^> ?\[!\w+\][-+]? *(.*(?:\n>.*)*)", r"<aside>\n\n> \1\n\n</aside>\n"),
        (r":(?:white_check_mark|heavy_check_mark|ballot_box_with_check):", "✓"),
        (r"(?<!\w):(?:x|negative_squared_cross_mark|heavy_multiplication_x):(?!\w)", "✗"),
        (r"^(?<![^\n]\n)([^\s:|].{0,200})\n: +(.+)$", r"<dl><dt>\n\n\1\n\n</dt><dd>\n\n\2\n\n</dd></dl>\n"),
        # Attributes, abbreviations, site generators' tags and wiki links.
        (r"\{#[\w-]+\}|\{:[^}\n]{0,200}\}|^\*\[[^\]\n]+\]:.*", ""),
        (r"\{%.{0,500}?%\}|\{\{[<%].{0,500}?[>%]\}\}|^:::.*$|^\[TOC\]", ""),
        (r"\[\[(?:[^\]|\n]{0,200}\|)?([^\]\n]{1,200})\]\]", r"\1"),
    )
]


def as_commonmark(text: str) -> str:
    text = _ADMONITION.sub(lambda found: _box(found[1] != "!!!", found[2] or "", dedent(found[3])), text)
    text = _CONTAINER.sub(lambda found: _box(found[1] == "details", found[2].strip(" []"), found[3]), text)
    text = _with_footnotes_last(with_star_note(text, "\n\\*"))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _box(folds: bool, title: str, body: str) -> str:
    if title and (folds or title.endswith("?")):
        return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>\n"
    return f"<aside>\n\n{title}\n\n{body}\n\n</aside>\n"


def _with_footnotes_last(text: str) -> str:
    """Link each reference to its footnote. One that nothing shown refers to is never shown."""
    written = {key: " ".join(f"{first} {rest}".split()) for key, first, rest in _FOOTNOTE.findall(text)}
    numbers: dict[str, int] = {}

    def link(reference: re.Match[str]) -> str:
        note = reference[2] or written.get(reference[1])
        if not note:
            return note_mark(reference[1])
        return f'<a href="#footnote-{numbers.setdefault(note, len(numbers))}">†</a>'

    text = _REFERENCE.sub(link, _FOOTNOTE.sub("", text))
    notes = (f'\n\n<div id="footnote-{number}">\n\n{note}\n\n</div>' for note, number in numbers.items())
    return text + "".join(notes)
