"""Read out titles, shortened words and initials."""

from voiceapp.tts.normalize.numerals import letters
from voiceapp.tts.normalize.rule import DOT, DOT_IN_NAME, OPENER, Rewrite, any_of

_TITLES = {
    "Mr": "mister",
    "Mrs": "missus",
    "Ms": "miz",
    "Prof": "Professor",
    "Rev": "Reverend",
    "Fr": "Father",
    "Cllr": "Councillor",
    "Gov": "Governor",
    "Sen": "Senator",
    "Rep": "Representative",
    "Gen": "General",
    "Col": "Colonel",
    "Maj": "Major",
    "Capt": "Captain",
    "Lt": "Lieutenant",
    "Sgt": "Sergeant",
    "Mt": "Mount",
    "Ft": "Fort",
}

# These lead into something, so their dot never ends a sentence.
_LEADING = {
    "e.g": "for example",
    "eg": "for example",
    "i.e": "that is",
    "cf": "compare",
    "viz": "namely",
    "vs": "versus",
    "a.k.a": "also known as",
    "approx": "approximately",
    "incl": "including",
    "excl": "excluding",
    "tel": "telephone",
    "attn": "attention",
    "w/o": "without",
    "c/o": "care of",
    "and/or": "and or",
}

_ANYWHERE = {
    "Mrs": "missus",
    "Mr": "mister",
    "etc": "et cetera",
    "et al": "and others",
    "Jr": "Junior",
    "Sr": "Senior",
    "Inc": "Incorporated",
    "Ltd": "Limited",
    "Corp": "Corporation",
    "Bros": "Brothers",
    "Dept": "Department",
    "dept": "department",
    "govt": "government",
    "appt": "appointment",
    "Ph.D": "P H D",
    "N/A": "not applicable",
    "n/a": "not applicable",
    "FAQ": "F eigh Q",
    "FAQs": "F eigh Q's",
    "WWI": "World War One",
    "WWII": "World War Two",
}

_BEFORE_A_NUMBER = {
    "No.": "number",
    "no.": "number",
    "Nos.": "numbers",
    "#": "number",
    "p.": "page",
    "pp.": "pages",
    "Vol.": "volume",
    "vol.": "volume",
    "Fig.": "figure",
    "c.": "circa",
    "ca.": "circa",
    "est.": "estimated",
    "max.": "maximum",
    "~": "about",
}

RULES = [
    Rewrite(rf"\b({any_of(_TITLES)})\b\.?(?= [A-Z])", lambda match: _TITLES[match[1]]),
    Rewrite(
        rf"\b({any_of([*_LEADING, *map(str.capitalize, _LEADING)])})\b(?! Aviv)\.?",
        lambda match: _LEADING[match[1].lower()],
    ),
    Rewrite(rf"\b({any_of(_ANYWHERE)})\b{DOT}", lambda match: _ANYWHERE[match[1]]),
    Rewrite(rf"(?<![\w.])({any_of(_BEFORE_A_NUMBER)}) ?(?=[0-9])", lambda match: _BEFORE_A_NUMBER[match[1]]),
    Rewrite(r"(?<=\w )v\.?(?= [A-Z])", "versus"),
    Rewrite(rf"(?<=\w )Co\b(?=\.){DOT}", "Company"),
    Rewrite(r"\b[Ee]xt\b\.?(?= (?:[0-9]|zero|one|two|three|four|five|six|seven|eight|nine))", "extension"),
    Rewrite(r"\bApt\b\.?", "Apartment"),
    Rewrite(rf"(?<![\w.])(?:[A-Z]\.){{1,5}}[A-Z]\b{DOT_IN_NAME}", lambda match: letters(match[0])),
]

# After the Roman numerals, which look alike. A voice would end the sentence at the F of "John F. Kennedy".
INITIALS = [
    Rewrite(
        rf"(?<![\w'°.])(?<![Pp]lan )(?<![Zz]one )(?<![Vv]itamin )([A-Z])\.(?= (?!{OPENER})[A-Z])",
        lambda match: letters(match[1]),
    )
]
