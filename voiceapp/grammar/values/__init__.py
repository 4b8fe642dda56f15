"""Resolve the phrases of the built-in rules to values, such as dates and amounts.

A rule says which words make a phrase. Its value is read from the text as it was written, because words have
lost the signs that tell "4.50" from "4:50" and "$4 50".
"""

from datetime import date, datetime

from voiceapp.grammar.values import dates, quantities, strings, times

_TIMELESS = {
    "number": quantities.number,
    "ordinal": quantities.ordinal,
    "money": quantities.money,
    "digits": strings.digits,
    "phone": strings.phone,
    "code": strings.code,
}
RESOLVED = frozenset({"date", "time", *_TIMELESS})


def resolve(rule: str, text: str, today: date | None = None) -> str | None:
    """The value of a match of `rule`, or None if its punctuation shows that it is none.

    Raises `ImpossibleValue`. A `datetime` as `today` also sets the clock for "in an hour".
    """
    if rule == "date":
        return dates.days(text, today.date() if isinstance(today, datetime) else today or date.today())
    if rule == "time":
        return times.time(text, today if isinstance(today, datetime) else datetime.now())
    return _TIMELESS[rule](text)
