"""The pieces of syntax that the grammar writers share."""

import re
from decimal import Decimal

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.rules import Alternatives, Expansion, Repeat

PLAIN_WORD = re.compile(r"\w[\w'.-]*")  # Safe without quotes in ABNF and JSGF.

_LEAST_WEIGHT = 1e-9  # Zero is illegal in SRGS, and means "never" in JSGF.


def number(value: float) -> str:
    """Write a number exactly and without an exponent, which SRGS does not allow."""
    return f"{Decimal(repr(value)):f}".removesuffix(".0")


def weight(value: float) -> str:
    return number(value or _LEAST_WEIGHT)


def counts(repeat: Repeat) -> str:
    """A repeat's range as both forms of SRGS write it: "3", "1-3" or "1-"."""
    least, most = repeat.least, repeat.most
    return f"{least}" if least == most else f"{least}-{'' if most is None else most}"


def weighted(choice: Alternatives, mark: str) -> list[tuple[str, Expansion]]:
    """Each alternative with its weight filled into the template `mark`, or with "" if it has no weight."""
    marks = [mark.format(weight(each)) for each in choice.weights or ()] or [""] * len(choice.items)
    return list(zip(marks, choice.items, strict=True))


def inexpressible(kind: str, text: str, notation: str) -> GrammarError:
    return GrammarError(f"The {kind} {text!r} cannot be written in {notation}; change it, or export as grxml")
