"""Read out dates, days of the week and times of day."""

from voiceapp.tts.normalize.numerals import COUNTED, START, YEAR, cardinal, label, ordinal, past, year
from voiceapp.tts.normalize.rule import DOT, RegexMatch, Rewrite, any_of, follows

# Not from the calendar module, whose names follow the locale.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SHORT_MONTHS = {name[:3]: name for name in MONTHS if name != "May"} | {"Sept": "September"}
_SHORT_WEEKDAYS = {name[:3]: name for name in _WEEKDAYS}
_SHORT_WEEKDAYS |= {"Tues": "Tuesday", "Weds": "Wednesday", "Thur": "Thursday", "Thurs": "Thursday"}
_FULL = _SHORT_MONTHS | _SHORT_WEEKDAYS

_MONTH = any_of(MONTHS)
_ANY_MONTH = any_of([*MONTHS, *_SHORT_MONTHS])
_ANY_WEEKDAY = any_of([*_WEEKDAYS, *(f"{name}s" for name in _WEEKDAYS), *_SHORT_WEEKDAYS])
_DAY = r"(?:3[01]|[12][0-9]|0?[1-9])"
_TH = r"(?:st|nd|rd|th)?"
_DASH = r" ?[-–—~] ?"

_HOUR = r"(?<![\w:.,$£€])(?:2[0-4]|[01]?[0-9])"
_MERIDIEM = rf"(?:(?i:[ap]\.m)\b{DOT}|(?i:[ap]m)\b)"
_CLOCK = rf"{_HOUR}(?:(?:[:.][0-5][0-9])? ?{_MERIDIEM}|:[0-5][0-9](?![0-9:]))"
_TIME = rf"(?:{_CLOCK}|\b(?i:noon|midnight)\b)"
_MILITARY = r"(?:[01][0-9]|2[0-4])(?:00|15|30|45)"
_ZONES = {"E": "Eastern", "C": "Central", "M": "Mountain", "P": "Pacific"}
_NUMERIC = rf"(?:[0-9]{{1,2}}[/.][0-9]{{1,2}}[/.][0-9]{{2,4}}|{YEAR}-[0-9]{{2}}-[0-9]{{2}})"
_DATED = r"(?i)\b(?:on|by|due|until|before|after|since|from|dated?|updated|born|expires|effective):? "
_OPEN = r"(?i)\b(?:open|hours|[a-z]{3,6}days?)(?: from| are)?[:,]? "
_FIELDS = {"M": "month", "D": "day", "Y": "year"}


def _full(name: str) -> str:
    return _FULL.get(name, name)


def _span(match: RegexMatch) -> str:
    return f"{_full(match[1])} to {_full(match[2])}"


def _numeric_date(match: RegexMatch) -> str:
    month, day = int(match["month"]), int(match["day"])
    is_year_first = match.start("year") == match.start()
    if month > 12 or (match["mark"] == "." and not is_year_first):  # Only then is the day clearly first.
        month, day = day, month
    if month > 12:
        return match[0]
    said = year(int(match["year"])) if len(match["year"]) == 4 else past(int(match["year"])) or "two thousand"
    return f"{MONTHS[month - 1]} {ordinal(day)}, {said}"


def _day_first(match: RegexMatch) -> str:
    last = f" to the {ordinal(int(match['last']))}" if match["last"] else ""
    return f"{match['the'] or 'the '}{ordinal(int(match['day']))}{last} of {match['month']}"


def _month_first(match: RegexMatch) -> str:
    last = f" {match['link'] or 'to'} {ordinal(int(match['last']))}" if match["last"] else ""
    return f"{match['month']} {ordinal(int(match['day']))}{last}"


def _time(match: RegexMatch) -> str:
    hour, minutes = int(match["hour"]), past(int(match["minutes"] or 0))
    if match["meridiem"]:
        return f"{cardinal(hour % 12 or 12)} {minutes} {match['meridiem'][0].upper()}M"
    if not minutes and hour % 12 == 0:
        return "noon" if hour == 12 else "midnight"
    if hour > 12 or match["hour"].startswith("0"):  # Few callers think in the 24-hour clock.
        return f"{cardinal(hour % 12 or 12)} {minutes} {'PM' if 12 <= hour < 24 else 'AM'}"
    return f"{cardinal(hour)} {minutes}" if minutes else f"{cardinal(hour)} o'clock"


