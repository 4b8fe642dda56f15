"""Work out the numbers that a word processor puts before paragraphs, which its files do not store."""

import re
from collections.abc import Hashable, Mapping
from typing import NamedTuple

DEEPEST = 10
_NUMERALS = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40}
_NUMERALS |= {"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}
_MOST_SPELT = 500


class Level(NamedTuple):
    """How one level of a list is labelled."""

    pattern: str = "•"  # As in "%1.%2", where %1 stands for the count at the first level.
    numerals: str = "1"  # "1", "a", "A", "i", "I", or "" for none.
    start: int = 1
    restarts: bool = True  # After an item of a higher level.


class Counters:
    """The count that each list has reached at each level."""

    def __init__(self) -> None:
        self._counts: dict[Hashable, dict[int, int]] = {}

    def label(self, key: Hashable, levels: Mapping[int, Level], depth: int, start: int | None = None) -> str:
        """Count one more item, where `depth` is 0 at the top, and give its label."""
        counts, level = self._counts.setdefault(key, {}), levels.get(depth, Level())
        counts[depth] = counts.get(depth, level.start - 1) + 1 if start is None else start
        for deeper in [at for at in counts if at > depth and levels.get(at, Level()).restarts]:
            del counts[deeper]

        def shown(place: re.Match[str]) -> str:
            at = int(place[1]) - 1
            above = levels.get(at, Level())
            return _numeral(counts.setdefault(at, above.start), above.numerals)

        return re.sub(r"%(\d)", shown, level.pattern[:100])


def _numeral(count: int, numerals: str) -> str:
    if numerals.lower() not in ("a", "i") or not 0 < count <= _MOST_SPELT:
        return str(count) if numerals else ""
    if numerals.lower() == "a":
        text = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    else:
        text = ""
        for letters, worth in _NUMERALS.items():
            times, count = divmod(count, worth)
            text += letters * times
    return text.upper() if numerals.isupper() else text
