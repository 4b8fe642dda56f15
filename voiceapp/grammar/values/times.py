"""The value of a time of day, as HH:MM."""

import re
from datetime import datetime, timedelta

from voiceapp.grammar.values.errors import ImpossibleValue
from voiceapp.grammar.values.figures import in_figures

_DAY_MINUTES = 24 * 60
_OFFSET = re.compile(r"(?:a )?(half|quarter|\d+)(?: min\w*)? (past|after|to|till?|before|of) (.+)")
_CLOCK = re.compile(r"(?:0 )?(\d\d?)(?:(?:[:.]| h | )(\d\d|[0o] \d))?|(?:0 )?(\d\d?)(\d\d)")
_SUFFIX = re.compile(r" (?:o ?'?clock|[ap] ?m|in the|at night|hours|hrs|h$).*")
_PART_OF_DAY = re.compile(r"\b[ap] ?m\b|in the|at night")


def time(text: str, now: datetime) -> str | None:
    """Resolve a time of day. An hour without "am" or "pm" is taken as written."""
    figures = in_figures(text)
    if figures.startswith("in ") or figures.endswith("from now"):
        return f"{now + timedelta(minutes=_span_minutes(figures)):%H:%M}"
    offset = 0
    if found := _OFFSET.fullmatch(re.sub(r"^half (?=\d)", "half past ", figures)):
        offset = {"half": 30, "quarter": 15}.get(found[1]) or int(found[1])
        offset, figures = offset if found[2] in ("past", "after") else -offset, found[3]
    minutes = _clock_minutes(figures)
    if minutes is None:
        return None
    # Both "ten to one" and "ten to twelve in the morning" are near noon, and not at night.
    is_bare_one = minutes == 60 and not _PART_OF_DAY.search(figures)
    if offset < 0 and (is_bare_one or (minutes == 0 and "morning" in figures)):
        minutes += 12 * 60
    return "{:02}:{:02}".format(*divmod((minutes + offset) % _DAY_MINUTES, 60))


def _clock_minutes(figures: str) -> int | None:
    if named := re.search("noon|midday|midnight", figures.replace("afternoon", "")):
        return 0 if named[0] == "midnight" else 12 * 60
    clock = _CLOCK.fullmatch(_SUFFIX.sub("", figures))
    if not clock:
        return None
    hour = int(clock[1] or clock[3])
    minute = int(re.sub("[o ]", "", clock[2] or clock[4] or "0"))
    morning = re.search(r"\ba ?m\b|morning", figures)
    if minute > 59 or hour * 60 + minute > _DAY_MINUTES or (morning and hour > 12):
        raise ImpossibleValue(figures)
    if morning or (hour == 12 and re.search("evening|night", figures)) or (hour < 5 and "night" in figures):
        hour %= 12
    elif hour < 12 and re.search(r"\bp ?m\b|afternoon|evening|night", figures):
        hour += 12
    return hour * 60 + minute


def _span_minutes(figures: str) -> float:
    if "half an hour" in figures:
        return 30
    hours = re.search(r"(an|[\d.]+)(?: and a half)? h(?:ou)?r", figures)
    minutes = re.search(r"(\d+) min", figures)
    whole = 0 if not hours else 1 if hours[1] == "an" else float(hours[1])
    return 60 * whole + 30 * ("half" in figures) + (int(minutes[1]) if minutes else 0)
