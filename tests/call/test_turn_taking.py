"""How people take turns on the phone: backchannels, pauses, afterthoughts and doubtful words."""

import asyncio

import numpy as np
import pytest

from tests.call.lines import QUESTION, Line, SilentVoice, frames, run, transcribing, until
from tests.sounds import click, hiss, join, silence, sound, speech
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import Utterance
from voiceapp.call.channel import Text
from voiceapp.call.end_of_turn import closing_pause_s
from voiceapp.call.loop import Call
from voiceapp.call.parts import joined


def by_phone(audio, lead_s=0.3):
    return frames(join(silence(lead_s), audio, silence(1.7)).resampled(8000).resampled(16000))


async def reply_begins(line, *events):
    """Hear the last prompt out, take a turn, and hold its reply at the first clause."""
    await line.turn()
    line.finish_prompts.clear()
    for event in events:
        yield event
    await line.playing.wait()


async def settled(line):
    """Wait until whatever the caller said has been dealt with."""
    await until(lambda: not line.call._input.endpointer.in_speech)


def over_an_answer(agent, audio, lead_s=0.3):
    async def script(line):
        async for event in reply_begins(line, Text(QUESTION)):
            yield event
        for frame in by_phone(audio, lead_s):
            yield frame
        await settled(line)
        await line.turn()

    voice = SilentVoice()
    return *run(agent, script, voice), voice


def is_played_whole(answer, line, voice):
    clauses = list(dict.fromkeys(voice.sentences))
    all_played = len(line.played) - line.interruptions == len(clauses)
    return all_played and " ".join(clauses).replace(",", "").endswith(answer.say.replace(",", ""))


@pytest.mark.parametrize(
    ("words", "voice"), [("Okay.", "john"), ("Yeah.", "piper"), ("I see.", "piper"), ("Uh huh.", "john")]
)
def test_a_backchannel_neither_stops_an_answer_nor_loses_any_of_it(agent, words, voice):
    line, (answer,), spoken = over_an_answer(agent, speech(words, voice))
    assert line.interruptions == 0
    assert is_played_whole(answer, line, spoken)


def test_a_long_backchannel_only_pauses_the_answer(agent):
    words = "Oh okay, yeah, I see."
    line, (answer,), spoken = over_an_answer(transcribing(agent, lambda _: words), speech(words))
    assert line.interruptions == 1
    assert is_played_whole(answer, line, spoken)


def test_a_click_does_not_stop_an_answer(agent):
    line, turns, _ = over_an_answer(agent, click())
    assert (line.interruptions, len(turns)) == (0, 1)


@pytest.mark.parametrize(("voice", "lead_s"), [("john", 0.3), ("john", 0.316), ("piper", 0.308)])
def test_stop_over_an_answer_is_heard(agent, voice, lead_s):
    line, (_, stopped), _ = over_an_answer(agent, speech("Stop.", voice), lead_s)
    assert (line.interruptions, stopped.say) == (1, agent.config.prompts.stopped)


def test_a_question_stops_an_answer_before_it_is_over(agent):
    async def script(line):
        async for event in reply_begins(line, Text(QUESTION)):
            yield event
        yield sound(speech("When does the library open?").samples[:14400])
        await until(lambda: line.interruptions)

    assert run(transcribing(agent), script)[0].interruptions == 1


@pytest.mark.parametrize(("words", "lead_s"), [("Yes.", 0.3), ("Yes.", 0.316), ("Okay.", 0.3)])
def test_over_a_question_yes_and_okay_are_its_answer(agent, words, lead_s):
    async def script(line):
        async for event in reply_begins(line, Text("I am so frustrated with you")):
            yield event
        for frame in by_phone(speech(words), lead_s):
            yield frame
        await until(lambda: line.interruptions)
        await settled(line)

    with_operator = transcribing(agent, operator="100")
    del with_operator.start_recognition
    with_operator.recognizer = agent.recognizer
    _, (offer, reply) = run(with_operator, script)
    assert (offer.status, reply.status) == ("clarify", "transfer")


def goes_on(agent, first, second, after_s=0.3):
    """The turns of a caller who says `second` once the reply to `first` has begun."""

    async def script(line):
        async for event in reply_begins(line, *by_phone(speech(QUESTION))):
            yield event
        heard[0] = second
        for frame in by_phone(speech(QUESTION), after_s):
            yield frame
        await settled(line)

    heard = [first]
    return run(transcribing(agent, lambda _: heard[0]), script)[1]


@pytest.mark.parametrize(
    ("first", "second", "title"),
    [
        ("How much is a permit", "For a fence", "Fence permits"),
        ("I need a burn permit", "I mean a fence permit", "Fence permits"),
        ("I have a zebra", "And a dog that needs a license", "Dog licenses"),
    ],
)
def test_going_on_after_the_reply_has_begun_makes_one_request(agent, first, second, title):
    _, turn = goes_on(agent, first, second)
    assert turn.nbest[0].text.lower() == f"{first} {second}".lower()
    assert turn.results[0].title == title
    assert turn.say == agent.read(agent.greet()[0], turn.nbest[0].text)[1].say


@pytest.mark.parametrize(
    ("second", "after_s"), [("Repeat that", 0.3), ("When does the library open?", 0.3), ("Potholes", 2)]
)
def test_a_command_a_whole_question_or_later_words_stand_alone(agent, second, after_s):
    assert goes_on(agent, QUESTION, second, after_s)[1].nbest[0].text == second


def test_a_late_thank_you_does_not_cost_the_answer(agent):
    assert [turn.status for turn in goes_on(agent, QUESTION, "Thank you")] == ["answer"]