# Jan, Sun and Sat are words too, so a short name counts only beside a number or another of its kind.
_NAMES = [
    Rewrite(
        r"\b(?:MON|TUES?|WED|THU(?:RS)?|FRI|SAT|SUN)(?:DAY)?(?: ?[-–] ?)(?:THU(?:RS)?|FRI|SAT|SUN)(?:DAY)?\b",
        lambda match: match[0].title(),
    ),
    Rewrite(
        r"\bM(?: ?[-–] ?)(F|Th|Sat?)\b",
        lambda match: "Mon-" + {"F": "Fri", "T": "Thu", "S": "Sat"}[match[1][0]],
    ),
    Rewrite(rf"\b({_DAY})-({_ANY_MONTH})-({YEAR})\b", r"\1 \2 \3"),
    Rewrite(
        r"(?i)\b(?:MM|DD|YYYY)(?:[/-](?:MM|DD|YY|YYYY)){1,2}\b",
        lambda match: ", ".join(_FIELDS[field[0]] for field in match[0].upper().replace("-", "/").split("/")),
    ),
    Rewrite(rf"\b({_ANY_WEEKDAY})\.?(?:{_DASH}| to )({_ANY_WEEKDAY})\b{DOT}", _span),
    Rewrite(
        rf"\b({_ANY_WEEKDAY})\.? (?:thru|through) ({_ANY_WEEKDAY})\b{DOT}",
        lambda match: f"{_full(match[1])} through {_full(match[2])}",
    ),
    Rewrite(
        rf"(?:(?<=[0-9] )|(?<=[0-9][ap]m ))(Mon|Wed|Sat|Sun)\b(?! [A-Z]){DOT}", lambda match: _FULL[match[1]]
    ),
    Rewrite(rf"\b({_ANY_MONTH})\.?(?:{_DASH}| to )({_ANY_MONTH})\b{DOT}", _span),
    Rewrite(
        rf"\b({any_of(_SHORT_WEEKDAYS)})\.?(?=(?:[,:]? |/| and | & | or )"
        rf"(?:[0-9]|(?:{_ANY_WEEKDAY}|{_ANY_MONTH}|[Cc]losed|from [0-9]+)\b))",
        lambda match: _FULL[match[1]],
    ),
    Rewrite(
        rf"(day(?:, |/| and | & | or )|\b(?:[Oo]n|[Ee]very|[Cc]losed|[Oo]pen) )({any_of(_SHORT_WEEKDAYS)})\b"
        rf"(?! [A-Z]){DOT}",
        lambda match: match[1] + _FULL[match[2]],
    ),
    Rewrite(rf"\b({any_of(_SHORT_MONTHS)})\.?(?= [0-9])", lambda match: _FULL[match[1]]),
    Rewrite(rf"([0-9]{_TH} )({any_of(_SHORT_MONTHS)})\b{DOT}", lambda match: match[1] + _FULL[match[2]]),
    Rewrite(rf"\b(Tues?|Thu|Thurs|Fri|Feb|Aug|Sept?|Oct|Nov|Dec)\b{DOT}", lambda match: _FULL[match[1]]),
]

