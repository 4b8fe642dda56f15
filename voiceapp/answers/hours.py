"""Pick the opening hours that apply on the days that were asked about."""

import re

from voiceapp.text.details import CLOCK
from voiceapp.text.weekdays import MENTION, days_of, weekdays

_JOINT = re.compile(r"(,? and |; |, )")
_FROM = re.compile(r"(?:from |on |at )?", re.IGNORECASE)


def on_days(sentence: str, days: frozenset[int]) -> str:
    """Of "open 6 to 9 on weekdays, and 9 to 5 on weekends", the half that applies. If in doubt, all of it."""
    first, *others = _clauses(sentence)
    fitting = [clause for clause in (first, *others) if days & weekdays(clause)]
    if not others or len(fitting) != 1:
        return sentence
    clause = fitting[0]
    if clause is not first:
        start = _FROM.match(clause).end()  # type: ignore[union-attr]
        if _first_fact(clause)[0] != start:  # It has words of its own, which may not follow the first's.
            return sentence
        clause = first[: _first_fact(first)[0]] + clause[start:]
    return clause if clause.endswith(".") else f"{clause}."


def naming_the_day(sentence: str, question: str) -> str:
    """With "Monday through Thursday" as the day of the question, since the models do not know the week."""
    if not (asked := MENTION.search(question)):
        return sentence
    return MENTION.sub(lambda days: asked[0] if days_of(asked) & days_of(days) else days[0], sentence)


def _clauses(sentence: str) -> list[str]:
    """Each has days and hours, in the same order as the first."""
    first, *rest = _JOINT.split(sentence)
    clauses = [first]
    for joint, piece in zip(rest[::2], rest[1::2], strict=True):
        if _is_whole(clauses[-1]) and _first_fact(piece)[1] is _first_fact(clauses[0])[1]:
            clauses.append(piece)
        else:
            clauses[-1] += joint + piece
    return clauses if _is_whole(clauses[-1]) else [sentence]


def _is_whole(clause: str) -> bool:
    return bool(CLOCK.search(clause) and MENTION.search(clause))


def _first_fact(text: str) -> tuple[int, re.Pattern[str] | None]:
    """Where the first time or day is, and which of the two it is."""
    found = [(match.start(), pattern) for pattern in (CLOCK, MENTION) if (match := pattern.search(text))]
    return min(found, key=lambda each: each[0], default=(0, None))
