"""Read out numbers that name rather than count: forms, laws, rooms, accounts."""

import re

from voiceapp.tts.normalize.numerals import COUNTED, END, START, YEAR, digits, label, letters
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of

_NAMED = (
    "form pamphlet publication section § rule chapter article ordinance resolution bill law title model "
    "room suite apartment flat unit building route highway interstate flight gate bus exit box error"
)
_FILED = (
    "account order case claim policy invoice reference ref ticket permit license licence serial tracking "
    "confirmation routing member ID ISBN SKU"
)
_MARKS = {"-": "dash", ".": "point"}


def code(written: str) -> str:
    """Read "B12" or "21-526EZ" by its runs. A longer run of letters is likely a word, as in "Apollo11"."""
    runs = re.findall(r"[0-9]+|[A-Za-z]+|(?<=[0-9A-Z])[-.](?=[0-9])", written)
    return " ".join(
        label(run) if run.isdigit() else _MARKS.get(run) or (letters(run) if len(run) < 3 else run)
        for run in runs
    )


def _named(match: RegexMatch) -> str:
    is_plain = match[2].isdigit() and len(match[2]) < 3  # It may yet be the start of "1/2" or "2 to 4".
    is_years = re.fullmatch(f"{YEAR}-{YEAR}", match[2])
    return match[0] if is_plain or is_years else f"{match[1]} {code(match[2])}"


def _groups(written: str) -> str:
    return ", ".join(map(digits, re.findall("[0-9]+", written)))


RULES = [
    Rewrite(rf"{START}[0-9]{{4}}(?: [0-9]{{4}}){{3}}\b", lambda match: _groups(match[0])),
    Rewrite(
        rf"\b((?i:{any_of(_FILED.split())})(?: (?i:number)(?: is)?)?:?) ([0-9]{{5,20}}|(?<=[rs:] )[0-9]{{4}})"
        rf"\b{END}(?!-|{COUNTED})",
        lambda match: f"{match[1]} {digits(match[2])}",
    ),
    Rewrite(
        rf"{START}([0-9]{{1,4}})((?:\([a-z0-9]{{1,2}}\)){{1,4}})(s\b)?(?<!\(s\))",  # 401(k), 501(c)(3)
        lambda match: f"{label(match[1])} {code(match[2])}" + ("'s" if match[3] else ""),
    ),
    Rewrite(
        rf"{START}(?:401[kK]|403b|457b|501c3|529(?= (?:plan|account|college|savings))|(?:720|1080)p)\b",
        lambda match: code(match[0]),
    ),
    Rewrite(
        rf"(?<!\w)((?i:{any_of(_NAMED.split())})(?: number)?|(?i:{any_of(_FILED.split())})(?: number)?"
        r"(?= [0-9]{1,6}-[0-9]{3})) ?([0-9]{1,6}[A-Z]{0,3}(?:[-.][0-9]{1,6}[A-Za-z]{0,3}){0,4})"
        rf"\b{END}(?![%:″′]|[-–~][0-9]| ?[ap]\.?m\b|{COUNTED})",
        _named,
    ),
    Rewrite(
        rf"{START}[0-9]{{1,10}}(?:-[0-9]{{1,10}}){{2,6}}\b",
        lambda match: _groups(match[0]) if len(match[0]) > 9 else code(match[0]),
    ),
]
