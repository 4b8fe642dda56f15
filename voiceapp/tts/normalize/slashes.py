"""Read out a slash, which may mean a fraction, a score, a date, a rate or a choice."""

import re

from voiceapp.tts.normalize.dates import MONTHS
from voiceapp.tts.normalize.measures import UNIT, UNITS, plural
from voiceapp.tts.normalize.money import CURRENCY
from voiceapp.tts.normalize.numerals import COUNTED, NUMBER, cardinal, fraction, ordinal
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of, follows, precedes

_DENOMINATORS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 32, 64, 100)
_RATED = r"(?i)\b(?:rat(?:ed|ings?)|scor(?:e[ds]?|ing)|reviews?|marks?|grade)\b[^./]{0,20}"
_DATED = (
    r"(?i)\b(?:on|due|until|till|thru|through|before|after|since|starts?|starting|begins?|ends?|expires?"
    r"|effective|closed|opens?|deadline|date|[a-z]{3,6}day)(?: is| by)?[,:]? (?:[0-9/]{3,5} (?:to|and) )?"
)
_SAID_AS_A_PAIR = ("9/11", "24/7", "24/365", "20/20", "20/40", "20/200", "50/50", "60/40", "70/30", "80/20")

_PER = {written: unit.replace("*", "") for written, unit in UNITS.items() if written[0].isalpha()}
_PER |= {"s": "second", "d": "day", "l": "liter", "ea": "item"}
_RATES = (
    "second minute hour day night week month quarter semester year annum person adult child household visit "
    "session class trip page item unit mile gallon liter litre pound ton vehicle car family student pet room"
)
_PER |= {word: word for word in _RATES.split()}
_CHOICES = "he his him she her yes true on credit cash parent spouse husband male phone city and"


def _pair(match: RegexMatch) -> str:
    top, bottom, whole = match["top"], int(match["bottom"]), match["whole"]
    lead = f"{whole} " if whole else ""
    if f"{top}/{bottom}" in _SAID_AS_A_PAIR:
        return f"{lead}{top} {bottom}{match['unit'] or ''}"
    is_part = match["unit"] or match["th"] or precedes(match, rf" (?:of|off|cup|price)\b|{COUNTED}")
    is_proper = top.isdigit() and top[0] != "0" and int(top) < bottom and bottom in _DENOMINATORS
    if is_proper and (whole or is_part) and not precedes(match, " (?:stars|people|customers|points)"):
        return _fraction(match)
    said = _without_a_whole(match, top, bottom, is_proper)
    return _fraction(match) if said is None else f"{lead}{said}{match['unit'] or ''}"


def _without_a_whole(match: RegexMatch, top: str, bottom: int, is_proper: bool) -> str | None:
    """The reading of two numbers around a slash, or None for a fraction."""
    is_date = top.isdigit() and 1 <= int(top) <= 12 and 1 <= bottom <= 31 and not match["unit"]
    date = f"{MONTHS[int(top) - 1]} {ordinal(bottom)}" if is_date else None
    is_rated = follows(match, _RATED) or precedes(match, " (?:stars?|rating|points|people|customers)")
    if is_date and follows(match, _DATED) and not precedes(match, " (?:stars?|rating)"):
        return date
    if float(top) <= bottom and (is_rated or (bottom in (5, 10, 100) and top[0] != "0")):
        return f"{top} out of {bottom}"
    if follows(match, r"(?i)\b(?:page|step|part|question) "):
        return f"{top} of {bottom}"
    if is_proper and bottom != 12:
        return None
    if follows(match, r"(?i)\b(?:pressure|BP)\b[^.]*") or precedes(match, " ?mmHg"):
        return f"{top} over {bottom}"
    if bottom <= 12 and top.isdigit() and 12 < int(top) <= 31 and bottom and follows(match, _DATED):
        return f"the {ordinal(int(top))} of {MONTHS[bottom - 1]}"
    return date if is_date and not precedes(match, COUNTED) else f"{top} slash {match['bottom']}"


def _fraction(match: RegexMatch) -> str:
    said, unit = (
        fraction(int(match["top"]), int(match["bottom"])),
        UNITS.get((match["unit"] or "").strip(" -")),
    )
    if match["whole"]:
        said = f"{cardinal(int(match['whole']))} and {re.sub('^one (?!e)', 'a ', said)}"
        return f"{said} {plural(unit)}" if unit else said
    if not unit:
        return said
    one = f"{'an' if unit.startswith(('inch', 'ounce', 'hour')) else 'a'} {unit.replace('*', '')}"
    return f"half {one}" if said == "one half" else f"{said} of {one}"


RULES = [
    Rewrite(r"\b24/7/365\b", "twenty-four seven, three sixty-five"),
    Rewrite(
        r"(?<![\w/.,$£€])(?:(?P<whole>[0-9]{1,3})[ -])?(?P<top>[0-9]{1,3}(?:\.[0-9]{1,2})?)"
        r"(?:/| / )(?P<bottom>[0-9]{1,3})(?:\.0)?(?![0-9/]|[.,][0-9])(?P<th>(?:rd|th)s?\b)?"
        rf"(?:(?P<unit>[ -]?{UNIT}(?!\w))(?:\.(?= [a-z]))?)?",
        _pair,
    ),
    Rewrite(
        rf"([0-9](?:[ -]?[A-Za-z%¢€]{{1,12}})?(?: [a-z]{{2,12}})?\.?) ?/ ?({any_of(_PER)})(?!\w)",
        lambda match: f"{match[1]} per {_PER[match[2]]}",
    ),
    Rewrite(rf"({CURRENCY}{NUMBER}) ?/ ?(?={CURRENCY})", r"\1 or "),
    Rewrite(rf"({CURRENCY}{NUMBER}) ?/ ?(?=[0-9])", r"\1 for "),
    Rewrite(rf"({CURRENCY}{NUMBER})(?:/ ?(?=[A-Za-z])| / (?=[a-z]))(?:per )?", r"\1 per "),
    Rewrite(
        r"\b(per [a-z]{2,12}|[a-z]{2,12}s(?<!day.)|(?i:price|cost|fee|rate|once|twice))/"
        r"((?:hour|day|night|week|month|year|person))\b",
        r"\1 per \2",
    ),
]

# After the numbers are words. Where the sense is open ("washer/dryer"), only "slash" cannot be wrong.
WORDS = [
    Rewrite(rf"\b((?i:{any_of(_CHOICES.split())}))/(?=\w)", r"\1 or "),
    Rewrite(r"(?<=day)(s?) ?/ ?(?=[A-Z][a-z]{2,5}day)", r"\1 and "),
    Rewrite(r"\b([A-Z]{1,4})/(?=[A-Z]{1,4}\b)", r"\1 "),
    Rewrite(r"(?<=[\w)])/(?=\w)", " slash "),
    Rewrite(r"(?<=[\w:])\\(?=\w)", " backslash "),
    Rewrite(" / ", ", "),
]
