import asyncio

import pytest

from tests.call.lines import QUESTION, Line, SilentVoice, frames, run, transcribing, until
from tests.sounds import join, silence, speech
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import Utterance, find_speech
from voiceapp.call.channel import EndOfTurn, Hold, Key, Text
from voiceapp.call.end_of_turn import closing_pause_s
from voiceapp.call.loop import Call
from voiceapp.call.speaker import Speaker
from voiceapp.call.turn import Turn
from voiceapp.dialog.states import Farewell

FLUENT = Utterance(silence(1), (True,) * 30)


def statuses(turns):
    return [turn.status for turn in turns]


def test_a_prompt_goes_on_from_the_cut_clause_if_the_interruption_holds_no_words(agent):
    class Halting(Line):
        async def play(self, audio):
            if self.played:
                await super().play(audio)
            else:
                self.played.append(audio)

    async def script(line):
        await line.playing.wait()
        for frame in frames(speech("Ah well."), silence(1.5)):
            yield frame
        await until(lambda: line.interruptions)
        await line.turn()

    line, exchanges = Halting(script), []
    call = Call(transcribing(agent, lambda _: None), line, Speaker(SilentVoice()), exchanges.append)
    asyncio.run(asyncio.wait_for(call.run(), 60))
    first, cut, again = line.played
    assert again is cut is not first
    assert [exchange.is_greeting for exchange in exchanges] == [True]


def test_speech_without_a_hypothesis_can_be_the_last_miss(agent):
    async def script(line):
        for _ in range(3):
            await line.turn()
            for frame in frames(speech("Ah well."), silence(1.5)):
                yield frame
        await line.turn()

    _, turns = run(transcribing(agent, lambda _: None), script)
    assert statuses(turns) == ["no_match", "no_match", "goodbye"]


def test_a_miss_that_would_end_the_call_waits_for_the_long_pause():
    turn = Turn("transfer", (Hypothesis("how much", 1.0),), (), (), (), "I'll put you through.")
    assert (closing_pause_s(FLUENT, turn, 0), closing_pause_s(FLUENT, turn, 1)) == (0.45, 1.2)


def test_work_begun_in_a_pause_is_dropped_when_speech_resumes(agent):
    def transcribe(utterance):
        heard.append(utterance)
        return QUESTION if utterance.speech_end_s > word.duration_s + 1 else "goodbye"

    async def script(line):
        await line.turn()
        for frame in frames(word, silence(0.36)):
            yield frame
        await until(lambda: heard)
        for frame in frames(speech(QUESTION), silence(1.5)):
            yield frame
        await line.turn()

    word, heard = speech("Goodbye."), []
    _, turns = run(transcribing(agent, transcribe), script)
    assert statuses(turns) == ["answer"]


@pytest.mark.parametrize(("event", "status"), [(Key("9"), "clarify"), (Text(QUESTION), "answer")])
def test_a_key_or_text_takes_the_place_of_speech_under_way(agent, event, status):
    async def script(line):
        await line.turn()
        for frame in frames(speech("Goodbye."), silence(0.36)):
            yield frame
        yield event
        await line.turn()

    _, turns = run(transcribing(agent, lambda _: "goodbye"), script)
    assert statuses(turns) == [status]


def overlong():
    question = speech(QUESTION)
    return join(*[question] * (int(31 / question.duration_s) + 1))


def test_the_start_of_an_overlong_utterance_is_what_counts(agent):
    async def script(line):
        await line.turn()
        for frame in frames(overlong(), silence(1.5)):
            yield frame
        await line.turn()

    _, turns = run(transcribing(agent, lambda said: QUESTION if said.audio.duration_s > 27 else None), script)
    assert statuses(turns) == ["answer"]


def test_the_turn_after_an_overlong_one_may_come_at_another_rate(agent):
    async def script(line):
        for recording in (overlong(), speech(QUESTION).resampled(8000)):
            await line.turn()
            yield recording
            yield EndOfTurn()
        await line.turn()

    _, turns = run(transcribing(agent), script, push_to_talk=True)
    assert statuses(turns) == ["answer", "answer"]


def test_a_second_release_does_not_lose_the_question(agent):
    async def script(line):
        await line.turn()
        for event in (speech(QUESTION), EndOfTurn(), EndOfTurn()):
            yield event
        await line.turn()

    _, turns = run(transcribing(agent), script, push_to_talk=True)
    assert statuses(turns) == ["answer"]


def test_hold_stops_the_prompt_until_the_caller_is_back_and_nothing_is_heard_meanwhile(agent):
    async def script(line):
        await line.playing.wait()
        yield Hold(True)
        await until(lambda: line.interruptions)
        yield join(speech(QUESTION), silence(10))
        await asyncio.sleep(0.05)
        assert len(line.played) == 1
        yield Hold(False)
        await line.turn()

    line, turns = run(transcribing(agent), script)
    assert turns == []
    assert line.played[1] is line.played[0]


def test_a_caller_taken_off_hold_during_a_failed_transfer_is_heard_again(agent):
    async def script(line):
        await line.turn()
        for event in (Hold(True), Key("0"), Hold(False)):
            yield event
        await line.turn()
        for frame in frames(speech(QUESTION), silence(1.5)):
            yield frame
        await line.turn()

    _, turns = run(transcribing(agent, operator="100"), script)
    assert statuses(turns) == ["transfer", "prompt", "answer"]
    assert turns[1].say == agent.config.prompts.transfer_failed


def test_a_call_told_to_end_during_a_transfer_ends_if_that_fails(agent):
    async def script(line):
        yield Key("0")
        line.call.end(Farewell.TOO_LONG)
        line.finish_prompts.set()
        await asyncio.Event().wait()

    _, turns = run(transcribing(agent, operator="100"), script)
    assert statuses(turns) == ["transfer", "goodbye"]
    assert turns[1].say == agent.config.prompts.too_long


@pytest.mark.parametrize("greet", [True, False])
def test_a_call_can_be_ended_before_it_runs(agent, greet):
    async def script(line):
        await asyncio.Event().wait()
        yield

    exchanges = []
    call = Call(agent, Line(script), None, exchanges.append, greet)
    call.end(Farewell.SHUTDOWN)
    asyncio.run(asyncio.wait_for(call.run(), 60))
    assert [each.turn.say for each in exchanges] == ([agent.config.prompts.shutdown] if greet else [])


@pytest.mark.parametrize(
    ("best", "runner_up", "status", "pause_s"),
    [
        ("How much is this", "Thank you very much", "no_match", 1.2),
        ("Thank you very much", "How much is the", "prompt", 1.2),
        ("Thank you very much", "Thank you so much", "prompt", 0.45),
        ("How much is a dog license", "Goodbye", "answer", 0.45),
        ("Could by", "Goodbye", "prompt", 0.45),  # A doubtful goodbye is asked about.
    ],
)
def test_a_command_among_the_hypotheses_does_not_cut_a_question_off(agent, best, runner_up, status, pause_s):
    state = agent.greet()[0]
    recognition = agent.start_recognition(state)
    recognition.recognise = lambda _: [Hypothesis(best, 0.55), Hypothesis(runner_up, 0.45)]
    _, turn = agent.hear(state, find_speech(speech("Hello.")), recognition)
    assert (turn.status, closing_pause_s(FLUENT, turn, 0)) == (status, pause_s)


def test_dangling_words_wait_for_the_long_pause_even_if_the_reply_is_a_prompt():
    turn = Turn("prompt", (Hypothesis("get me someone about the", 1.0),), ("someone",), (), (), "Sorry.")
    assert closing_pause_s(FLUENT, turn, 0) == 1.2
