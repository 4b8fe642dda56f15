import sqlite3
import time
from contextlib import closing

import pytest

from tests.calllogs import add_call, column
from voiceapp.calllog import database, writer
from voiceapp.calllog.corrections import correct
from voiceapp.calllog.writer import DAY_S, CallLog
from voiceapp.errors import InputError


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(statement).fetchall()


def test_a_log_is_versioned_private_and_kept_across_restarts(log):
    assert log.path.stat().st_mode & 0o777 == 0o600
    with log:
        add_call(log, "dog park")
    log.path.chmod(0o644)
    CallLog(log.path)
    assert log.path.stat().st_mode & 0o777 == 0o600
    assert execute(log.path, "PRAGMA user_version") == [(2,)]
    assert column(log.path) == ["dog park"]


def test_numbers_reach_the_file_from_neither_question_nor_reply_nor_correction(log):
    add_call(log, "card 4111 1111", reply="I have a lot on card 4111 1111.")
    log.flush()
    correct(log.path, [1], "my card 4111 1111")
    assert column(log.path, "corrected_text") == ["my card [number]"]
    assert b"4111" not in log.path.read_bytes()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 3"), "has format 3"),
        (lambda path: execute(path, "PRAGMA application_id = 0"), "another program's"),
        (lambda path: path.write_text("Dear diary,\n" * 99), "not a call log"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096), "damaged"),
    ],
)
def test_an_unusable_file_is_refused_and_left_alone(log, spoil, words):
    spoil(log.path)
    before = log.path.read_bytes()
    with pytest.raises(InputError, match=words):
        CallLog(log.path)
    assert log.path.read_bytes() == before


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a file"):
        CallLog(tmp_path)


def test_expired_words_leave_the_disk_at_start(log):
    add_call(log, "forgettable", days_ago=8)
    add_call(log, "recent", days_ago=6)
    log.flush()
    correct(log.path, [1], "forgettable too")
    CallLog(log.path, retention_days=7)
    assert column(log.path) == ["recent"]
    assert execute(log.path, "SELECT count(*) FROM calls") == [(1,)]
    assert not any(b"forgettable" in file.read_bytes() for file in log.path.parent.iterdir())


def test_calls_expire_while_running_even_if_none_come(log, monkeypatch):
    add_call(log, "forgettable")
    log.flush()
    later = time.time() + 31 * DAY_S
    monkeypatch.setattr(time, "time", lambda: later)
    log.flush()
    assert b"forgettable" not in log.path.read_bytes()


@pytest.mark.parametrize(("obstacle", "words"), [("lock", "is locked"), ("disk", "disk is full")])
def test_records_wait_out_a_lock_or_a_full_disk(log, monkeypatch, obstacle, words):
    connect = database._connect

    def cramped(path):
        connection = connect(path, wait_s=0)
        if obstacle == "disk":
            connection.execute("PRAGMA max_page_count = 1")
        return connection

    for _ in range(9):
        add_call(log, "long " * 300)
    with monkeypatch.context() as patch, closing(sqlite3.connect(log.path)) as other:
        patch.setattr(database, "_connect", cramped)
        if obstacle == "lock":
            other.execute("BEGIN EXCLUSIVE")
        log.flush()
        log.flush()
    assert words in log.trouble

    log.flush()
    assert (len(column(log.path)), log.trouble) == (9, "")


def test_the_queue_is_bounded(log, monkeypatch):
    monkeypatch.setattr(writer, "MOST_WAITING", 6)
    for heard in "abc":
        add_call(log, heard)
    log.flush()
    assert column(log.path) == ["a", "b"]
