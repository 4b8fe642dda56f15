"""Whether a sentence has the kind of thing that a question wants, such as an amount or a time."""

import re

from voiceapp.text import details, weekdays
from voiceapp.understanding.kinds import Wanted

_NUMBER = (
    r"\d|\b(?i:one|two|three|four|five|six|seven|eight|nine|ten|twelve|twenty|dozens?|hundreds?|thousands?)\b"
)
_MONTH = "January|February|March|April|May|June|July|August|September|October|November|December"
_DATE = rf"\b(?:{_MONTH}|[12]\d{{3}})\b"
_SPAN = r"\b(?:second|minute|hour|day|night|week|month|year|decade|century|centurie)s?\b"
_NAME = r"(?<=[a-z,;] )[A-Z][a-z]+"

_SIGNS = {
    Wanted.AMOUNT: rf"{details.MONEY.pattern}|\b(?:free|no (?:charge|cost|fee))\b",
    Wanted.COUNT: _NUMBER,
    Wanted.DURATION: rf"{_SPAN}|\b(?:hourly|daily|weekly|monthly|yearly|annually|feet|miles|metres|meters)\b",
    Wanted.TIME: rf"(?i:{details.CLOCK.pattern})|{_DATE}|{_SPAN}|{weekdays.MENTION.pattern}",
    Wanted.PERSON: rf"{_NAME}|^[A-Z][a-z]+ [A-Z]",
    Wanted.PLACE: rf"\b(?:at|in|on|near|to|from|of|visit) (?:the )?[A-Z0-9]|{details.WEB.pattern}",
    Wanted.CONTACT: "|".join(each.pattern for each in (details.PHONE, details.EMAIL, details.WEB)),
}
_COMPILED = {wanted: re.compile(pattern) for wanted, pattern in _SIGNS.items()}


def has_wanted(wanted: Wanted, text: str) -> bool | None:
    """None where the question wants nothing that can be told by its form."""
    return bool(_COMPILED[wanted].search(text)) if wanted in _COMPILED else None
