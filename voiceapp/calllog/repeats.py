"""Find the questions that a caller asked again, which shows that the reply did not serve."""

from pathlib import Path

from voiceapp.calllog.clusters import Encode
from voiceapp.calllog.database import opened
from voiceapp.text.words import words

_LEAST_SIMILARITY = 0.7
_MOST_AT_ONCE = 1000


def mark_repeats(path: Path, since: float, encode: Encode) -> bool:
    """Compare each question with the next of its call, once. Return whether none is left to compare.

    This is done when a report is wanted, so it costs callers nothing and covers logs of format 1 too.
    """
    with opened(path) as database:
        pairs = database.execute(
            """SELECT id, heard, (
                SELECT heard FROM turns AS later
                WHERE call = turns.call AND number > turns.number AND outcome IS NOT NULL ORDER BY number
            ) AS next FROM turns
            WHERE at >= ? AND outcome IS NOT NULL AND asked_again IS NULL AND next IS NOT NULL
            ORDER BY at DESC LIMIT ?""",
            (since, _MOST_AT_ONCE + 1),
        ).fetchall()
    marks = [(is_repeat(first, second, encode), turn) for turn, first, second in pairs[:_MOST_AT_ONCE]]
    if marks:
        with opened(path) as database:
            database.executemany("UPDATE turns SET asked_again = ? WHERE id = ?", marks)
    return len(pairs) <= _MOST_AT_ONCE


def is_repeat(first: str, second: str, encode: Encode) -> bool:
    before, after = words(first), words(second)
    if _particulars(before) and _particulars(after) - _particulars(before):
        return False  # The vectors hardly tell Monday from Sunday, or route 4 from route 5.
    return float(encode(" ".join(before)) @ encode(" ".join(after))) >= _LEAST_SIMILARITY


def _particulars(said: list[str]) -> set[str]:
    singular = (word.removesuffix("s") for word in said)
    return {word for word in singular if word.endswith(("day", "weekend")) or word[:1].isdigit()}
