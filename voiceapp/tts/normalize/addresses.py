"""Read out e-mail, web and street addresses, and postcodes."""

import re

from voiceapp.tts.normalize.numerals import COUNTED, digits, label, letters
from voiceapp.tts.normalize.rule import (
    DOT,
    DOT_IN_NAME,
    OPENER,
    RegexMatch,
    Rewrite,
    any_of,
    follows,
    precedes,
)

_MARKS = {".": "dot", "@": "at", "/": "slash", "-": "dash", "_": "underscore", "+": "plus", ":": "colon"}
_DOMAINS = "com org net gov edu int info io co uk us ca au nz ie de fr eu mil me biz app tv ai example"
_HOST = r"(?:[A-Za-z0-9-]{1,63}\.){1,6}"
_PATH = r"(?::[0-9]{1,5})?(?:/[^\s<>()\[\]\"]*(?<![.,;:!?']))?"
_MOST_PATH_WORDS = 4

_STREETS = {
    "St": "Street",
    "Rd": "Road",
    "Ave": "Avenue",
    "Blvd": "Boulevard",
    "Dr": "Drive",
    "Ln": "Lane",
    "Ct": "Court",
    "Pl": "Place",
    "Sq": "Square",
    "Hwy": "Highway",
    "Pkwy": "Parkway",
    "Av": "Avenue",
    "Cir": "Circle",
    "Ter": "Terrace",
    "Trl": "Trail",
    "Cres": "Crescent",
    "Gdns": "Gardens",
    "Plz": "Plaza",
    "Expy": "Expressway",
    "Fwy": "Freeway",
    "Tpke": "Turnpike",
}
_SUFFIXES = [*_STREETS, *_STREETS.values()]
_STREET = any_of([*_SUFFIXES, "Way", "Close", "Broadway", "Loop", "Row", "Pike"])
_STREET_NAME = r"(?:(?:[A-Z][A-Za-z']{0,20}|Jr\.|[0-9]{1,3}(?:st|nd|rd|th)) ){1,4}"
_POINTS = {"N": "North", "S": "South", "E": "East", "W": "West"}
_POINTS |= {"NE": "Northeast", "NW": "Northwest", "SE": "Southeast", "SW": "Southwest"}
_POINT = any_of(_POINTS)

_SAINTS = (
    "Albans Andrew Andrews Ann Anne Anthony Augustine Barts Bernard Catharines Catherine Charles Clair Cloud "
    "Croix David Francis George Helena Helens Ives James John Johns Joseph Jude Kilda Kitts Lawrence Louis "
    "Lucia Lucie Luke Margaret Mark Martin Mary Matthew Michael Nicholas Pancras Patrick Paul Pete Peter "
    "Petersburg Stephen Thomas Vincent"
)
_SAINT = rf"\.? (?:{any_of(_SAINTS.split())}\b|[A-Z][a-z]+'s)"
_PLACES = (
    "Car Library Station Entrance Bridge Garage Lot Parking Branch Office Campus Exit Park Center Centre "
    "Pool Gate Clinic Suite Ste Apt Unit North South East West"
)
_NO_NAME = rf"(?:{OPENER}|(?:Visit|See|Contact|Near|From|To|By|Of|Try|Use|Meet|Dear|Email|With)\b)"

_STATE_NAMES = """
    AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware,
    DC D C, FL Florida, GA Georgia, HI Hawaii, ID Idaho, IL Illinois, IN Indiana, IA Iowa, KS Kansas,
    KY Kentucky, LA Louisiana, ME Maine, MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota,
    MS Mississippi, MO Missouri, MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey,
    NM New Mexico, NY New York, NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon,
    PA Pennsylvania, PR Puerto Rico, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee,
    TX Texas, UT Utah, VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming
"""
_STATES = dict(entry.strip().split(" ", 1) for entry in _STATE_NAMES.split(","))
_ZIP = r"[0-9]{5}(?:-[0-9]{4})?"


def _internet_address(match: RegexMatch) -> str:
    address = re.sub(r"^(?:https?://)?(?:www\.)?", "", match[0], flags=re.IGNORECASE).rstrip("/")
    host, _, path = address.partition("/")
    if len(re.findall(r"[^\W_]+", path)) > _MOST_PATH_WORDS or re.search("[?#%=]", path):
        return f"a page on {_spelled_out(host)}"  # Nobody could take it down by ear.
    return _spelled_out(address)


def _spelled_out(address: str) -> str:
    parts = re.findall(r"[^\W\d_]+|[0-9]+|[-.@/_+:]", address)
    return " ".join(digits(part) or _MARKS.get(part, part) for part in parts)


def _house(match: RegexMatch) -> str:
    point, street = _POINTS.get(match["point"], ""), _STREETS.get(match["street"], match["street"])
    house = " to ".join(map(label, re.findall("[0-9]+", match["house"])))
    return f"{house} {letters(match['flat'])} {point} {match['name'].replace('.', '')}{street}"


