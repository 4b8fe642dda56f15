"""The value of a date: an ISO day, or an ISO interval of days."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta

from voiceapp.grammar.values.errors import ImpossibleValue
from voiceapp.grammar.values.figures import in_figures

Days = date | tuple[date, date]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONTH = re.compile(rf"\b({'|'.join(_MONTHS)})")
_WEEKDAY = re.compile(rf"\b(?!month)({'|'.join(_WEEKDAYS)})")
_LENGTH = re.compile(r"\b(a|\d+|couple(?: of)?) (day|week|fortnight|month|year)(?:'?s)?\b")
_FIGURES = re.compile(r"(\d+)([/. -])(\d+)(?:\2(\d+(?: \d+)*))?")
_NEAR = {"after tomorrow": 2, "before yesterday": -2, "tomorrow|tmrw": 1, "yesterday|last night": -1}
_SHIFTS = {"after next": 2, "before last": -2, "next": 1, "last|past": -1}
_HOLIDAYS = {
    "christmas eve": "dec 24th",
    "christmas(?: day)?": "dec 25th",
    "boxing day": "dec 26th",
    "new year's eve": "dec 31th",
    "new year's day": "jan 1th",
    "halloween": "oct 31th",
    "valentine's day": "feb 14th",
}


def days(text: str, today: date) -> str | None:
    figures = re.sub(r"\b0 (?=\d\b)", "0", in_figures(text)).replace(" slash ", "/")
    figures = re.sub(r"^(?:in|during) ", "", figures)
    # After a month, "twenty two thousand" is a day and a year.
    figures = re.sub(r"\b([23])(2\d{3})$", r"\g<1>0 \2", figures)
    for holiday, day in _HOLIDAYS.items():
        figures = re.sub(holiday, day, figures)
    try:
        found = _days(figures, today)
    except (ValueError, OverflowError):
        raise ImpossibleValue(text) from None
    if isinstance(found, tuple):
        return "/".join(map(str, found))
    return None if found is None else str(found)


def _days(figures: str, today: date) -> Days | None:
    if month := _MONTH.search(figures):
        return _in_month(figures, _MONTHS.index(month[1]) + 1, today)
    if length := _LENGTH.search(figures):
        return _counted(figures, length, today)
    if nth := re.fullmatch(r"\D*(\d+)(?:th\D*| \D*month)", figures):
        return _day_of_month(figures, int(nth[1]), today)
    if re.fullmatch(r"\d{4}|(?:19|20) \d\d", figures):
        return _period("year", date(int(figures.replace(" ", "")), 1, 1))
    if re.search(r"\d", figures):
        return _all_figures(figures, today)
    unit = re.search("weekend|week|month|year", figures)
    if not unit or _WEEKDAY.search(figures):
        return _named_day(figures, today)
    if "past" in figures:
        return _moved(today, unit[0], -1), today
    return _period(unit[0], _moved(today, unit[0], _shift(figures)))


def _in_month(figures: str, month: int, today: date) -> Days | None:
    numbers = re.findall(r"\d+(?:th)?", figures)
    if len(numbers) > 1 and re.search(r"\b(?:1\d|20) \d\d$", figures):  # "nineteen ninety"
        numbers[-2:] = ["".join(numbers[-2:])]
    year = int(numbers.pop()) if numbers and re.fullmatch(r"\d{4}", numbers[-1]) else None
    if len(numbers) > 1:
        return None
    day, shift = int(numbers[0].removesuffix("th")) if numbers else None, _shift(figures)
    if year or "year" in figures or (day is None and "this" in figures):
        found = date(year or today.year + shift, month, 1 if day is None else day)
    elif day is None and shift:
        found = date(today.year + shift * ((month - today.month) * shift <= 0), month, 1)
    else:
        found = _nearest(month, 15 if day is None else day, today)
    return _period("month", found) if day is None else found


def _all_figures(figures: str, today: date) -> date | None:
    """Resolve a date in figures. The month comes first, unless it cannot or dots part the figures."""
    found = _FIGURES.fullmatch(figures)
    if not found or (not found[4] and found[2] in ".-"):
        return None
    first, second, last = int(found[1]), int(found[3]), (found[4] or "").replace(" ", "")
    if len(found[1]) == 4:
        return date(first, second, int(last)) if last else None
    month, day = (second, first) if first > 12 or found[2] == "." else (first, second)
    if not last:
        return _nearest(month, day, today)
    if len(last) == 2:  # Birthdays reach further back than bookings reach ahead.
        latest = today.year + 10
        return date(latest - (latest - int(last)) % 100, month, day)
    return date(int(last), month, day) if len(last) == 4 else None


def _nearest(month: int, day: int, today: date) -> date:
    candidates = []
    for year in range(today.year - 4, today.year + 5):  # Wide enough to hold a 29th of February.
        with suppress(ValueError):
            candidates.append(date(year, month, day))
    if not candidates:
        raise ImpossibleValue
    return min(candidates, key=lambda each: abs(each - today))


def _day_of_month(figures: str, day: int, today: date) -> date:
    if "month" in figures:
        return _moved(today, "month", _shift(figures)).replace(day=day)
    months = (_moved(today, "month", ahead) for ahead in range(day < today.day, 3))
    month = next((each for each in months if day <= monthrange(each.year, each.month)[1]), today)
    return month.replace(day=day)


def _counted(figures: str, length: re.Match[str], today: date) -> Days:
    count = int(length[1]) if length[1].isdigit() else 1 if length[1] == "a" else 2
    before, after = figures[: length.start()], figures[length.end() :]
    if shift := _shift(before):
        other = _moved(today, length[2], shift * count)
        return min(other, today), max(other, today)
    anchor = _named_day(re.sub("after|before", "", after), today)
    return _moved(anchor, length[2], -count if re.search("ago|before", after) else count)


def _named_day(figures: str, today: date) -> date:
    weekday = _WEEKDAY.search(figures)
    if not weekday:
        return today + timedelta(_first(_NEAR, figures))
    ahead, shift = _WEEKDAYS.index(weekday[1]) - today.weekday(), _shift(figures)
    if re.search("(this|next|last) week", figures):
        return today + timedelta(ahead + 7 * shift)
    if shift < 0:
        return today - timedelta(-ahead % 7 or 7)
    if shift:
        return today + timedelta((ahead % 7 or 7) + 7 * (shift - 1))
    return today + timedelta(ahead % 7 + 7 * figures.endswith(" week"))


def _moved(day: date, unit: str, count: int) -> date:
    if unit not in ("month", "year"):
        return day + timedelta(count * {"day": 1, "fortnight": 14}.get(unit, 7))
    year, month = divmod(day.year * 12 + day.month - 1 + count * (12 if unit == "year" else 1), 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def _period(unit: str, day: date) -> tuple[date, date]:
    """The period, such as the week, that holds `day`. Weeks begin on Monday, as in ISO 8601."""
    if unit == "year":
        return date(day.year, 1, 1), date(day.year, 12, 31)
    if unit == "month":
        return day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1])
    monday = day - timedelta(day.weekday())
    return monday + timedelta(5 if unit == "weekend" else 0), monday + timedelta(6)


def _shift(figures: str) -> int:
    return _first(_SHIFTS, figures)


def _first(table: dict[str, int], figures: str) -> int:
    """The value of the first pattern in `table` that the text holds, or 0."""
    return next((value for pattern, value in table.items() if re.search(pattern, figures)), 0)
