"""Turn "today", "tomorrow" and the like into the weekdays that documents speak of."""

import re
from datetime import date

from voiceapp.text.weekdays import NAMES

_DAYS_AHEAD = {
    "(?:the )?day after tomorrow": 2,
    "tomorrow(?: morning| afternoon| evening| night)?": 1,
    "today|tonight|this (?:morning|afternoon|evening)": 0,
    # Otherwise these only say "as things stand", as in "what do I do now".
    r"(?:(?<=open )|(?<=closed )|(?<=running ))(?:right now|now|at the moment)|right now": 0,
}
_RELATIVE = [
    (re.compile(rf"\b(?:{said})('s)?\b", re.IGNORECASE), ahead) for said, ahead in _DAYS_AHEAD.items()
]
_WEEKEND = re.compile(r"\b(?:(?:on|at|over) )?(?:this|next)(?: coming)? weekend\b", re.IGNORECASE)
_ABOUT_HOURS = re.compile(
    r"\b(?:open\w*|clos\w+|hours?|when|what time|how late|run(?:s|ning)?|schedule\w*|is there|are there"
    r"|pick\w* ?up|collect\w*)\b",
    re.IGNORECASE,
)


def with_weekdays(text: str, today: date, surely: bool = False) -> str:
    """The text with its relative days as weekdays, if it asks when something happens or `surely` does."""
    if not surely and not _ABOUT_HOURS.search(text):
        return text
    for pattern, ahead in _RELATIVE:
        name = NAMES[(today.weekday() + ahead) % 7]
        text = pattern.sub(lambda said: name if said[1] else f"on {name}", text)  # noqa: B023 (called at once)
    return _WEEKEND.sub("on the weekend", text)
