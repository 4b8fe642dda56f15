import pytest

from tests.calllogs import column
from tests.web import ANSWER_ID, QUESTION
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Line
from voiceapp.call.turn import Option, Turn
from voiceapp.calllog.writer import CallLog
from voiceapp.dialog.states import ReplyKind
from voiceapp.server.call_logger import CallLogger

BROAD, UNKNOWN = "Tell me about the airport.", "Who painted the Mona Lisa?"
LACKING = "Is there a restroom on the airport bus?"


def logged(folder, turns):
    line = Line("sip")
    with CallLog(folder / "calls.db") as log:
        logger = CallLogger(log)
        for turn in turns:
            logger.exchanged(line, Exchange(turn))
        logger.ended(line, "hung_up")
    return list(zip(column(log.path, "outcome"), column(log.path, "doc"), strict=True))


@pytest.mark.parametrize(
    ("said", "outcomes"),
    [
        ([QUESTION, "repeat"], [("answered", ANSWER_ID), (None, ANSWER_ID)]),
        ([QUESTION, "none of those"], [("declined", None), (None, None)]),
        ([BROAD, "goodbye"], [("offered", None), (None, None)]),
        ([BROAD, "repeat"], [("offered", None), (None, None)]),
        ([BROAD, "none of those"], [("declined", None), (None, None)]),
        ([BROAD, "airport parking"], [(each, "transport/airport-parking.md") for each in ("answered", None)]),
        ([LACKING, "yes"], [("no_match", None), (None, "transport/airport-bus.md")]),
        ([BROAD, "both"], [(each, "transport/airport-bus.md") for each in ("answered", None)]),
        ([BROAD, "hold on", "who are you"], [("offered", None), (None, None), (None, None)]),
        ([BROAD, "my house is on fire"], [("offered", None), (None, None)]),
        ([QUESTION, "what's the address?"], [("answered", ANSWER_ID), (None, None)]),
        ([UNKNOWN] * 4, [("no_match", None)] * 4),
    ],
)
def test_a_question_has_the_outcome_that_the_call_showed(agent, tmp_path, said, outcomes):
    state, turns = agent.greet()[0], []
    for text in said:
        state, turn = agent.read(state, text)
        turns.append(turn)
    assert logged(tmp_path, turns) == outcomes


def test_a_wanted_transfer_is_no_miss_but_a_last_resort_is_even_in_the_same_words(tmp_path):
    heard = (Hypothesis("words", 1.0),)
    turns = [
        Turn("clarify", heard, ("bill",), (), (Option("billing"),), "Shall I?"),
        Turn("transfer", heard, (), (), (), "Hold on.", kind=ReplyKind.TRANSFER),
        Turn("transfer", heard, ("zoo",), (), (), "Hold on.", kind=ReplyKind.NOT_COVERED),
    ]
    assert [outcome for outcome, _ in logged(tmp_path, turns)] == ["transferred", None, "no_match"]
