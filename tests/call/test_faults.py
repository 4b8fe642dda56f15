"""An exception in any stage of a turn gets an apology and a next turn."""

import asyncio

import pytest

from tests.call.lines import QUESTION, Line, SilentVoice, frames, transcribing
from tests.sounds import speech
from voiceapp.call.channel import EndOfTurn, Key, Text
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Switchboard
from voiceapp.dialog.prompts import Prompts

PROMPTS = Prompts()


def fail(owner, name, when=lambda *_: True, times=1):
    work, left = getattr(owner, name), [times]

    def failing(*arguments, **options):
        if left[0] and when(*arguments):
            left[0] -= 1
            raise RuntimeError(f"{name} broke")
        return work(*arguments, **options)

    setattr(owner, name, failing)


def call(agent, voice, *turns):
    """Why the call ended, what was said after the greeting, and where the caller was transferred."""

    async def script(line):
        for events in turns:
            await line.turn()
            for event in events:
                yield event
        await line.turn()

    async def transfer(target):
        targets.append(target)
        return True

    line, exchanges, targets = Line(script, push_to_talk=True), [], []
    line.transfer = transfer
    answering = Switchboard(agent, Speaker(voice)).answer(line, "test", exchanges.append)
    reason = asyncio.run(asyncio.wait_for(answering, 60))
    return reason, [exchange.turn.say for exchange in exchanges[1:]], targets


@pytest.mark.parametrize("stage", ["start_recognition", "transcribe", "understand", "react", "synthesize"])
def test_the_caller_is_asked_again_and_then_answered(agent, caplog, stage):
    voice, heard = SilentVoice(), transcribing(agent, lambda _: heard.transcribe())
    heard.transcribe = lambda: QUESTION
    if stage == "synthesize":
        fail(voice, stage, lambda text, _: text not in PROMPTS.greeting)
    else:
        fail(heard, stage)
    spoken = [*frames(speech(QUESTION)), EndOfTurn()]
    reason, said, _ = call(heard, voice, spoken, [Text(QUESTION)])
    assert reason == "hung_up" and said[0] == PROMPTS.fault and "license" in said[-1]
    assert caplog.messages.count("turn_failed") == 1 and f"{stage} broke" in caplog.text


@pytest.mark.parametrize(
    ("operator", "last", "targets"), [("", PROMPTS.fault_end, []), ("100", PROMPTS.fault_transfer, ["100"])]
)
def test_a_service_that_keeps_failing_lets_the_caller_go(agent, operator, last, targets):
    fail(broken := transcribing(agent, operator=operator), "read", times=9)
    outcome = call(broken, SilentVoice(), *[[Text(QUESTION)]] * 5)
    assert outcome[1:] == ([PROMPTS.fault, PROMPTS.fault, last], targets)


def test_a_transfer_goes_ahead_though_its_prompt_cannot_be_said(agent):
    fail(voice := SilentVoice(), "synthesize", lambda text, _: "moment" in text)
    assert call(transcribing(agent, operator="100"), voice, [Key("0")])[2] == ["100"]


def test_a_voice_that_always_fails_ends_the_call_as_an_error(agent):
    fail(voice := SilentVoice(), "synthesize", times=99)
    assert call(transcribing(agent), voice)[0] == "error"