_TIMES = [
    Rewrite(
        rf"{_HOUR}(?:\.[0-5][05])?{_DASH}[0-9]{{1,2}}(?:\.[0-5][05])?(?![0-9%]|{COUNTED})",
        lambda match: match[0].replace(".", ":") if follows(match, _OPEN) else match[0],
    ),
    Rewrite(r"(?i)\b(ratio(?: of| is)?|scale(?: of| is)?) ([0-9]{1,2}):(?=[0-9])", r"\1 \2 to "),
    Rewrite(r"\b([0-9]{1,2}):(?=[0-9]{1,3} (?:ratio|scale))", r"\1 to "),
    Rewrite(
        rf"{START}(?=0[5-9])({_MILITARY})(?:{_DASH}| to )({_MILITARY})\b(?![ -][0-9])",
        lambda match: f"{match[1][:2]}:{match[1][2:]} to {match[2][:2]}:{match[2][2:]}",
    ),
    Rewrite(rf"{START}(0[0-9])([0-5][0-9]) ?(?:hours|hrs)\b", r"\1:\2"),
    Rewrite(rf"({_HOUR}(?::[0-5][0-9])?)a{_DASH}([0-9]{{1,2}}(?::[0-5][0-9])?)p\b", r"\1am-\2pm"),
    Rewrite(rf"({_HOUR})h([0-5][0-9])\b", r"\1:\2"),
    Rewrite(rf"({_HOUR}:[0-5][0-9]) ?(?:hrs|h)\b", r"\1"),
    Rewrite(r"\b12(?::00)? ?(?:[ap]m )?(?=(?i:noon|midnight)\b)", ""),
    Rewrite(r"(?<=[0-9]):00(?= o'clock)", ""),
    Rewrite(
        rf"({_TIME},? \(?)([ECMP])[SD]?T\b",
        lambda match: f"{match[1].replace('m. ', 'm ')}{_ZONES[match[2]]} time",
    ),
    Rewrite(rf"\b([Bb]etween (?:{_TIME}|{_HOUR})){_DASH}(?={_TIME}|{_HOUR}\b)", r"\1 and "),
    Rewrite(rf"({_TIME}|{_HOUR}(?:\.[0-5][0-9])?){_DASH}(?={_TIME})", r"\1 to "),
    Rewrite(rf"({_TIME}){_DASH}(?={_HOUR}\b(?!{COUNTED})|(?i:close|closing|late|dusk|sunset)\b)", r"\1 to "),
    Rewrite(rf"({_HOUR})\.([0-5][0-9])(?= to {_CLOCK})", r"\1:\2"),
    Rewrite(
        rf"({_HOUR}):([0-5][0-9]):([0-5][0-9])\b",
        lambda match: f"{cardinal(int(match[1]))} {past(int(match[2])) or 'hundred'} and {int(match[3])} sec",
    ),
    Rewrite(
        rf"(?={_CLOCK})(?P<hour>[0-9]{{1,2}})"
        rf"(?:[:.](?P<minutes>[0-9]{{2}}))?(?: ?(?P<meridiem>{_MERIDIEM}))?",
        _time,
    ),
]

_DATES = [
    Rewrite(rf"(?<![\w./-])({_NUMERIC}){_DASH}(?={_NUMERIC})", r"\1 to "),
    Rewrite(
        rf"(?<![\w./-])(?P<year>{YEAR})(?P<mark>[-/.])(?P<month>0[1-9]|1[0-2])\2(?P<day>{_DAY})\b",
        _numeric_date,
    ),
    Rewrite(
        rf"(?<![\w./-])(?P<month>{_DAY})(?P<mark>[-/.])(?P<day>{_DAY})\2(?P<year>{YEAR}|(?<=/)[0-9]{{2}})\b",
        _numeric_date,
    ),
    Rewrite(
        rf"(?<![\w./-])(?P<month>{_DAY})(?P<mark>-)(?P<day>{_DAY})-(?P<year>[0-9]{{2}})\b(?!-)",
        lambda match: _numeric_date(match) if follows(match, _DATED) else match[0],
    ),
    Rewrite(
        r"(?<![\w./-])(0?[1-9]|1[0-2])/((?:19|20)[0-9]{2})\b(?!/)",
        lambda match: f"{MONTHS[int(match[1]) - 1]} {match[2]}",
    ),
    Rewrite(rf"\b({YEAR}|{_DAY}{_TH}){_DASH}(?=(?i:present|now|today)\b)", r"\1 to "),
    Rewrite(rf"\b({_MONTH}(?: {_DAY}{_TH})?(?:,? {YEAR})?){_DASH}(?={_MONTH})", r"\1 to "),
    Rewrite(rf"\b({_DAY}{_TH} {_MONTH}(?: {YEAR})?){_DASH}(?={_DAY}{_TH} {_MONTH})", r"\1 to "),
    Rewrite(
        rf"(?P<the>\b[Tt]he )?(?<![\w.,$£€-])(?P<day>{_DAY}){_TH}(?:(?:{_DASH}| to )(?P<last>{_DAY}){_TH})?"
        rf" (?:of )?(?P<month>{_MONTH})\b",
        _day_first,
    ),
    Rewrite(
        rf"\b(?P<month>{_MONTH}) (?P<day>{_DAY}){_TH}"
        rf"(?:(?:{_DASH}| (?P<link>to|and|&|or|through) )(?P<last>{_DAY}){_TH}(?!{COUNTED}))?"
        r"\b(?![.,][0-9]|%)",
        _month_first,
    ),
    Rewrite(
        r"(?<![\w,.])([0-9]{3})(?= (?:AD|BCE?|CE)\b)|(?<=\bAD )([0-9]{3})\b", lambda match: label(match[0])
    ),
]

RULES = [*_NAMES, *_TIMES, *_DATES]
