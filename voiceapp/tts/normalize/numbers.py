"""Read out numbers that have no unit: fractions, ranges, years, ordinals, codes and plain counts."""

import re

from voiceapp.tts.normalize.numerals import (
    NUMBER,
    YEAR,
    cardinal,
    digits,
    fraction,
    label,
    letters,
    ordinal,
    quantity,
    roman,
    year,
)
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of

# After these, a Roman numeral counts ("World War Two"); after a ruler's name it ranks ("Henry the Eighth").
_SERIES = (
    "War Bowl Part Chapter Volume Book Act Phase Stage Type Class Grade Level Title Article Section Annex"
)
_RULERS = (
    "Alexander Benedict Catherine Charles Clement Constantine Edward Elizabeth Ferdinand Francis Frederick "
    "George Gregory Henry Innocent Ivan James John Leo Louis Mary Napoleon Nicholas Otto Paul Peter Philip "
    "Pius Richard Robert Urban Wilhelm William"
)
_ROMAN = r"(?=[IVXL])(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})(?<=[IVXL])\b"
# "Tell John I called": a lone I is a numeral only where it cannot be the subject of what follows.
_NOT_PRONOUN = r"(?!I(?:'[dlmv]| (?!(?:of|and|in|to|on|at|the|is|had|was)\b)[a-z]))"

# After these, four digits are a count although they look like a year.
_COUNTED = (
    "people residents students men soldiers households homes seats spaces copies words pages years times"
)
_END = r"(?![0-9]|[.,][0-9])"


def _fraction(match: RegexMatch) -> str:
    numerator, denominator = int(match["numerator"]), int(match["denominator"])
    if not 0 < numerator < denominator or denominator not in (2, 3, 4, 5, 6, 8, 10, 16, 32, 100):
        return match[0]
    said = fraction(numerator, denominator)
    if not match["whole"]:
        return said
    return f"{cardinal(int(match['whole']))} and {re.sub('^one (?!e)', 'a ', said)}"


def _range(match: RegexMatch) -> str:
    if match["between"]:
        return f"{match['between']}{match['first']} and "
    return f"{match['first']} to "


def _decade(match: RegexMatch) -> str:
    said = year(int(match[1])) if len(match[1]) == 4 else cardinal(int(match[1]))
    return f"{said[:-1]}ies" if said.endswith("y") else f"{said}s"


def _code(match: RegexMatch) -> str:
    """Read "B12" or "SW1A" by its runs. A longer run of letters is likely a word, as in "Apollo11"."""
    runs = re.findall(r"[0-9]+|[A-Za-z]+", match[0])
    return " ".join(label(run) if run.isdigit() else letters(run) if len(run) < 3 else run for run in runs)


def _number(match: RegexMatch) -> str:
    is_serial = match[0].isdigit() and (match[0].startswith("0") or len(match[0]) > 7)
    return digits(match[0]) if is_serial else quantity(match[0])


# These leave digits behind, for the rules of money and units to find.
SIGNS_AND_RANGES = [
    Rewrite(rf"({NUMBER}) ?[x×] ?(?=[0-9])", r"\1 by "),
    Rewrite(r"\b(20)(0[0-9])[-–/](0[0-9])\b(?![-/])", r"\1\2 to \g<1>\3"),  # The 2006-07 season.
    Rewrite(r"(?<![^ (=])[-−](?=[$£€]?\.?[0-9])", "minus "),
    Rewrite(r"(?<![^ ($£€])\.(?=[0-9])", "0."),
    Rewrite(
        rf"(?P<between>\b[Bb]etween )?(?<![\w.,/-])(?P<first>[$£€]?{NUMBER}(?:%|st|nd|rd|th|'?s)?)"
        rf"(?: ?– ?| - |-|—(?={YEAR}\b))(?=[$£€]?{NUMBER}(?![0-9]|[-–/][0-9]))",
        _range,
    ),
]

FRACTIONS = [
    Rewrite(r"\b24/7\b", "twenty-four seven"),
    Rewrite(
        r"(?<![\w/.,$£€])(?:(?P<whole>[0-9]{1,3})[ -])?(?P<numerator>[0-9]{1,2})/(?P<denominator>[0-9]{1,3})"
        r"(?![0-9/])(?:(?:rd|th)s?\b)?",
        _fraction,
    ),
]

RULES = [
    Rewrite(
        rf"\b((?i:{any_of(_SERIES.split())})) {_NOT_PRONOUN}({_ROMAN})",
        lambda match: f"{match[1]} {cardinal(roman(match[2]))}",
    ),
    Rewrite(
        rf"\b({any_of(_RULERS.split())}) {_NOT_PRONOUN}(?!L\b|[IVX]\. [A-Z])({_ROMAN})",
        lambda match: f"{match[1]} the {ordinal(roman(match[2]))}",
    ),
    Rewrite(r"\b(?:II|III|VII|VIII)\b", lambda match: cardinal(roman(match[0]))),
    Rewrite(
        r"(?<![\w.])([0-9]{1,3}(?:,[0-9]{3}){1,3}|[0-9]{1,9})(?i:st|nd|rd|th)\b",
        lambda match: ordinal(int(match[1].replace(",", ""))),
    ),
    Rewrite(r"(?<![\w.,])'?((?:1[0-9]|20)[0-9]0|[1-9]00|[1-9][0-9])'?s\b", _decade),
    Rewrite(
        r"(?<![\w.])[0-9]{1,4}(?:\.[0-9]{1,4}){2,5}\b",
        lambda match: " point ".join(map(label, match[0].split("."))),
    ),
    Rewrite(r"\b([0-9]{2})ers\b", lambda match: f"{cardinal(int(match[1])).removesuffix('e')}ers"),
    Rewrite(rf"(?<!\w)({NUMBER})x\b", r"\1 times"),
    Rewrite(r"\b([0-9]{1,2}):(?=[0-9]\b)", r"\1 to "),
    Rewrite(rf"(?<=\b{YEAR})/(?=[0-9]{{2}}(?:[0-9]{{2}})?\b(?!/))", " to "),
    Rewrite(
        r"(?<![A-Za-z0-9])(?<![0-9][.,])(?=[A-Za-z]{1,20}[0-9]|[0-9]{1,20}[A-Za-z])[A-Za-z0-9]+\b(?![.,][0-9])",
        _code,
    ),
    Rewrite(rf"(?<=[A-Z])[-.]([0-9]{{1,6}}){_END}", lambda match: label(match[1])),
    Rewrite(r"(?<=[A-Za-z])-(?=[0-9])", " "),
    Rewrite(rf"\b((?i:in|since|until)) ({YEAR}){_END}", lambda match: f"{match[1]} {year(int(match[2]))}"),
    Rewrite(
        rf"(?<![0-9])(?<![0-9][.,])({YEAR}){_END}(?! {any_of(_COUNTED.split())}\b)",
        lambda match: year(int(match[1])),
    ),
    Rewrite(r"(?<=[0-9])[-–:](?=[0-9])", " "),
    Rewrite(NUMBER, _number),
    Rewrite("[0-9]+", lambda match: digits(match[0])),
]
