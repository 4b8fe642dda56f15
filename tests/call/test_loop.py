import asyncio

from tests.call.lines import Line, SilentVoice, frames, run
from tests.sounds import silence, speech
from voiceapp.call.loop import Call


def test_barge_in_stops_the_prompt_and_becomes_the_next_turn(agent):
    async def script(line):
        await line.playing.wait()
        for frame in frames(speech("How much is a dog license?"), silence(1.5)):
            yield frame
            await asyncio.sleep(0)
        await line.turn()

    line, (turn,) = run(agent, script)
    assert line.interruptions == 1
    assert turn.results[0].title == "Dog licenses"


def test_the_next_sentence_is_synthesized_while_one_plays(agent):
    async def script(line):
        await line.playing.wait()
        while len(voice.sentences) < 2:
            await asyncio.sleep(0.01)
        yield silence(0.02)

    voice = SilentVoice()
    run(agent, script, voice)
    assert voice.sentences == ["Hello.", "What would you like to know?"]


def test_a_caller_who_goes_on_before_the_reply_is_heard_as_one_turn(agent):
    async def script(line):
        await line.turn()
        for frame in frames(speech("How much is"), silence(1.2), speech("a dog license?"), silence(1.5)):
            yield frame
        await line.turn()

    _, (turn,) = run(agent, script)
    assert turn.nbest[0].text.lower().startswith("how much")
    assert turn.results[0].title == "Dog licenses"


def test_a_silent_caller_is_reprompted_twice_and_then_the_call_ends(agent):
    async def script(line):
        line.finish_prompts.set()
        while True:
            yield silence(0.5)
            await asyncio.sleep(0.001)

    _, turns = run(agent, script)
    assert [turn.status for turn in turns] == ["no_speech", "no_speech", "goodbye"]


def test_each_reprompt_waits_for_its_own_silence_when_replies_are_not_spoken(agent):
    async def script(line):
        for _ in range(round(agent.config.limits.no_input_s) + 3):
            yield silence(1)
            await asyncio.sleep(0.001)

    exchanges = []
    asyncio.run(Call(agent, Line(script), None, exchanges.append).run())
    assert [each.turn.status for each in exchanges] == ["prompt", "no_speech"]
