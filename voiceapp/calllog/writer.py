"""Write the call log on a thread of its own, and delete what has expired."""

import logging
import sqlite3
import threading
import time
from collections import deque
from dataclasses import asdict
from pathlib import Path

from voiceapp.calllog.database import create_or_check, opened
from voiceapp.calllog.records import CallEnded, CallStarted, Exchanged, Rated, Record, Settled
from voiceapp.calllog.redaction import fit_to_store
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

DAY_S = 86_400
MOST_WAITING = 10_000
_WRITE_EVERY_S = 0.5
_EXPIRE_EVERY_S = 60.0

_STATEMENTS = {
    CallStarted: "INSERT OR IGNORE INTO calls (id, channel, started) VALUES (:call, :channel, :at)",
    Exchanged: """
        INSERT OR IGNORE INTO turns (
            call, number, at, status, heard, spoken, reply, outcome, doc, title, kind, feedback_id
        ) VALUES (
            :call, :number, :at, :status, :heard, :spoken, :reply, :outcome, :doc, :title, :kind, :feedback_id
        )""",
    Settled: """
        UPDATE turns SET outcome = :outcome, doc = :doc, title = :title
        WHERE call = :call AND number = :number""",
    Rated: "UPDATE turns SET helped = :helped WHERE feedback_id = :feedback_id",
    CallEnded: "UPDATE calls SET ended = :at, reason = :reason WHERE id = :call",
}


class CallLog:
    """The log's writer, which runs inside `with`. While the file cannot be written, records wait."""

    def __init__(self, path: Path, retention_days: int = 30) -> None:
        self.path = path
        self.retention_days = retention_days
        self.trouble = ""  # Why the last write failed, if it did.
        self._waiting: deque[Record] = deque()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="call-log", daemon=True)
        create_or_check(path)
        with opened(path) as database:
            self._expire(database)
        self._expired_at = time.time()

    def __enter__(self) -> "CallLog":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()

    def add(self, record: Record) -> None:
        """Queue a record. This never waits and never fails: a full queue drops the record."""
        if len(self._waiting) < MOST_WAITING:
            self._waiting.append(record)

    def has_turn(self, feedback_id: str) -> bool:
        """Whether the turn is in the log, or waiting to be. This reads the file."""
        waiting = self._waiting.copy()
        if any(isinstance(each, Exchanged) and each.feedback_id == feedback_id for each in waiting):
            return True
        with opened(self.path) as database:
            found = database.execute("SELECT 1 FROM turns WHERE feedback_id = ?", (feedback_id,))
            return bool(found.fetchone())

    def _run(self) -> None:
        while not self._stop.wait(_WRITE_EVERY_S):
            self.flush()
        self.flush()

    def flush(self) -> None:
        """Write what is waiting. While the log is entered, only its own thread calls this."""
        batch = self._waiting.copy()
        expiry_due = abs(time.time() - self._expired_at) >= _EXPIRE_EVERY_S
        if not batch and not expiry_due:
            return
        try:
            with opened(self.path) as database:
                if expiry_due:  # First, since it may make the room that the rest needs.
                    self._expire(database)
                    database.commit()
                    self._expired_at = time.time()
                for record in batch:
                    database.execute(_STATEMENTS[type(record)], _fields(record))
        except InputError as error:
            if str(error) != self.trouble:
                log.warning("call_log_failed", extra={"fields": {"cause": str(error)}})
            self.trouble = str(error)
            return
        for _ in batch:
            self._waiting.popleft()
        if self.trouble:
            log.info("call_log_recovered")
        self.trouble = ""

    def _expire(self, database: sqlite3.Connection) -> None:
        oldest = (time.time() - self.retention_days * DAY_S,)
        database.execute(
            "DELETE FROM turns WHERE at < ? OR call IN (SELECT id FROM calls WHERE started < ?)", oldest * 2
        )
        database.execute("DELETE FROM calls WHERE started < ?", oldest)


def _fields(record: Record) -> dict[str, object]:
    fields = asdict(record)
    # A reply can repeat the caller's words.
    return fields | {name: fit_to_store(fields[name]) for name in ("heard", "reply") if name in fields}
