"""Tell a range from the other things that a dash can mean, and read signs and sizes."""

import re

from voiceapp.tts.normalize.codes import code
from voiceapp.tts.normalize.measures import UNIT
from voiceapp.tts.normalize.money import CURRENCY
from voiceapp.tts.normalize.numerals import COUNTED, NUMBER, YEAR, letters, quantity
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, follows, precedes

_SCORE = r"(?i)\b(?:won|lost|beat|win|score[ds]?|vote[ds]?|passed|drew|led|grades|from)\b[^.]{0,20}"
_HEADING = r"(?i)\b(?:step|option|phase|tier|level|zone|plan|band|stage|day|week|part|table|number) "
_PERIOD = r"(?:minute|hour|day|week|month|year)s?"
_SUFFIX = rf"(?:st|nd|rd|th|'?s|[kKM]|bn|\+| ?{UNIT}| {_PERIOD})"
_VALUE = rf"(?:[0-9]{{1,2}}/[0-9]{{1,2}}(?![0-9/])|{NUMBER})"


def _dash(match: RegexMatch) -> str:
    first, dash, second = match["first"], match["dash"], match["second"]
    left = f"{match['sign'] or ''}{first}{match['suffix'] or ''}"
    if match["between"]:
        return f"{match['between']}{left} and "
    if precedes(match, rf"{NUMBER} ?="):
        return f"{left} minus "
    if " " in dash and _is_pause(match):
        return f"{left}, "
    if match["sign"] and not match["suffix"] and not match["second_sign"]:  # $5-10
        return f"{quantity(first) if first.replace(',', '').isdigit() else left} to {match['sign']}"
    if dash == "-" and left.isdigit() and second.isdigit() and not _is_range(match):
        return f"{code(first)} " if first == second else f"{code(first)} dash "
    return f"{left} to "


def _is_pause(match: RegexMatch) -> bool:
    """Whether a dash is only a pause, as in "Step 1 - 20 minutes", "2 hours - $5" and "$20 - 3 visits"."""
    if match["second_sign"]:
        return not match["sign"] and match["suffix"] not in ("p", "¢")
    is_counted = precedes(match, rf"{NUMBER}{COUNTED}")
    return follows(match, _HEADING) or bool(match["sign"] and is_counted)


def _is_range(match: RegexMatch) -> bool:
    first, second = match["first"], match["second"]
    if re.fullmatch(YEAR, first) and len(second) == 2:
        return int(second) > int(first[2:]) or first.endswith("99")
    if precedes(match, rf"{NUMBER}(?:{COUNTED}|{_SUFFIX}(?!\w)|x\b)") or follows(match, _SCORE):
        return True
    if precedes(match, "[0-9]+[A-Za-z]") or any(len(end) > 1 and end[0] == "0" for end in (first, second)):
        return max(int(first), int(second)) <= 24 and not precedes(match, "[0-9]+[A-Za-z]")
    return int(first) < int(second) or int(first) <= 12  # Opening hours run past noon: 9-5.


def _by(match: RegexMatch) -> str:
    is_product = precedes(match, rf"{CURRENCY}|{NUMBER} ?=") or follows(match, CURRENCY)
    return f"{match[1]} {'times' if is_product else 'by'} "


# These leave digits behind, for the rules of money and units to find.
RULES = [
    Rewrite(r"(?<![^ ($£€])\.(?=[0-9])", "0."),
    Rewrite(
        rf"({NUMBER}(?: ?{UNIT}\.?| inches| feet)?(?: ?[LWHD]| long| wide| high| deep)?)"
        rf" ?[xX×] ?(?={CURRENCY}?[0-9])",
        _by,
    ),
    Rewrite(r"\b(20)(0[0-9])[-–/](0[0-9])\b(?![-/])", r"\1\2 to \g<1>\3"),  # The 2006-07 season.
    Rewrite(
        rf"(?P<between>\b[Bb]etween )?(?<![\w.,/])(?<!\w-)(?P<sign>{CURRENCY})?(?P<first>{_VALUE})"
        rf"(?P<suffix>{_SUFFIX})?(?P<dash> ?[–~] ?| - |- ?| -(?<=[0-9] -)|(?<=[0-9])−|—(?={YEAR}\b))"
        rf"(?=[-−]?(?P<second_sign>{CURRENCY})?(?P<second>{_VALUE})(?![0-9]|[-–][0-9]))",
        _dash,
    ),
    Rewrite(r"(?<= dash )[0-9]{1,6}[A-Za-z]{0,3}\b", lambda match: code(match[0])),
    Rewrite(rf"(?<![^ (=])[-−–](?={CURRENCY}?[0-9])", "minus "),
    Rewrite(r"\b(K|[Pp]re-?K)[-–](?=(?:[5-8]|12)\b)", r"\1 through "),
    Rewrite(
        r"\b(A(?=[-–]Z)|a(?=[-–]z)|[A-Z](?=–))[-–](?=[A-Za-z]\b)", lambda match: f"{letters(match[1])} to "
    ),
    Rewrite(
        r"\b((?i:rows|zones|letters|gates|grades|sizes|names|bands) [A-Z]{1,2})-(?=[A-Z]{1,3}\b)", r"\1 to "
    ),
    Rewrite(r"\b((?i:dawn|sunrise|spring)) ?[-–] ?(?=(?i:dusk|sunset|fall|autumn)\b)", r"\1 to "),
]
