"""Small call logs for tests."""

import time
from secrets import token_hex

from voiceapp.calllog.database import opened
from voiceapp.calllog.records import CallEnded, CallStarted, Exchanged, QuestionOutcome
from voiceapp.calllog.writer import DAY_S


def add_call(log, heard, outcome=QuestionOutcome.NO_MATCH, days_ago=0.0, reply="Sorry."):
    """Queue a call of one question."""
    call, at = token_hex(6), time.time() - days_ago * DAY_S
    log.add(CallStarted(call, "sip", at))
    log.add(Exchanged(call, 1, at, "no_match", heard, True, reply, outcome))
    log.add(CallEnded(call, at, "hung_up"))


def column(path, name="heard"):
    with opened(path) as database:
        return [row[name] for row in database.execute("SELECT * FROM turns ORDER BY id")]
