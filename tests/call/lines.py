"""A scripted line, a silent voice and a stand-in for recognition, for tests of the loop."""

import asyncio
from copy import copy
from dataclasses import replace
from types import SimpleNamespace

from tests.sounds import join, silence, sound
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent
from voiceapp.call.channel import Channel
from voiceapp.call.loop import Call
from voiceapp.call.speaker import Speaker

QUESTION = "How much is a dog license?"


class SilentVoice:
    def __init__(self):
        self.sentences = []
        self.speeds = []

    def synthesize(self, text, speed=1.0):
        self.sentences.append(text)
        self.speeds.append(speed)
        return silence(0.1)


class Line(Channel):
    """A hands-free channel. A prompt lasts until `finish_prompts` is set."""

    def __init__(self, script, push_to_talk=False):
        self.script = script
        self.push_to_talk = push_to_talk
        self.played = []
        self.finish_prompts = asyncio.Event()
        self.playing = asyncio.Event()
        self.callers_turn = asyncio.Event()
        self.interruptions = 0

    def events(self):
        return self.script(self)

    async def play(self, audio):
        self.played.append(audio)
        self.playing.set()
        try:
            await self.finish_prompts.wait()
        except asyncio.CancelledError:
            self.interruptions += 1
            raise
        finally:
            self.playing.clear()

    def prompt_done(self):
        self.callers_turn.set()

    async def turn(self):
        self.finish_prompts.set()
        await self.callers_turn.wait()
        self.callers_turn.clear()


def frames(*parts):
    samples = join(*parts).samples
    return [sound(samples[start : start + 320]) for start in range(0, len(samples), 320)]


def run(agent, script, voice=None, push_to_talk=False):
    """The line, and the turns after the greeting."""
    line, exchanges = Line(script, push_to_talk), []
    line.call = Call(agent, line, Speaker(voice or SilentVoice()), exchanges.append)
    asyncio.run(asyncio.wait_for(line.call.run(), 60))
    return line, [exchange.turn for exchange in exchanges if not exchange.is_greeting]


def transcribing(agent, transcribe=lambda _: QUESTION, **settings):
    """An agent that hears what `transcribe` makes of an utterance. None stands for no hypothesis."""

    def start_recognition(state, grammars=None):
        recognition = Agent.start_recognition(changed, state, grammars)
        recognition.recognise = lambda said: [Hypothesis(text, 1.0)] if (text := transcribe(said)) else []
        return recognition

    changed = copy(agent)
    changed.config = replace(agent.config, **settings)
    changed = changed.with_index(agent.collection.index)
    changed.recognizer, changed.start_recognition = SimpleNamespace(streams=False), start_recognition
    return changed


async def until(condition):
    while not condition():
        await asyncio.sleep(0.005)
