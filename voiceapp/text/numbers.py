"""The English words for numbers, which the recogniser, the search and the voice all share."""

import re

_CARDINAL_WORDS = """
    zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety
    hundred thousand million billion
"""
_IRREGULAR_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}

# Each number that is one word, with its value.
CARDINALS = dict(
    zip(_CARDINAL_WORDS.split(), [*range(20), *range(20, 101, 10), 10**3, 10**6, 10**9], strict=True)
)
ORDINALS = {
    _IRREGULAR_ORDINALS.get(word, re.sub("y$", "ie", word) + "th"): value for word, value in CARDINALS.items()
}
DIGIT_WORDS = tuple(CARDINALS)[:10]


def digit_by_digit(written: str) -> str:
    """Name each digit, and skip all else: "4-07" is "four zero seven"."""
    return " ".join(DIGIT_WORDS[int(digit)] for digit in re.findall("[0-9]", written))


def in_words(number: int, kind: str) -> str:
    """Write a number out as a "cardinal", an "ordinal" or a "year"."""
    from num2words import num2words  # It loads every language, so only when a number comes up.

    return str(num2words(number, to=kind)).replace(",", "")  # A voice would pause at each comma.
