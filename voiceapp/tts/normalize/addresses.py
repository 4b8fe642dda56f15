"""Read out e-mail, web and street addresses, postcodes and phone numbers."""

import re

from voiceapp.tts.normalize.numerals import digits, label, letters
from voiceapp.tts.normalize.rule import DOT, DOT_IN_NAME, OPENER, RegexMatch, Rewrite, any_of

_MARKS = {".": "dot", "@": "at", "/": "slash", "-": "dash", "_": "underscore", "+": "plus", ":": "colon"}
_DOMAINS = "com org net gov edu int info io co uk us ca au nz ie de fr eu example"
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
}
_STREET = any_of([*_STREETS, *_STREETS.values(), "Way", "Terrace", "Close", "Crescent"])
_STREET_NAME = r"(?:(?:[A-Z][a-z']{1,20}|[0-9]{1,3}(?:st|nd|rd|th)) ){1,3}"
_POINTS = {"N": "North", "S": "South", "E": "East", "W": "West"}
_POINTS |= {"NE": "Northeast", "NW": "Northwest", "SE": "Southeast", "SW": "Southwest"}
_POINT = any_of(_POINTS)

_PHONE_FORMS = (
    r"\+[0-9]{1,3}(?:[ .-]?\(?[0-9]\)?){7,13}",
    r"(?:1[ .-])?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-])[0-9]{3}[ .-][0-9]{4}",
    r"\(?0[0-9]{1,4}\)?(?:[ -][0-9]{3,7}){1,3}",
    r"[0-9]{3}-(?![1-9][0-9][05]0)[0-9]{4}",  # But 500-1000 is a range.
    r"1-8[0-9]{2}(?=-[A-Z])",
)


def _internet_address(match: RegexMatch) -> str:
    address = re.sub(r"^(?:https?://)?(?:www\.)?", "", match[0], flags=re.IGNORECASE).rstrip("/")
    host, _, path = address.partition("/")
    if len(re.findall(r"[^\W_]+", path)) > _MOST_PATH_WORDS or re.search("[?#%=]", path):
        return f"a page on {_spelled_out(host)}"  # Nobody could take it down by ear.
    return _spelled_out(address)


def _spelled_out(address: str) -> str:
    parts = re.findall(r"[^\W\d_]+|[0-9]+|[-.@/_+:]", address)
    return " ".join(digits(part) or _MARKS.get(part, part) for part in parts)


def _phone_number(match: RegexMatch) -> str:
    groups = re.findall("[0-9]+", match[0].replace("(0)", " "))
    # A listener holds about four digits at a time.
    threes = [part for group in groups for part in re.findall(r"[0-9]{3}(?=[0-9]{3})|[0-9]{1,5}", group)]
    said = ", ".join("eight hundred" if part == "800" else digits(part) for part in threes)
    return f"plus {said}" if match[0].startswith("+") else said


def _house(match: RegexMatch) -> str:
    point, street = _POINTS.get(match["point"], ""), _STREETS.get(match["street"], match["street"])
    return f"{label(match['house'])} {letters(match['flat'])} {point} {match['name']}{street}"


def _postcode(match: RegexMatch) -> str:
    return ", ".join(" ".join(digits(mark) or letters(mark) for mark in half) for half in match[0].split())


# First of all, since every other rule would find something in an address to misread.
INTERNET = [
    Rewrite(rf"(?<![\w.+-])[\w.+-]{{1,64}}@{_HOST}[A-Za-z]{{2,24}}\b", lambda match: _spelled_out(match[0])),
    Rewrite(rf"\b(?i:https?://|www\.)[\w.-]*\w{_PATH}", _internet_address),
    Rewrite(rf"(?<![\w.-]){_HOST}{any_of(_DOMAINS.split())}\b{_PATH}", _internet_address),
]

RULES = [
    Rewrite(rf"(?<![\w$£€])(?<![0-9][.,–-])(?:{'|'.join(_PHONE_FORMS)})(?![0-9]|[.,-][0-9])", _phone_number),
    Rewrite(
        r"\b((?i:call|dial|ring|phone|text|extension|ext\.?|pin|code|zip)(?: us on| is|:)?) "
        r"([0-9]{3,11})\b(?![.,][0-9])",
        lambda match: f"{match[1]} {digits(match[2])}",
    ),
    Rewrite(
        r"\b911\b(?<![0-9][.,]911)(?= (?:for|if|in an|call|emergenc|immediately))",
        lambda match: digits(match[0]),
    ),
    Rewrite(r"\b(?:[A-Z]{1,2}[0-9][A-Z0-9]? [0-9][A-Z]{2}|[A-Z][0-9][A-Z] [0-9][A-Z][0-9])\b", _postcode),
    Rewrite(
        r"(, [A-Z]{2}|, [A-Z][a-z]{3,12}(?= [0-9-]{5,10}(?:[.,]|$))) ([0-9]{5}(?:-[0-9]{4})?)\b",
        lambda match: f", {letters(match[1]) if match[1].isupper() else match[1][2:]} {digits(match[2])}",
    ),
    Rewrite(r"\bP\.? ?O\.? Box ([0-9]{1,6})\b", lambda match: f"P O Box {label(match[1])}"),
    Rewrite(
        r"\b((?i:room|suite|apartment|apt\.?|flat|unit|route|flight|gate|bus)) ([0-9]{3,4})\b(?![.,][0-9])",
        lambda match: f"{match[1]} {label(match[2])}",
    ),
    Rewrite(
        rf"(?<![\w.,:$£€])(?P<house>[0-9]{{1,5}})(?P<flat>[A-Za-z]?) (?:(?P<point>{_POINT})\.? )?"
        rf"(?P<name>{_STREET_NAME})(?P<street>{_STREET})\b(?:(?<![a-z]{{3}})(?<!Way){DOT})?",
        _house,
    ),
    Rewrite(
        rf"\b({_STREET})\.? (NE|NW|SE|SW)\b",
        lambda match: f"{_STREETS.get(match[1], match[1])} {_POINTS[match[2]]}",
    ),
]

# St and Dr name a street when a name comes before them and none after: "Elm Dr", but "Ask Dr Lee".
STREETS = [
    Rewrite(
        rf"\b({_STREET_NAME})({any_of(_STREETS)})\b"
        rf"(?!(?<=St|Dr)\.? (?!{OPENER}|(?:Car|Library|Station|Entrance|Bridge)\b)[A-Z]){DOT_IN_NAME}",
        lambda match: match[1] + _STREETS[match[2]],
    ),
    Rewrite(r"\bSt\b\.?(?= [A-Z])", "Saint"),
    Rewrite(r"\bDr\b\.?(?= [A-Z])", "Doctor"),
]
