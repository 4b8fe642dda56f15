"""Hide card, account and phone numbers, however they were said or typed."""

import re

MASK = "[number]"
LEAST_DIGITS = 6  # Years, prices, house numbers and postal codes tell the operator what was asked.

_ONES = "zero oh o nought one two three four five six seven eight nine"
_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
# How many digits each word adds, and how many of them are zeros that the next word may fill.
_WORDS = {
    **dict.fromkeys(_ONES.split(), (1, 0)),
    **dict.fromkeys(_TEENS.split(), (2, 0)),
    **dict.fromkeys(_TENS.split(), (2, 1)),
    "double": (1, 0),
    "triple": (2, 0),
    "hundred": (2, 2),
    "thousand": (3, 3),
    "million": (6, 6),
}
_PART = re.compile(rf"\d+|(?<![^\W\d_])(?a:{'|'.join(_WORDS)})(?![^\W\d_])", re.IGNORECASE)
_GAP = r"(?:[\W_]|dash|hyphen|dot|point|slash|space|and|then|um|uh|er)*+"
_RUN = re.compile(rf"(?:{_PART.pattern})(?:{_GAP}(?:{_PART.pattern}))*", re.IGNORECASE)


def mask(text: str) -> str:
    return _RUN.sub(lambda run: MASK if _digits(run[0]) >= LEAST_DIGITS else run[0], text)


def _digits(run: str) -> int:
    """How many digits it would take to write: four for "two thousand five hundred"."""
    count = zeros = 0
    spare = 0  # Zeros left over by the last word, which a "hundred" after it takes.
    for part in _PART.findall(run.lower()):
        width, own_zeros = _WORDS.get(part, (len(part), 0))
        room = spare if part == "hundred" else zeros
        fits = width <= room and not part.isdecimal() and part not in ("zero", "oh", "o")
        count += 0 if fits else width
        zeros, spare = own_zeros, room - width if fits else 0
    return count


def fit_to_store(text: str, most_characters: int = 2000) -> str:
    """Mask numbers, cut the text to length, and replace the lone surrogates that SQLite refuses."""
    # Masking comes first, so that the cut leaves no part of a number.
    return mask(text.replace("\0", " "))[:most_characters].encode(errors="replace").decode()
