"""Find the questions that a caller asked again, which shows that the reply did not serve."""

from collections.abc import Sequence
from pathlib import Path

from voiceapp.calllog.clusters import Encode
from voiceapp.calllog.database import opened
from voiceapp.text.sentences import split_sentences
from voiceapp.text.words import words

_LEAST_SIMILARITY = 0.7
_LEAST_WITH_SAME_REPLY = 0.5
_MOST_AT_ONCE = 1000


def mark_repeats(path: Path, since: float, encode: Encode) -> bool:
    """Compare each question with the next of its call, once. Return whether none is left to compare.

    This is done when a report is wanted, so it costs callers nothing and covers logs of format 1 too.
    """
    with opened(path) as database:
        pairs = database.execute(
            """SELECT first.id, first.heard, second.heard, first.reply, second.reply
            FROM turns AS first JOIN turns AS second ON second.id = (
                SELECT id FROM turns
                WHERE call = first.call AND number > first.number AND outcome IS NOT NULL ORDER BY number
            ) WHERE first.at >= ? AND first.outcome IS NOT NULL AND first.asked_again IS NULL
            ORDER BY first.at DESC LIMIT ?""",
            (since, _MOST_AT_ONCE + 1),
        ).fetchall()
    marks = [(is_repeat(pair[1:3], pair[3:], encode), pair[0]) for pair in pairs[:_MOST_AT_ONCE]]
    if marks:
        with opened(path) as database:
            database.executemany("UPDATE turns SET asked_again = ? WHERE id = ?", marks)
    return len(pairs) <= _MOST_AT_ONCE


def is_repeat(questions: Sequence[str], replies: Sequence[str], encode: Encode) -> bool:
    """Whether two questions mean much the same. If their replies open alike, less likeness will do."""
    before, after = map(words, questions)
    if _particulars(before) and _particulars(after) - _particulars(before):
        return False  # The vectors hardly tell Monday from Sunday, or route 4 from route 5.
    first, second = (split_sentences(reply)[:1] for reply in replies)
    least = _LEAST_WITH_SAME_REPLY if first == second else _LEAST_SIMILARITY
    return float(encode(" ".join(before)) @ encode(" ".join(after))) >= least


def _particulars(said: list[str]) -> set[str]:
    singular = (word.removesuffix("s") for word in said)
    return {word for word in singular if word.endswith(("day", "weekend")) or word[:1].isdigit()}
