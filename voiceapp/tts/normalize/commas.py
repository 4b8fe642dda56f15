"""Tell a decimal comma, as in "12,5", from the comma of a list that was typed without spaces."""

from voiceapp.tts.normalize.measures import UNIT
from voiceapp.tts.normalize.money import CURRENCY
from voiceapp.tts.normalize.numerals import COUNTED
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, follows, precedes

_MEASURED = rf" ?{UNIT}(?!\w)|{COUNTED}| (?:thousand|million|billion)\b"
_VERB = r"(?:is|was|has|as|plus|minus|costs|takes|weighs|measures|holds|equals|averages|reaches|scores)"
_NUMBERED = "zone|route|bus|line|room|page|platform|gate|level|grade|step|option|ward|floor"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_OPENS_LIST = rf"(?i)\b(?:(?!{_VERB} )[a-z]+s|{_NUMBERED}|{_MONTH}) "  # The first of these is a plural.


def _comma(match: RegexMatch) -> str:
    if follows(match, rf"{CURRENCY}[0-9 ]*") or precedes(match, rf" ?{CURRENCY}(?!\w)"):
        return match[0]  # Prices have more notations, and rules of their own.
    is_list = follows(match, _OPENS_LIST) or precedes(
        match, r",? (?:and|or|&) [0-9]+\b(?!,[0-9])| ?[ap]\.?m\b"
    )
    if is_list and match[1] != "0" and not precedes(match, _MEASURED):
        return match[0]
    return f"{match[1].replace('.', '')}.{match[2]}"


DECIMALS = [
    Rewrite(r"(?<=:[0-9]{2}),(?=[0-9])", ", "),  # A time has no decimals.
    # Before three digits a comma groups thousands, unless only a zero precedes it.
    Rewrite(
        r"(?<![\w.,/:])([0-9]{1,3}(?:\.[0-9]{3}){0,3}|[0-9]{4}(?=,[0-9]\b)),((?<=\b0,)[0-9]{3}|[0-9]{1,2})"
        r"(?![0-9]|[.,:/][0-9])",
        _comma,
    ),
]
# What is left by then parts a list.
LISTS = [Rewrite(r"(?<=[0-9]),(?=[0-9]{1,2}(?![0-9])|[0-9]{4})", ", ")]
