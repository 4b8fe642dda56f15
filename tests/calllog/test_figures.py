import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.calllogs import column
from tests.web import ANSWER_ID, QUESTION
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Line
from voiceapp.calllog import figures, reports
from voiceapp.calllog.database import FORMAT_VERSION, create_or_check
from voiceapp.calllog.records import Rated
from voiceapp.calllog.repeats import mark_repeats
from voiceapp.models.text import SentenceEncoder
from voiceapp.server.call_logger import CallLogger

BROAD, UNKNOWN = "Tell me about the airport.", "Who painted the Mona Lisa?"
FEE = "How much is a dog license?"


@pytest.fixture(scope="module")
def encode():
    return SentenceEncoder().encode


def call(agent, log, *said):
    """Log a typed call. True or False among `said` is feedback on the reply before it."""
    logger, line, state = CallLogger(log), Line("websocket"), agent.greet()[0]
    for number, each in enumerate(said):
        if isinstance(each, bool):
            log.add(Rated(f"{line.id}{number - 1}", each))
        else:
            state, turn = agent.read(state, each)
            logger.exchanged(line, Exchange(replace(turn, feedback_id=f"{line.id}{number}")))
    log.flush()


@pytest.mark.parametrize(
    ("said", "results"),
    [
        ([QUESTION, "repeat"], ["answered"]),
        ([QUESTION, False], ["turned_down"]),
        ([QUESTION, "none of those"], ["turned_down"]),
        ([BROAD], ["doubt"]),
        ([BROAD, "airport parking", False], ["turned_down"]),
        (["Is there a restroom on the airport bus?"], ["doubt"]),
        ([UNKNOWN, False], ["not_covered"]),
        ([FEE, "repeat", "What does it cost to license my dog?"], ["asked_again", "answered"]),
        ([FEE, True, "What does it cost to license my dog?"], ["answered", "answered"]),
        ([FEE, "When is the pool open?", False], ["answered", "turned_down"]),
        (["When is the pool open on Monday?", "When is the pool open on Sunday?"], ["answered"] * 2),
    ],
)
def test_a_question_counts_as_answered_only_if_the_caller_gave_no_sign_against(
    agent, log, encode, said, results
):
    call(agent, log, *said)
    assert mark_repeats(log.path, 0, encode)
    (logged,) = reports.calls(log.path, 0, float("inf"))["calls"]
    assert [turn["result"] for turn in logged["turns"] if turn["outcome"]] == results
    assert sum(count for *_, count in figures.outcomes(log.path, 0)["results"]) == len(results)


def test_topics_feedback_and_the_unanswered_agree(agent, log, encode):
    for said in ([QUESTION, True], [QUESTION, False], [QUESTION], [UNKNOWN], ["who painted mona lisa"]):
        call(agent, log, *said)
    topics = figures.topics(log.path, 0, encode)["topics"]
    assert [(each["doc"], each["asked"], each["answered"]) for each in topics] == [
        (ANSWER_ID, 3, 2),
        (None, 2, 0),
    ]
    assert figures.outcomes(log.path, 0)["feedback"] == {"helped": 1, "not_helped": 1}
    assert [each["result"] for each in reports.unanswered(log.path, 0)] == [
        *["not_covered"] * 2,
        "turned_down",
    ]


def test_a_log_of_format_1_is_migrated_whole_by_workers_that_start_together(tmp_path):
    with ZipFile(Path(__file__).parents[1] / "compatibility/5bee234.zip") as archive:
        path = Path(archive.extract("calls.db", tmp_path))

    def read():
        with closing(sqlite3.connect(path)) as database:
            queries = ("PRAGMA user_version", "SELECT * FROM calls", "SELECT * FROM turns")
            return [database.execute(each).fetchall() for each in queries]

    version, calls, turns = read()
    assert version == [(1,)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(create_or_check, [path] * 4))
    assert read() == [[(FORMAT_VERSION,)], calls, [turn + (None,) * 4 for turn in turns]]
    assert column(path, "helped") == [None, None]
    assert {result for _, result, _ in figures.outcomes(path, 0)["results"]} == {"answered", "not_covered"}
