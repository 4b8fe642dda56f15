import asyncio
import threading

import pytest

from tests.call.lines import QUESTION, Line, SilentVoice, transcribing, until
from tests.sounds import speech
from voiceapp.call.channel import Hold, Text
from voiceapp.call.config import Limits
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Switchboard
from voiceapp.transports.web.query import QueryChannel


def caller(*events, hang_up=None):
    async def script(line):
        line.finish_prompts.set()
        for event in events:
            yield event
        await (hang_up or asyncio.Event()).wait()

    line = Line(script)
    line.finish_prompts.set()
    return line


def finish(scenario):
    """The scenario's result, once it has left no task behind."""

    async def checked():
        async with asyncio.timeout(60):
            result = await scenario
            await until(lambda: len(asyncio.all_tasks()) == 1)
        return result

    return asyncio.run(checked())


@pytest.mark.parametrize(
    ("limits", "events", "reason"),
    [
        (Limits(idle_s=0.1), [], "idle"),
        (Limits(call_s=0.1), [], "too_long"),
        (Limits(idle_s=0.1, call_s=0.8), [Hold(True)], "too_long"),
    ],
)
def test_a_limit_ends_the_call_with_a_word_of_why(agent, limits, events, reason):
    board, exchanges = Switchboard(transcribing(agent, limits=limits), Speaker(SilentVoice())), []
    assert finish(board.answer(caller(*events), "test", exchanges.append)) == reason
    assert exchanges[-1].turn.say == getattr(agent.config.prompts, reason)
    assert board.lines == {}


def test_a_caller_past_the_limit_is_told_and_the_call_under_way_goes_on(agent):
    async def scenario():
        hang_up = asyncio.Event()
        first = asyncio.create_task(board.answer(caller(hang_up=hang_up), "test"))
        await until(lambda: board.lines)
        second = await board.answer(caller(), "test")
        hang_up.set()
        return await first, second

    voice = SilentVoice()
    board = Switchboard(transcribing(agent, limits=Limits(max_calls=1)), Speaker(voice))
    assert finish(scenario()) == ("hung_up", "busy")
    assert "Please call again in a moment." in voice.sentences


def test_a_failure_in_one_call_is_logged_and_reaches_no_other(agent, caplog):
    def transcribe(_):
        raise FileNotFoundError("the model is gone")

    async def scenario():
        return await asyncio.gather(
            board.answer(QueryChannel(speech(QUESTION)), "test", greet=False),
            board.answer(caller(Text("goodbye")), "test"),
        )

    board = Switchboard(transcribing(agent, transcribe), Speaker(SilentVoice()))
    assert finish(scenario()) == ["error", "goodbye"]
    assert "the model is gone" in caplog.text


def test_closing_lets_a_query_under_way_finish(agent):
    def transcribe(_):
        reached.set()
        go_on.wait(60)
        return QUESTION

    async def scenario():
        query = board.answer(QueryChannel(speech(QUESTION)), "test", exchanges.append, False, False)
        answering = asyncio.create_task(query)
        await until(reached.is_set)
        closing = asyncio.create_task(board.close())
        await until(lambda: board.closing)
        marked = [line.farewell for line in board.lines.values()]
        go_on.set()
        await asyncio.gather(answering, closing)
        return marked

    reached, go_on, exchanges = threading.Event(), threading.Event(), []
    board = Switchboard(transcribing(agent, transcribe), Speaker(SilentVoice()))
    assert finish(scenario()) == [None]
    assert [each.turn.status for each in exchanges] == ["answer"]
