"""A rule that rewrites something written as something said."""

import re
from collections.abc import Callable, Iterable

RegexMatch = re.Match[str]

_CONTEXT = 60  # Characters. A bound keeps the time linear.


class Rewrite:
    """A pattern, and its reading: a template as for `re.sub`, or a function of the match.

    To keep the time linear, a pattern either repeats a bounded number of times or cannot start mid-run.
    """

    def __init__(self, pattern: str, reading: str | Callable[[RegexMatch], str]) -> None:
        self._pattern = re.compile(pattern)
        self._reading = reading

    def apply(self, text: str) -> str:
        return self._pattern.sub(self._replacement, text)

    def _replacement(self, match: RegexMatch) -> str:
        said = match.expand(self._reading) if isinstance(self._reading, str) else self._reading(match)
        # A reading must not fuse with its neighbours, as the "five kilograms" of "max5kg" would.
        # An end that it left as written stays joined, or a match on the 2 of "$12" would part the number.
        text, (start, end) = match.string, match.span()
        left = "" if said[:1] == match[0][:1] else _gap(text[start - 1 : start], said[:1])
        right = "" if said[-1:] == match[0][-1:] else _gap(said[-1:], text[end : end + 1])
        return left + said + right


def _gap(left: str, right: str) -> str:
    return " " if left.isalnum() and right.isalnum() else ""


def follows(match: RegexMatch, pattern: str) -> bool:
    """Whether the few words before the match end in this pattern."""
    start = match.start()
    return re.compile(f"{pattern}$").search(match.string, max(0, start - _CONTEXT), start) is not None


def precedes(match: RegexMatch, pattern: str) -> bool:
    """Whether the text after the match starts with this pattern."""
    return re.match(pattern, match.string[match.end() : match.end() + _CONTEXT]) is not None


def any_of(written: Iterable[str]) -> str:
    """A pattern for any of these, longest first so that "km/h" is not taken for "km"."""
    return "(?:" + "|".join(map(re.escape, sorted(written, key=len, reverse=True))) + ")"


_OPENERS = (
    "A An The It Its Then This That These There They We You He She I In On At If For But And Our Your "
    "His Her When Please Call Ask Bring However"
)
OPENER = rf"{any_of(_OPENERS.split())}\b"  # A word whose capital shows that a sentence starts.

# An abbreviation's dot, unless it also ends the sentence: then it stays, for the falling tone and the pause.
DOT = r"(?:\.(?![\"')]{0,2}(?:$| (?![A-Z][a-z]{2,5}day\b)[A-Z][a-z ])))?"
# The same where a name may well go on, as in "U.S. Navy", so that a capital alone proves nothing.
DOT_IN_NAME = rf"(?:\.(?![\"')]{{0,2}}(?:$| {OPENER})))?"
