"""The days of the week that a text speaks of, such as "Monday through Thursday" or "weekends"."""

import re
from collections.abc import Iterator

NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKEND = frozenset((5, 6))

_SHORT = "Mon|Tues?|Weds?|Thu(?:rs?)?|Fri|Sat|Sun"
_DAY = rf"\b(?:(?i:{'|'.join(NAMES)})s?|(?:{_SHORT}))\b"
_GROUPS = {"weekday": frozenset(range(5)), "weekend": WEEKEND}
MENTION = re.compile(
    rf"(?P<first>{_DAY})(?:\.?(?:\s+(?:through|thru|to|until|till)\s+|\s*[-–—]\s*)(?P<last>{_DAY}))?"
    r"|\b(?i:(?P<group>weekday|weekend)s?|daily|every ?day|(?:7|seven) days a week)\b"
)


def days_of(mention: re.Match[str]) -> frozenset[int]:
    """The days of one match of `MENTION`. Monday is 0."""
    if not mention["first"]:
        return _GROUPS.get((mention["group"] or "").lower(), frozenset(range(7)))
    first, last = (_number(name) for name in (mention["first"], mention["last"] or mention["first"]))
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


def weekdays(text: str) -> frozenset[int]:
    return frozenset(_all_days(text))


def _all_days(text: str) -> Iterator[int]:
    for mention in MENTION.finditer(text):
        yield from days_of(mention)


def _number(name: str) -> int:
    return [each[:3] for each in NAMES].index(name[:3].title())
