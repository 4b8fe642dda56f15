"""List the ways that a written word may be said, so that "12 oz" matches "twelve ounce"."""

import re
from functools import lru_cache

from voiceapp.text.numbers import digit_by_digit, in_words
from voiceapp.text.words import words

SpokenWords = tuple[str, ...]

_LONGEST_QUANTITY = 12  # Longer runs of digits are only ever read one by one.
_ORDINAL = re.compile(rf"([0-9]{{1,{_LONGEST_QUANTITY}}})(?:st|nd|rd|th)")
_RUNS = re.compile(r"[0-9]+|[^0-9]+")
_SHORT_FORMS = {
    "ave": ("avenue",),
    "dr": ("doctor", "drive"),
    "ft": ("foot", "feet"),
    "kg": ("kilogram", "kilograms"),
    "km": ("kilometer", "kilometers"),
    "lb": ("pound", "pounds"),
    "lbs": ("pounds",),
    "mr": ("mister",),
    "mrs": ("missus",),
    "mt": ("mount",),
    "ok": ("okay",),
    "oz": ("ounce", "ounces"),
    "rd": ("road",),
    "st": ("saint", "street"),
    "vs": ("versus",),
}


@lru_cache(maxsize=4096)
def readings(word: str) -> tuple[SpokenWords, ...]:
    """The word itself, then each other sequence of words that a speaker may have used for it."""
    return tuple(dict.fromkeys([(word,), *(tuple(words(spoken)) for spoken in _spoken(word))]))


def _spoken(word: str) -> list[str]:
    if word.isalpha():
        return list(_SHORT_FORMS.get(word, ()))
    if ordinal := _ORDINAL.fullmatch(word):
        return [in_words(int(ordinal[1]), "ordinal")]
    runs = _RUNS.findall(word)
    if len(runs) == 2:  # "12oz", "b12"
        first, second = (_spoken(run) or [run] for run in runs)
        return [" ".join(runs), *(f"{a} {b}" for a in first for b in second)]
    return _spoken_number(word) if word.isascii() and word.isdigit() else []


def _spoken_number(digits: str) -> list[str]:
    singly = digit_by_digit(digits)
    spoken = [singly, singly.replace("zero", "oh")]
    if digits == "000":  # What follows the comma of "5,000".
        spoken.append("thousand")
    if 1 < len(digits) <= _LONGEST_QUANTITY and not digits.startswith("0"):
        quantity = in_words(int(digits), "cardinal")
        spoken = [quantity.replace(" and ", " "), quantity, *spoken]
        if len(digits) in (3, 4):  # "three fifty", "nineteen ninety-eight"
            spoken.append(in_words(int(digits), "year"))
    return spoken
