"""Count what became of callers' questions, what they said of the replies, and what they asked about."""

from pathlib import Path

from voiceapp.calllog.clusters import Encode, group_questions
from voiceapp.calllog.database import opened
from voiceapp.calllog.reports import MOST_UNANSWERED, RESULT, Row

MOST_TOPICS = 10
_SLOT_S = 900  # Every time zone's midnight falls on a quarter of an hour.


def outcomes(path: Path, since: float) -> Row:
    """Totals, and the questions of each quarter of an hour: in `slots` by outcome, in `results` by result."""
    with opened(path) as database:
        calls, put_through = database.execute(
            "SELECT count(*), count(CASE reason WHEN 'transfer' THEN 1 END) FROM calls WHERE started >= ?",
            (since,),
        ).fetchone()
        rated, helped = database.execute(
            "SELECT count(helped), coalesce(sum(helped), 0) FROM turns WHERE at >= ?", (since,)
        ).fetchone()
        figures = {
            "calls": calls,
            "calls_put_through": put_through,
            "feedback": {"helped": helped, "not_helped": rated - helped},
        }
        for name, column in (("slots", "outcome"), ("results", RESULT)):
            slots = database.execute(
                f"""SELECT CAST(at / {_SLOT_S} AS INTEGER) * {_SLOT_S}, {column}, count(*) FROM turns
                WHERE at >= ? AND outcome IS NOT NULL GROUP BY 1, 2 ORDER BY 1, 2""",
                (since,),
            )
            figures[name] = [list(slot) for slot in slots]
    return figures


def topics(path: Path, since: float, encode: Encode) -> Row:
    """The most asked topics. One is a document, or a group of like questions that led to no document."""
    with opened(path) as database:
        # Beside max(), SQLite takes the title from the newest row.
        documents = database.execute(
            f"""SELECT doc, title, max(at), count(*) AS asked, sum({RESULT} = 'answered') AS answered
            FROM turns WHERE at >= ? AND outcome IS NOT NULL AND doc IS NOT NULL
            GROUP BY doc ORDER BY asked DESC, doc LIMIT ?""",
            (since, MOST_TOPICS),
        ).fetchall()
        others = database.execute(
            """SELECT id, heard, corrected_text, NULL AS corrected_doc FROM turns
            WHERE at >= ? AND outcome IS NOT NULL AND doc IS NULL ORDER BY at DESC LIMIT ?""",
            (since, MOST_UNANSWERED),
        ).fetchall()
    found = [{name: row[name] for name in ("doc", "title", "asked", "answered")} for row in documents]
    for group in group_questions(map(dict, others), encode):
        title = group[0]["corrected_text"] or group[0]["heard"]
        asked = sum(len(wording["turns"]) for wording in group)
        found.append({"doc": None, "title": title, "asked": asked, "answered": 0})
    found.sort(key=lambda topic: -topic["asked"])
    return {"topics": found[:MOST_TOPICS], "complete": len(others) < MOST_UNANSWERED}
