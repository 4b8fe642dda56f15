"""The values of numbers, ordinals and money."""

import re
from decimal import Decimal

from voiceapp.grammar.values.figures import in_figures

_SCALES = {"dozen": 12, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_SCALED = re.compile(r"(.*(?:\d\.\d|point|half).*?|.*(?=dozen))(dozen|thousand|million|billion)\b(.*)", re.S)
_NEGATIVE = re.compile(r"-|minus|negative", re.I)
_LONGEST_FIGURES = 28  # What `Decimal` holds exactly.
_CURRENCIES = {
    "CAD": "canadian",
    "AUD": "australian",
    "GBP": r"£|pound|quid|gbp|pence|penny|(?<![a-z])p\b",
    "EUR": "€|eur",
    "USD": r"\$|¢|dollar|buck|usd|cent",
}
_MAJOR = re.compile(
    r"\b(?:(?:us|canadian|australian) )?(?:dollars?|bucks?|pounds?(?: sterling)?|quid|euros?)\b"
)
_MINOR = re.compile(r"(?:cents?|penny|pence|\bp)$")


def number(text: str) -> str | None:
    amount = _amount(text.lower())
    if amount is None:
        return None
    return format((-amount if _NEGATIVE.match(text) else amount).normalize(), "f")


def ordinal(text: str) -> str | None:
    found = re.fullmatch(r"(\d+)th", in_figures(text))
    return found and found[1]


def money(text: str) -> str | None:
    """Resolve an amount of money. Without a currency sign or a unit, the value is the amount alone."""
    text = text.lower()
    bare = re.sub("usd|gbp|eur(?!o)", " ", " ".join(re.sub(r"(?<=\d)(?=[a-z])", " ", text).split()))
    major, *rest = _MAJOR.split(_MINOR.sub("", bare), maxsplit=1)
    minor = in_figures("".join(rest)).removeprefix("and ")
    if pair := re.fullmatch(r"(\d+) (\d\d|0 \d)", in_figures(major)):  # "four fifty"
        if re.search(r"\d", major):
            return None
        major, minor = pair[1], pair[2].replace(" ", "")
    amount = _amount(major)
    if amount is None or not re.fullmatch(r"\d{0,2}", minor):
        return None
    if not rest and (_MINOR.search(bare) or "¢" in text):
        amount /= 100
    return f"{amount + Decimal(minor or 0) / 100:.2f} {currency(text)}".strip()


def currency(text: str) -> str:
    return next((code for code, signs in _CURRENCIES.items() if re.search(signs, text, re.I)), "")


def _amount(text: str) -> Decimal | None:
    scale = 1
    if scaled := _SCALED.fullmatch(text):
        text, scale = scaled[1], _SCALES[scaled[2]]
    figures = re.sub(r"^(?:minus|negative) ", "", in_figures(text))
    figures = re.sub(r"(?:and )?(?:a )?half$", "point 5", "1" if figures == "a" else figures)
    if re.search(r"\d\W*\s\d", text) and "point" not in figures:  # "2, 3" is two numbers.
        return None
    if re.match(r"\W*\.\d", text):
        figures = f"point {figures}"
    if not re.fullmatch(r"\d+\.\d+|(?:\d+|\d(?: \d)+)|(?:\d+ )?point(?: \d+)+", figures):
        return None
    figures = figures.replace("point", ".").replace(" ", "")
    return Decimal(figures) * scale if len(figures) <= _LONGEST_FIGURES else None
