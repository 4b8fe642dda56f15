"""Whether a sentence has the kind of thing that a question wants, such as an amount or a time."""

import re

from voiceapp.text import details, weekdays
from voiceapp.understanding.kinds import Wanted

_NUMBER = (
    r"\d|\b(?i:one|two|three|four|five|six|seven|eight|nine|ten|twelve|twenty|dozens?|hundreds?|thousands?)\b"
)
MONTH = "January|February|March|April|May|June|July|August|September|October|November|December"
_DATE = rf"\b(?:{MONTH}|[12]\d{{3}})\b"
_SPAN = r"\b(?:second|minute|hour|day|night|week|month|year|decade|century|centurie)s?\b"
_NOT_A_DATE = rf"(?!{MONTH}|{'|'.join(weekdays.NAMES)})"
# A name that is neither a date nor, by the word before it, a place.
_NAME = rf"(?<=[a-z,;] )(?<! at )(?<! in )(?<! on )(?<! at the )(?<! in the ){_NOT_A_DATE}[A-Z][a-z]+"

_SIGNS = {
    Wanted.AMOUNT: rf"{details.MONEY.pattern}|\b(?:free|no (?:charge|cost|fee))\b",
    Wanted.COUNT: _NUMBER,
    Wanted.DURATION: rf"{_SPAN}|\b(?:hourly|daily|weekly|monthly|yearly|annually|feet|miles|metres|meters)\b",
    Wanted.TIME: rf"(?i:{details.CLOCK.pattern})|{_DATE}|{_SPAN}|{weekdays.MENTION.pattern}",
    Wanted.PERSON: rf"{_NAME}|^(?!The )[A-Z][a-z]+ [A-Z]",
    Wanted.PLACE: rf"\b(?:at|in|on|near|to|from|of|visit) (?:the )?{_NOT_A_DATE}[A-Z]|"
    rf"{details.STREET.pattern}|{details.WEB.pattern}",
    Wanted.CONTACT: "|".join(each.pattern for each in (details.PHONE, details.EMAIL, details.WEB)),
}
_COMPILED = {wanted: re.compile(pattern) for wanted, pattern in _SIGNS.items()}
_COUNTED = re.compile(r"\bhow many (\w{4,})", re.IGNORECASE)


def has_wanted(wanted: Wanted, text: str, question: str = "") -> bool | None:
    """None where the question wants nothing that can be told by its form."""
    if counted := _COUNTED.search(question) if wanted is Wanted.COUNT else None:
        # Where the sentence names the things, the number must stand before them or after their label.
        root = re.escape(counted[1][:-1])
        if re.search(root, text, re.IGNORECASE):
            return bool(re.search(rf"(?:{_NUMBER})\S* (?:\S+ ){{0,3}}(?i:{root})|(?i:{root})\w*: \d", text))
    return bool(_COMPILED[wanted].search(text)) if wanted in _COMPILED else None
