"""What the writers spell alike."""

import re
from decimal import Decimal

from voiceapp.grammar.errors import GrammarError

PLAIN_WORD = re.compile(r"\w[\w'.-]*")  # Safe without quotes in ABNF and JSGF.

_LEAST_WEIGHT = 1e-9  # Zero is illegal in SRGS, and means "never" in JSGF.


def number(value: float) -> str:
    """Exact, and without an exponent, which SRGS does not allow."""
    return f"{Decimal(repr(value)):f}".removesuffix(".0")


def weight(value: float) -> str:
    return number(value or _LEAST_WEIGHT)


def inexpressible(kind: str, text: str, notation: str) -> GrammarError:
    return GrammarError(f"The {kind} {text!r} cannot be written in {notation}; change it, or export as grxml")
