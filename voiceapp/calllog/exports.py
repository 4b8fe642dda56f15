"""The call log as files: test queries, and a table of turns."""

import csv
import io
import json
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from voiceapp.calllog.database import opened
from voiceapp.calllog.reports import RESULT

_COLUMNS = "call channel number status outcome heard reply doc corrected_text corrected_doc result helped"
_ROWS_A_READ = 2000


def queries_jsonl(path: Path) -> str:
    """The questions whose document the operator has named, as `voiceapp eval` reads them."""
    with opened(path) as database:
        rows = database.execute(
            """SELECT corrected_text, corrected_doc FROM turns
            WHERE corrected_text IS NOT NULL AND corrected_doc IS NOT NULL GROUP BY 1, 2 ORDER BY min(id)"""
        )
        return "".join(json.dumps({"text": text, "doc": doc}) + "\n" for text, doc in rows)


def turns_csv(path: Path) -> str:
    table = io.StringIO()
    table.write("\ufeff")  # Or Excel takes it for a legacy code page.
    # Quoted throughout, for spreadsheets that would start a new cell at a semicolon.
    writer = csv.writer(table, quoting=csv.QUOTE_ALL)
    writer.writerow(["time", *_COLUMNS.split()])
    writer.writerows(_rows(path))
    return table.getvalue()


def _rows(path: Path) -> Iterator[list[str]]:
    """Yield the table's rows. They are read in batches, since a read blocks the writer."""
    last = 0
    while True:
        with opened(path) as database:
            rows = database.execute(
                f"""SELECT turns.*, channel, {RESULT} AS result FROM turns LEFT JOIN calls ON calls.id = call
                WHERE turns.id > ? ORDER BY turns.id LIMIT ?""",
                (last, _ROWS_A_READ),
            ).fetchall()
        if not rows:
            return
        last = rows[-1]["id"]
        for row in rows:
            time = datetime.fromtimestamp(row["at"], UTC).isoformat(timespec="seconds")
            yield [time, *(_escape_formula(row[column]) for column in _COLUMNS.split())]


def _escape_formula(value: object) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    text = "" if value is None else " ".join(str(value).split())
    return f"'{text}" if unicodedata.normalize("NFKC", text).startswith(("=", "+", "-", "@")) else text
