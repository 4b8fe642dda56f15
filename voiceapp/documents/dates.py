"""Parse a document's date, in whatever format its author's software wrote it."""

import logging
import re
from datetime import UTC, date, datetime, timedelta

log = logging.getLogger(__name__)

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4})(?!\d)"
_FORMS = (
    re.compile(rf"\b{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?!\d)"),
    re.compile(r"^(?:d:(?=\d{8})|(?=\d{8}(?:t|$)))(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),  # D: in PDF.
    re.compile(rf"\b{_DAY}[ -](?:of )?{_MONTH},?[ -]{_YEAR}"),
    re.compile(rf"\b{_MONTH} {_DAY},? {_YEAR}"),
)
_YEAR_LAST = re.compile(rf"\b(\d\d?)([-/.])(\d\d?)\2{_YEAR}")
_UNIX_TIME = re.compile(r"(\d{9,10})(?:\d{3})?(?:\.\d+)?")  # In seconds or milliseconds.


def parse_date(text: str) -> date | None:
    """Find the date in `text`, or return None.

    The day as written, whatever the time zone. One that could be either of two days is not guessed.
    """
    text = " ".join(text[:100].lower().split())
    if seconds := _UNIX_TIME.fullmatch(text):
        return datetime.fromtimestamp(int(seconds[1]), UTC).date()
    if day := serial_date(text):
        return day
    for form in _FORMS:
        if found := form.search(text):
            month = found["month"]
            number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
            return _day(int(found["year"]), number, int(found["day"]))
    if found := _YEAR_LAST.search(text):
        first, second, year = int(found[1]), int(found[3]), int(found["year"])
        if found[2] == ".":  # Those who write dots all put the day first.
            return _day(year, second, first)
        days = {day for day in (_day(year, first, second), _day(year, second, first)) if day}
        if len(days) == 1:
            return days.pop()
        if days:
            log.warning("Ignored the date %s, which could be two days; write it as YYYY-MM-DD.", found[0])
    return None


def serial_date(text: str) -> date | None:
    """Read a spreadsheet's count of days, such as 46096, which is left when a date loses its format."""
    found = re.fullmatch(r"([2-6]\d{4})(?:\.\d+)?", text)  # From 1954 to 2091.
    return date(1899, 12, 30) + timedelta(int(found[1])) if found else None


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
