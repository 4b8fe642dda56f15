"""Read out numbers that have no unit: years, ordinals, codes and plain counts."""

from voiceapp.tts.normalize.codes import code
from voiceapp.tts.normalize.numerals import (
    COUNTED,
    END,
    NUMBER,
    YEAR,
    cardinal,
    digits,
    label,
    ordinal,
    quantity,
    roman,
    year,
)
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of, follows

# After these, a Roman numeral counts ("World War Two"); after a ruler's name it ranks ("Henry the Eighth").
_SERIES = (
    "War Bowl Part Chapter Volume Book Act Phase Stage Type Class Grade Level Title Article Section Annex "
    "Appendix Schedule Tier Division Category Unit Step Zone Table Vatican"
)
_RULERS = (
    "Alexander Benedict Catherine Charles Clement Constantine Edward Elizabeth Ferdinand Francis Frederick "
    "George Gregory Henry Innocent Ivan James John Leo Louis Mary Napoleon Nicholas Otto Paul Peter Philip "
    "Pius Richard Robert Urban Wilhelm William"
)
_ROMAN = r"(?=[IVXL])(?!L\b)(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})(?<=[IVXL])\b"
# "Tell John I called": a lone I is a numeral only where it cannot be the subject of what follows.
_NOT_PRONOUN = r"(?!I(?:'[dlmv]| (?!(?:of|and|in|to|on|at|the|is|had|was)\b)[a-z]))"


def _decade(match: RegexMatch) -> str:
    said = year(int(match[1])) if len(match[1]) == 4 else cardinal(int(match[1]))
    return f"{said[:-1]}ies" if said.endswith("y") else f"{said}s"


def _lone_roman(match: RegexMatch) -> str:
    is_heir = follows(match, r"\b[A-Z][a-z]+ (?:[A-Z]\.? )[A-Z][a-z]+,? ") or follows(
        match, rf"\b(?:{any_of(_RULERS.split())}|mister|Doctor) [A-Z][a-z]+,? "
    )
    return f"the {ordinal(roman(match[0]))}" if is_heir else cardinal(roman(match[0]))


def _number(match: RegexMatch) -> str:
    is_serial = match[0].isdigit() and (match[0].startswith("0") or len(match[0]) > 7)
    return digits(match[0]) if is_serial else quantity(match[0])


RULES = [
    Rewrite(r"\b([A-Z]-[0-9]{1,2}|1099)s\b", lambda match: f"{code(match[1].replace('-', ' '))}s"),
    Rewrite(r"\b(Level|Phase|Title|Type|Tier|Schedule|Class|Stage) I(?= [a-z])", r"\1 one"),
    Rewrite(
        rf"\b((?i:{any_of(_SERIES.split())})) {_NOT_PRONOUN}({_ROMAN})",
        lambda match: f"{match[1]} {cardinal(roman(match[2]))}",
    ),
    Rewrite(
        rf"\b({any_of(_RULERS.split())}) {_NOT_PRONOUN}(?!L\b|[IVX]\. [A-Z])({_ROMAN})",
        lambda match: f"{match[1]} the {ordinal(roman(match[2]))}",
    ),
    Rewrite(r"\b(?:II|III|VII|VIII|XI[IV]|XIII|XVI{1,3}|XIX)\b", _lone_roman),
    Rewrite(r"\((i{2,3}|iv|vi{1,3}|ix)\)", lambda match: f"({cardinal(roman(match[1].upper()))})"),
    Rewrite(
        r"(?<![\w.])([0-9]{1,3}(?:,[0-9]{3}){1,3}|[0-9]{1,9})(?i:st|nd|rd|th)\b",
        lambda match: ordinal(int(match[1].replace(",", ""))),
    ),
    Rewrite(r"(?<![\w.,])'?((?:1[0-9]|20)[0-9]0|[1-9]00|[1-9][0-9])'?s\b", _decade),
    Rewrite(
        r"(?<![\w.])[0-9]{1,4}(?:\.[0-9]{1,4}){2,5}\b",
        lambda match: " point ".join(map(label, match[0].split("."))),
    ),
    Rewrite(r"(?<![A-Za-z0-9])([A-Z]{1,4})-(?=[0-9]{1,5}[A-Za-z])", r"\1 "),
    Rewrite(r"\b([0-9]{2})ers\b", lambda match: f"{cardinal(int(match[1])).removesuffix('e')}ers"),
    Rewrite(rf"(?<!\w)({NUMBER})x\b", r"\1 times"),
    Rewrite(r"\b([0-9]{1,2}):(?=[0-9])", r"\1 to "),
    Rewrite(rf"(?<=\b{YEAR})/(?=[0-9]{{2}}(?:[0-9]{{2}})?\b(?!/))", " to "),
    Rewrite(
        r"(?<![A-Za-z0-9])(?<![0-9][.,])(?=[A-Za-z]{1,20}[0-9]|[0-9]{1,20}[A-Za-z])[A-Za-z0-9]+\b(?![.,][0-9])",
        lambda match: code(match[0]),
    ),
    Rewrite(rf"(?<=[A-Z])[-.]([0-9]{{1,6}}){END}", lambda match: label(match[1])),
    Rewrite(r"(?<=[A-Za-z])-(?=[0-9])", " "),
    Rewrite(rf"\b((?i:in|since|until)) ({YEAR}){END}", lambda match: f"{match[1]} {year(int(match[2]))}"),
    Rewrite(
        rf"(?<![0-9])(?<![0-9][.,])({YEAR}){END}(?!{COUNTED})",
        lambda match: year(int(match[1])),
    ),
    Rewrite(r"(?<=[0-9])[-–:](?=[0-9])", " "),
    Rewrite(NUMBER, _number),
    Rewrite("[0-9]+", lambda match: digits(match[0])),
]
