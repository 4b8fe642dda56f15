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
    "Bldg": "Building",
    "Acct": "Account",
    "acct": "account",
    "Qty": "Quantity",
    "qty": "quantity",
    "Asst": "Assistant",
    "Assn": "Association",
    "misc": "miscellaneous",
    "PIN": "pin",  # Voices spell these two out, and take the next two for words.
    "ZIP": "zip",
    "ADA": "eigh D eigh",
    "APR": "eigh P R",
    "FAQ": "F eigh Q",
    "FAQs": "F eigh Q's",
    "WWI": "World War One",
    "WWII": "World War Two",
}

_BEFORE_A_NUMBER = {
    "No.": "number",
    "no.": "number",
    "Nos.": "numbers",
    "p.": "page",
    "pp.": "pages",
    "Vol.": "volume",
    "vol.": "volume",
    "Fig.": "figure",
    "c.": "circa",
    "ca.": "circa",
    "est.": "estimated",
    "max.": "maximum",
    "Max.": "Maximum",
    "Ste.": "Suite",
    "Ste": "Suite",
    "Rm.": "Room",
    "Rm": "Room",
    "Fl.": "Floor",
    "Rte.": "Route",
    "Rte": "Route",
    "Rt.": "Route",
    "Sec.": "Section",
    "Ch.": "Chapter",
    "Art.": "Article",
    "para.": "paragraph",
    "Pub.": "Publication",
    "Ref.": "Reference",
    "§§": "sections",
}

RULES = [
    Rewrite(rf"\b({any_of(_TITLES)})\b\.?(?= [A-Z])", lambda match: _TITLES[match[1]]),
    Rewrite(
        rf"\b({any_of([*_LEADING, *map(str.capitalize, _LEADING)])})\b(?! Aviv)\.?",
        lambda match: _LEADING[match[1].lower()],
    ),
    Rewrite(rf"\b({any_of(_ANYWHERE)})\b{DOT}", lambda match: _ANYWHERE[match[1]]),
    Rewrite(r"(?<![0-9] )\b([Mm])in\b\.?(?= (?:[$£€]?[0-9]|age|order|spend|stay))", r"\1inimum"),
    Rewrite(r"\b([Aa]pt\.?|Apartment|Suite|Unit|Room|[Nn]umber) ?# ?(?=[0-9A-Z])", r"\1 "),
    Rewrite(r"(?<![A-Z#])# ?(?=[0-9]|[A-Z]{1,3}-?[0-9])|(?<![^ ])#(?![\w#])", "number "),
    Rewrite(r"(?<=[0-9](?:st|nd|rd|th) )[Ff]lr?\b" + DOT, "floor"),
    Rewrite(r"\bw/(?!\w/) ?", "with "),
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

# These need the digits, which the rules of addresses and phone numbers turn into words.
BEFORE_NUMBERS = [
    Rewrite(
        rf"(?<![\w.])({any_of(_BEFORE_A_NUMBER)}) ?(?=[#$£€]?[0-9])",
        lambda match: f"{_BEFORE_A_NUMBER[match[1]]} ",
    ),
]
