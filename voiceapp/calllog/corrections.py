"""The operator's corrections, and the transcripts that an index build reads from the log."""

import hashlib
import json
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from voiceapp.calllog.database import opened
from voiceapp.calllog.redaction import MASK, fit_to_store
from voiceapp.errors import InputError


def correct(
    path: Path, turns: Sequence[int], text: str | None, doc: str | None = None, title: str | None = None
) -> int:
    """Store a correction for these turns, or remove it if `text` is None. Return how many were found."""
    values = (fit_to_store(text), doc, title) if text else (None, None, None)
    with opened(path) as database:
        return database.executemany(
            "UPDATE turns SET corrected_text = ?, corrected_doc = ?, corrected_title = ? WHERE id = ?",
            [(*values, turn) for turn in turns],
        ).rowcount


def dated_transcripts(path: Path) -> list[tuple[date, str]]:
    """Corrected and answered questions. The others may be misheard, and would teach the same mistake."""
    with opened(path) as database:
        rows = database.execute(
            """SELECT at, coalesce(corrected_text, heard) FROM turns
            WHERE corrected_text IS NOT NULL OR outcome = 'answered' ORDER BY id"""
        ).fetchall()
    return [(date.fromtimestamp(at), text.replace(MASK, " ")) for at, text in rows]


def corrections_version(path: Path) -> str:
    """A hash of the corrected transcripts. It ignores other turns, or each call would cause a rebuild."""
    try:
        with opened(path) as database:
            rows = database.execute(
                "SELECT id, corrected_text FROM turns WHERE corrected_text IS NOT NULL ORDER BY id"
            ).fetchall()
    except InputError:
        return "unreadable"
    return hashlib.sha256(json.dumps([tuple(row) for row in rows]).encode()).hexdigest()