def test_each_part_of_a_long_request_is_recognised_once(agent):
    def transcribe(utterance):
        heard.append(utterance.audio.duration_s)
        return "We just got a puppy" if len(heard) == 1 else "How much is a license?"

    async def script(line):
        await line.turn()
        for frame in frames(story, silence(0.3)):
            yield frame
        await until(lambda: heard)
        for frame in frames(speech(QUESTION), silence(1.7)):
            yield frame
        await line.turn()

    story, heard = join(speech(QUESTION), speech(QUESTION)), []
    _, (turn,) = run(transcribing(agent, transcribe), script)
    assert turn.nbest[0].text == "We just got a puppy how much is a license?"
    assert heard[1] < story.duration_s


def test_joining_parts_keeps_rivals_and_confidence_and_leaves_out_noise():
    first = [Hypothesis("I lost my card", 0.7), Hypothesis("I lost my cart", 0.25)]
    nbest = joined([first, [Hypothesis("Bye", 0.1)], [Hypothesis("At the ATM", 0.6)]])
    assert [each.text for each in nbest] == ["I lost my card at the ATM", "I lost my cart at the ATM"]
    assert sum(each.confidence for each in nbest) == pytest.approx(0.95)


@pytest.mark.parametrize(
    ("words", "words_per_s", "pause_s"),
    [
        ("How much is a dog license?", 2, 0.45),
        ("Yes", 2, 1.2),
        ("Dog licenses", 2, 0.45),
        ("Okay, say that again", 2, 0.45),
        ("I need to get a dog license", 4, 0.45),
        ("We just got a puppy and I need to get a dog license", 4, 0.62),
        ("How much do I have to pay to get a dog license?", 4, 0.45),
        ("Hi, I'm calling about a dog license", 4, 0.45),
        ("Hi, I'm calling about a dog license", 2, 1.5),
        ("Hi, I'm calling about a dog license please", 2, 0.45),
        ("Hi, I was wondering", 4, 1.5),
        ("Hello", 2, 1.5),
    ],
)
def test_the_closing_pause_follows_the_words_and_their_pace(agent, words, words_per_s, pause_s):
    utterance = Utterance(silence(1), (True,) * round(len(words.split()) / words_per_s / 0.032))
    assert closing_pause_s(utterance, agent.read(agent.greet()[0], words)[1], 0) == pause_s


def test_hold_on_gets_a_long_wait_a_gentle_reminder_and_keeps_the_subject(agent):
    async def script(line):
        await line.turn()
        yield Text(QUESTION)
        await line.turn()
        for frame in by_phone(speech("Hold on, let me find a pen.")):
            yield frame
        await line.turn()
        yield silence(agent.config.limits.wait_s - 1)
        assert len(exchanges) == 3
        yield silence(1.5)
        await line.turn()
        yield Text("Say that again")

    exchanges, prompts = [], agent.config.prompts
    line = Line(script)
    asyncio.run(asyncio.wait_for(Call(agent, line, None, exchanges.append).run(), 60))
    _, answer, *rest = (each.turn.say for each in exchanges)
    assert rest == [prompts.wait, prompts.still_waiting, answer]


def test_pace_and_volume_reach_the_line_and_last_for_the_call(agent):
    class HissingVoice(SilentVoice):
        def synthesize(self, text, speed=1.0):
            super().synthesize(text, speed)
            return hiss(0.5)

    async def script(line):
        await line.turn()
        for words in (QUESTION, "Slower", "Louder", "When is story time?", "Faster", "Faster"):
            yield Text(words)
            await line.turn()
            heard.append((voice.speeds[-1], line.played[-1].samples.std() / hiss(0.5).samples.std()))

    voice, heard = HissingVoice(), []
    _, turns = run(agent, script, voice)
    slow = 1 / 1.2
    wanted = [(1, 1), (slow, 1), (slow, 1.8), (slow, 1.8), (1, 1.8), (1.2, 1.8)]
    np.testing.assert_allclose(heard, wanted, rtol=0.02)
    assert turns[0].say == turns[1].say == turns[2].say


def hears(agent, *nbest):
    """The turn for this n-best list on a live call, after one answer."""

    async def script(line):
        await line.turn()
        yield Text("When is story time?")
        await line.turn()
        for frame in by_phone(speech(QUESTION)):
            yield frame
        await line.turn()

    def start_recognition(state, grammars):
        recognition = agent.start_recognition(state, grammars)
        recognition.recognise = lambda _: [Hypothesis(*each) for each in nbest]
        return recognition

    mishearing = transcribing(agent)
    mishearing.start_recognition = start_recognition
    return run(mishearing, script)[1][1]


def test_a_doubtful_no_does_not_end_the_call(agent):
    turn = hears(agent, ("No", 0.45), ("New loan", 0.3))
    assert turn.say == agent.config.prompts.confirm_goodbye


def test_a_runner_up_that_finds_a_document_is_used_or_asked_about(agent):
    turn = hears(agent, ("Bird hermit", 0.6), ("Burn permit", 0.35))
    assert turn.status in ("answer", "clarify")
    assert "burn" in turn.say.lower()


@pytest.mark.parametrize(
    ("nbest", "title"),
    [
        ([("I need a burn permit, I mean a fence permit", 1.0)], "Fence permits"),
        ([("I've moved recently and I just wanted to get a library card", 1.0)], "Library cards"),
        ([("Check dog license cost", 0.5), ("Chip dog license cost", 0.45)], "Dog licenses"),
    ],
    ids=["a correction", "the and of a story", "doubt about a word that does not matter"],
)
def test_a_request_is_answered_despite(agent, nbest, title):
    turn = hears(agent, *nbest)
    assert (turn.status, turn.results[0].title) == ("answer", title)
