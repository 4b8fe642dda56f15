"""Read the call log for the operator's page."""

from pathlib import Path
from typing import Any

from voiceapp.calllog.database import opened

Row = dict[str, Any]

CALLS_A_PAGE = 25
MOST_UNANSWERED = 2000
_SLOT_S = 900  # Every time zone's midnight falls on a quarter of an hour.


def outcomes(path: Path, since: float) -> Row:
    """The number of calls, and [time, outcome, questions] for each quarter of an hour that had any."""
    with opened(path) as database:
        calls = database.execute("SELECT count(*) FROM calls WHERE started >= ?", (since,)).fetchone()[0]
        slots = database.execute(
            f"""SELECT CAST(at / {_SLOT_S} AS INTEGER) * {_SLOT_S}, outcome, count(*) FROM turns
            WHERE at >= ? AND outcome IS NOT NULL GROUP BY 1, 2 ORDER BY 1, 2""",
            (since,),
        )
        return {"calls": calls, "slots": [list(slot) for slot in slots]}


def calls(path: Path, since: float, before: float) -> Row:
    """A page of calls with their turns, the newest first."""
    with opened(path) as database:
        rows = database.execute(
            "SELECT * FROM calls WHERE started >= ? AND started < ? ORDER BY started DESC LIMIT ?",
            (since, before, CALLS_A_PAGE + 1),
        ).fetchall()
        page = [dict(row) for row in rows[:CALLS_A_PAGE]]
        for call in page:
            turns = database.execute("SELECT * FROM turns WHERE call = ? ORDER BY number", (call["id"],))
            call["turns"] = [dict(turn) for turn in turns]
    return {"calls": page, "more": len(rows) > CALLS_A_PAGE}


def unanswered(path: Path, since: float) -> list[Row]:
    """The newest questions that matched nothing, or whose choices were turned down."""
    with opened(path) as database:
        rows = database.execute(
            """SELECT id, at, heard, outcome, corrected_text, corrected_doc, corrected_title FROM turns
            WHERE at >= ? AND outcome IN ('no_match', 'declined') ORDER BY at DESC LIMIT ?""",
            (since, MOST_UNANSWERED),
        )
        return [dict(row) for row in rows]
