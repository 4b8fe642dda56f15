"""Find the words that restrict a search to documents of certain dates."""

import re
from datetime import date, timedelta

from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.spotter import spot
from voiceapp.text.stems import is_question
from voiceapp.text.words import words

_INTRODUCTION = re.compile(r"\b(?:(?:published|posted|dated)(?: on| in)?|from|since)\s*$", re.IGNORECASE)
_LOOKING_BACK = frozenset(("last", "past", "yesterday", "ago"))
_CURRENT = frozenset(("today", "this"))
_AHEAD = frozenset(("next", "tomorrow"))
_WEEKDAYS = frozenset(("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"))
_SPAN_END = re.compile(r"\s*(?:to|until|till|through)\b", re.IGNORECASE)


def split_off_date(text: str, dates: RuleGrammar, today: date) -> tuple[str, range | None]:
    """Take out a date that says when a document is from. One that is asked about stays in."""
    for found in spot(dates, text, today):
        before, after = text[: found.start], text[found.end :]
        said = set(words(text[found.start : found.end]))
        introduction = _INTRODUCTION.search(before)
        if not (introduction or said & _LOOKING_BACK or (said & _CURRENT and not is_question(text))):
            continue
        if _is_callers_story(text, bool(introduction)) or (said <= _WEEKDAYS and _SPAN_END.match(after)):
            continue  # "I got a ticket last week", "open from Monday to Friday".
        try:
            first, last = _days_meant(found.phrases[0].value, said, today)
        except ValueError:
            continue
        if first <= today:
            last = today if introduction and introduction[0].lower().startswith("since") else last
            rest = f"{before[: introduction.start()] if introduction else before} {after}"
            return " ".join(rest.split()).strip(" ,?"), range(first.toordinal(), last.toordinal() + 1)
    return text, None


def _is_callers_story(text: str, introduced: bool) -> bool:
    """With "from", a mere "I" is no sign of one: "where can I read the news from last week"."""
    own = {"my", "our"} if introduced else {"my", "our", "i", "i've", "we", "we've"}
    return not own.isdisjoint(words(text))


def _days_meant(value: str, said: set[str], today: date) -> tuple[date, date]:
    """The ends of an ISO day or interval. A weekday or a day of the year is the one that last came round."""
    days = [date.fromisoformat(each) for each in value.split("/")]
    first, last = days[0], days[-1]
    if first <= today or said & _AHEAD:
        return first, last
    back = timedelta(weeks=1) if said & _WEEKDAYS else first - first.replace(year=first.year - 1)
    return first - back, last - back
