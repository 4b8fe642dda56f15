"""Rewrite numbers as figures, whether they were said or typed."""

import re

from voiceapp.text.numbers import CARDINALS, ORDINALS
from voiceapp.text.words import fold

_VALUES = CARDINALS | ORDINALS | {"oh": 0, "nought": 0}
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_TOKEN = re.compile(r"\d+(?:st|nd|rd|th)\b|\d+(?:[.:/-]\d+)*|[a-z]+(?:'[a-z]+)*|(?<=\d)[,;.](?=\s*\d)")


def in_figures(text: str) -> str:
    """Lower-case words and figures: "May twenty-first, nineteen ninety" gives "may 21th 19 90".

    Every ordinal ends in "th". Punctuation is kept only between figures.
    """
    tokens = _TOKEN.findall(_THOUSANDS_COMMA.sub("", fold(text)))
    written, place = [], 0
    while place < len(tokens):
        figures, place = _read(tokens, place)
        written.append(figures)
    return " ".join(written)


def _read(tokens: list[str], start: int) -> tuple[str, int]:
    """The longest number at `start`, or else that token, and the place after it."""
    first = tokens[start]
    scaled = start + 1 < len(tokens) and _VALUES.get(tokens[start + 1], 0) >= 100
    if scaled and (first == "a" or first.isdigit()):
        group, place = 1 if first == "a" else int(first), start + 1
    elif _VALUES.get(first):
        group, place = 0, start
    else:
        return "0" if _VALUES.get(first) == 0 else re.sub(r"(?<=\d)(st|nd|rd)$", "th", first), start + 1
    total, room = 0, 0 if group else 100  # Only a number below `room` can still be added.
    while place < len(tokens):
        joined = tokens[place] == "and" and room == 100 and place + 1 < len(tokens)
        token = tokens[place + joined]
        value = _VALUES.get(token)
        if not value:
            break
        if value > 100:
            total, group, room = total + (group or 1) * value, 0, 100
        elif value == 100:
            group, room = (group or 1) * 100, 100
        elif value < room:
            group, room = group + value, 10 if value >= 20 else 0
        else:
            break
        place += 1 + joined
        if token in ORDINALS:
            return f"{total + group}th", place
    return str(total + group), place
