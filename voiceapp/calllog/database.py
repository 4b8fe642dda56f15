"""The call log's file: its format, and opening it safely.

Only SQLite may open the file. Closing any other handle on it would release this process's POSIX locks.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from voiceapp.errors import InputError

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"VcLg", "big")
_LOCK_WAIT_S = 5.0

# Format 1, from which a new log is migrated too.
# Times are seconds since 1970. There is no write-ahead log, in which deleted words would linger.
_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS calls (
    id TEXT PRIMARY KEY, channel TEXT NOT NULL, started REAL NOT NULL, ended REAL, reason TEXT
);
CREATE TABLE IF NOT EXISTS turns (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    call TEXT NOT NULL, number INTEGER NOT NULL, at REAL NOT NULL,
    status TEXT NOT NULL, heard TEXT NOT NULL, spoken INTEGER NOT NULL, reply TEXT NOT NULL,
    outcome TEXT, doc TEXT, title TEXT,
    corrected_text TEXT, corrected_doc TEXT, corrected_title TEXT,
    UNIQUE (call, number)
);
CREATE INDEX IF NOT EXISTS calls_by_time ON calls (started);
CREATE INDEX IF NOT EXISTS turns_by_time ON turns (at);
CREATE INDEX IF NOT EXISTS corrections ON turns (id) WHERE corrected_text IS NOT NULL;
PRAGMA application_id = {_APPLICATION_ID};
COMMIT;
"""
_MIGRATIONS = {
    2: (
        "ALTER TABLE turns ADD COLUMN kind TEXT",
        "ALTER TABLE turns ADD COLUMN asked_again INTEGER",
        "ALTER TABLE turns ADD COLUMN feedback_id TEXT",
        "ALTER TABLE turns ADD COLUMN helped INTEGER",
        "CREATE UNIQUE INDEX turns_by_feedback_id ON turns (feedback_id) WHERE feedback_id IS NOT NULL",
    ),
}


def create_or_check(path: Path) -> None:
    """Create the log, or check and migrate it, and make it private. Any other file is left untouched."""
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600)
        if not path.is_file():
            raise InputError(f"The call log {path} is not a file. Name a file, such as calls.db.")
        if not path.stat().st_size:
            path.chmod(0o600)
            with _connected(path) as database:
                database.executescript(_SCHEMA)
        with opened(path) as database:
            if database.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise _damaged(path)
            _migrate(database)
        path.chmod(0o600)
    except OSError as error:
        raise InputError(f"Cannot keep a call log in {path}: {error.strerror}. Name another file.") from None


def _migrate(database: sqlite3.Connection) -> None:
    """Bring the log to today's format in one transaction, since workers may start together."""
    for version, statements in _MIGRATIONS.items():
        if _version(database) < version and not database.in_transaction:
            database.execute("BEGIN IMMEDIATE")
        if _version(database) < version:  # Again, now that no other worker can write.
            for statement in statements:
                database.execute(statement)
            database.execute(f"PRAGMA user_version = {version}")


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection whose changes are committed together at the end. Failures become `InputError`."""
    with _connected(path) as database:
        if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise InputError(f"{path} is another program's database, not a call log. Name another file.")
        if (version := _version(database)) > FORMAT_VERSION:
            raise InputError(
                f"The call log {path} has format {version}, and this release reads format {FORMAT_VERSION}. "
                "Upgrade voiceapp, or name another file."
            )
        database.execute("PRAGMA secure_delete = ON")
        with database:
            yield database


def is_database(path: Path) -> bool:
    """Whether the file is an SQLite database, of any program and even if damaged."""
    try:
        if not path.is_file() or path.stat().st_size < 512:  # The smallest page.
            return False
        with closing(_connect(path, wait_s=0)) as database:
            database.execute("PRAGMA user_version")
    except OSError:
        return False
    except sqlite3.Error as error:
        return error.sqlite_errorcode not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN)
    return True


def _connect(path: Path, wait_s: float = _LOCK_WAIT_S) -> sqlite3.Connection:
    # Without the mode, SQLite would create a missing file, readable by all.
    return sqlite3.connect(f"{path.absolute().as_uri()}?mode=rw", wait_s, uri=True)


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(_connect(path)) as database:
            database.row_factory = sqlite3.Row
            yield database
    except sqlite3.Error as error:
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_NOTADB:
                raise InputError(f"{path} is not a call log. Name another file.") from None
            case sqlite3.SQLITE_CORRUPT:
                raise _damaged(path) from None
            case sqlite3.SQLITE_BUSY:
                raise InputError(f"The call log {path} is locked. Close the program that holds it.") from None
        raise InputError(f"Cannot use the call log {path}: {error}. Check the file and its disk.") from None


def _damaged(path: Path) -> InputError:
    return InputError(
        f"The call log {path} is damaged. Restore it from a copy, or move it away to start anew."
    )
