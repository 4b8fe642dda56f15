"""Read the call log for the operator's page."""

from pathlib import Path
from typing import Any

from voiceapp.calllog.database import opened

Row = dict[str, Any]

CALLS_A_PAGE = 25
MOST_UNANSWERED = 2000

# What the caller said of a question's reply. After a choice, that reply comes in a later turn.
_RATED = """SELECT min(helped) FROM turns AS rated WHERE call = turns.call AND number >= turns.number
    AND (id = turns.id OR outcome IS NULL AND doc = turns.doc)"""
# A question's result: its outcome, corrected by what the caller did and said afterwards.
RESULT = f"""CASE
    WHEN outcome IS NULL THEN NULL
    WHEN outcome = 'transferred' THEN 'put_through'
    WHEN outcome = 'no_match' AND kind = 'not_understood' THEN 'not_understood'
    WHEN outcome = 'no_match' AND status != 'clarify' THEN 'not_covered'
    WHEN outcome = 'declined' OR ({_RATED}) = 0 THEN 'turned_down'
    WHEN asked_again AND ({_RATED}) IS NULL THEN 'asked_again'
    WHEN outcome = 'answered' THEN 'answered'
    ELSE 'doubt' END"""


def calls(path: Path, since: float, before: float) -> Row:
    """A page of calls with their turns, the newest first."""
    with opened(path) as database:
        rows = database.execute(
            "SELECT * FROM calls WHERE started >= ? AND started < ? ORDER BY started DESC LIMIT ?",
            (since, before, CALLS_A_PAGE + 1),
        ).fetchall()
        page = [dict(row) for row in rows[:CALLS_A_PAGE]]
        for call in page:
            turns = database.execute(
                f"SELECT *, {RESULT} AS result FROM turns WHERE call = ? ORDER BY number", (call["id"],)
            )
            call["turns"] = [dict(turn) for turn in turns]
    return {"calls": page, "more": len(rows) > CALLS_A_PAGE}


def unanswered(path: Path, since: float) -> list[Row]:
    """The newest questions that matched nothing, were turned down, or had to be asked again."""
    with opened(path) as database:
        rows = database.execute(
            f"""SELECT id, at, heard, outcome, corrected_text, corrected_doc, corrected_title,
            {RESULT} AS result FROM turns
            WHERE at >= ? AND (outcome = 'no_match' OR result IN ('turned_down', 'asked_again'))
            ORDER BY at DESC LIMIT ?""",
            (since, MOST_UNANSWERED),
        )
        return [dict(row) for row in rows]