def _street(match: RegexMatch) -> str:
    """Read St or Dr as a street if a name comes before it, as in "Elm Dr" but not "Ask Dr Lee"."""
    name, short = match[1], match[2]
    if short in ("St", "Dr") and precedes(match, rf"\.? (?!{OPENER}|{any_of(_PLACES.split())}\b)[A-Z]"):
        is_title = precedes(match, _SAINT) or re.search(rf"\b{_NO_NAME} $", name)
        if is_title or (short == "Dr" and not follows(match, r"\b(?:on|off|along) ")):
            return match[0]
    return name + _STREETS[short]


def _is_state(match: RegexMatch) -> bool:
    return follows(match, ", " if match[1] == "ID" else r"(?:^|, |\b[A-Z][a-z]+ )")  # "Member ID 12345"


def _zip(written: str) -> str:
    return ", dash ".join(map(digits, written.split("-")))


def _postcode(match: RegexMatch) -> str:
    return ", ".join(" ".join(digits(mark) or letters(mark) for mark in half) for half in match[0].split())


# First of all, since every other rule would find something in an address to misread.
INTERNET = [
    Rewrite(rf"(?<![\w.+-])[\w.+-]{{1,64}}@{_HOST}[A-Za-z]{{2,24}}\b", lambda match: _spelled_out(match[0])),
    Rewrite(rf"\b(?i:https?://|www\.)[\w.-]*\w{_PATH}", _internet_address),
    Rewrite(rf"(?<![\w.-]){_HOST}{any_of(_DOMAINS.split())}\b{_PATH}", _internet_address),
]

RULES = [
    Rewrite(  # The post office's capitals: 123 N MAIN ST
        rf"\b[0-9]{{1,5}} (?:[A-Z]{{1,20}} ){{1,3}}{any_of(map(str.upper, _SUFFIXES))}\b",
        lambda match: re.sub(rf"\b(?!{_POINT}\b)[A-Z]+", lambda word: word[0].title(), match[0]),
    ),
    Rewrite(r"\b(?:[A-Z]{1,2}[0-9][A-Z0-9]? [0-9][A-Z]{2}|[A-Z][0-9][A-Z] [0-9][A-Z][0-9])\b", _postcode),
    Rewrite(
        rf"\b({any_of(_STATES)}),? ({_ZIP})\b",
        lambda match: f"{_STATES[match[1]]} {_zip(match[2])}" if _is_state(match) else match[0],
    ),
    Rewrite(
        rf"\b({any_of(_STATES.values())}|D\.C\.|, [A-Z]{{2}}),? ({_ZIP})\b(?!{COUNTED})",
        lambda match: f"{match[1]} {_zip(match[2])}",
    ),
    Rewrite(
        rf"(?<![\w$£€-])[0-9]{{5}}-(?![0-9]{{2}}00)[0-9]{{4}}\b(?!-|{COUNTED})", lambda match: _zip(match[0])
    ),
    # Without a ZIP code, "Jo Lee, MD" and "Passport, ID" are no towns.
    Rewrite(
        rf"(\b(?:in|of|to|from|near|at) (?:[A-Z][a-z]{{1,15}} ){{0,2}}[A-Z][a-z]{{1,15}}, )"
        rf"(?!MD|ID|PA|MA|MS|VA|OK)({any_of(_STATES)})\b(?![-/])",
        lambda match: match[1] + _STATES[match[2]],
    ),
    Rewrite(r"\b(NSW|VIC|QLD|TAS|ACT) ([2-7][0-9]{3})\b", lambda match: f"{match[1]} {digits(match[2])}"),
    Rewrite(r"\bP\.? ?O\.? Box\b", "P O Box"),
    Rewrite(
        rf"(?<![\w.,:$£€–-])(?P<house>[0-9]{{1,5}}(?:[-–][0-9]{{1,5}})?)(?P<flat>[A-Za-z]?) "
        rf"(?:(?P<point>{_POINT})\.? (?!{_STREET}\b))?(?P<name>{_STREET_NAME}|(?=Broadway))"
        rf"(?P<street>{_STREET})\b(?:(?<![a-z]{{4}})(?<!Way|Row|oad|ane|oop|ike){DOT})?",
        _house,
    ),
    Rewrite(
        rf"\b({_STREET})\.?,? (NE|NW|SE|SW|[NS]\.[EW](?=\.)|[NSEW](?=[.,]|$))\b{DOT}",
        lambda match: f"{_STREETS.get(match[1], match[1])} {_POINTS[match[2].replace('.', '')]}",
    ),
    Rewrite(
        rf"(?<![\w.'])({_POINT})\.? (?=(?!{_STREET}\b){_STREET_NAME}{_STREET}\b)",
        lambda match: match[0] if follows(match, r"\b[A-Z][a-z]+ ") else f"{_POINTS[match[1]]} ",
    ),
    Rewrite(rf"\b({_STREET_NAME})({any_of(_STREETS)})\b{DOT_IN_NAME}", _street),
    Rewrite(r"\bSt\b\.?(?= [A-Z])", "Saint"),
    Rewrite(r"\bDr\b\.?(?= [A-Z])", "Doctor"),
    Rewrite(rf"\b(Ave|Blvd|Rd|Hwy|Pkwy)\b{DOT_IN_NAME}", lambda match: _STREETS[match[1]]),
]
