import asyncio
import errno
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tests.call.lines import QUESTION, SilentVoice
from voiceapp.answers.answer import Answer, Part
from voiceapp.audio.pcm import Audio
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Switchboard
from voiceapp.dialog.states import Dictation
from voiceapp.server import idle
from voiceapp.tts.cache import SpeechCache
from voiceapp.tts.delivery import Delivery
from voiceapp.understanding.acts import Question

TONE = Audio(np.sin(np.arange(1000, dtype=np.float32)) * 0.8, 22050)


def speaker_on(folder, agent):
    voice = SilentVoice()
    return voice, Speaker(voice, agent.config.prompts.all(), cache=SpeechCache(folder, "silent"))


def synthesized(folder, agent, turn):
    """What a newly started process has to synthesize to say a turn."""
    voice, speaker = speaker_on(folder, agent)

    async def say():
        playback = await speaker.prepare(*agent.pronounced(turn), turn.delivery)
        await speaker.say(playback, SimpleNamespace(play=lambda _: asyncio.sleep(0)))

    asyncio.run(say())
    return " ".join(voice.sentences)


def ask(agent, question):
    return agent.read(agent.greet()[0], question)[1]


def test_speech_is_kept_by_voice_speed_and_spoken_form(tmp_path):
    SpeechCache(tmp_path, "a").put("It is $15.", 1, TONE)
    kept = SpeechCache(tmp_path, "a").get("It is fifteen dollars.", 1.0)
    assert (kept.sample_rate_hz, kept.samples.dtype) == (22050, np.float32)
    assert np.allclose(kept.samples, TONE.samples, atol=1e-4)
    for voice, text, speed in [("b", "It is $15.", 1), ("a", "It is $50.", 1), ("a", "It is $15.", 1.2)]:
        assert SpeechCache(tmp_path, voice).get(text, speed) is None


@pytest.mark.parametrize("size", [0, 5, 8, 501, 3000])
def test_a_damaged_file_is_a_miss(tmp_path, size):
    (cache := SpeechCache(tmp_path, "a")).put("Hello.", 1, TONE)
    os.truncate(next(tmp_path.iterdir()), size)
    assert cache.get("Hello.", 1) is None


def test_what_was_used_longest_ago_makes_room(tmp_path):
    cache = SpeechCache(tmp_path, "a", budget_bytes=40_000)
    for number in range(60):
        cache.put(f"Line {number}.", 1, TONE)
        assert sum(each.stat().st_size for each in tmp_path.iterdir()) <= 40_000
        for each in tmp_path.iterdir():  # A file system's clock is coarse.
            os.utime(each, (0, each.stat().st_mtime - 1))
        assert cache.get("Line 0.", 1)
    assert cache.get("Line 59.", 1)
    assert not cache.get("Line 1.", 1)


def test_workers_share_a_folder(tmp_path, caplog):
    def work(_):
        cache = SpeechCache(tmp_path, "a", budget_bytes=40_000)
        for number in range(40):
            cache.put(f"Line {number}.", 1, TONE)
            kept = cache.get(f"Line {number}.", 1)
            assert kept is None or np.allclose(kept.samples, TONE.samples, atol=1e-4)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert 0 < sum(each.stat().st_size for each in tmp_path.iterdir()) <= 50_000
    assert not caplog.records


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_costs_one_warning_and_no_speech(tmp_path, agent, monkeypatch, caplog, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    synthesized(tmp_path, agent, agent.greet()[1])
    monkeypatch.setattr(Path, "write_bytes", fail)
    monkeypatch.setattr(os, "utime", fail)
    assert not synthesized(tmp_path, agent, agent.greet()[1])
    assert "license" in synthesized(tmp_path, agent, ask(agent, QUESTION))
    assert caplog.text.count("Cannot keep speech") == 1


def test_an_answer_is_synthesized_once_at_each_pace(tmp_path, agent):
    turn = ask(agent, QUESTION)
    assert "license" in synthesized(tmp_path, agent, turn)
    assert not synthesized(tmp_path, agent, turn)
    assert not synthesized(tmp_path, agent, replace(turn, delivery=Delivery(volume=1)))
    assert "license" in synthesized(tmp_path, agent, replace(turn, delivery=Delivery(pace=-1)))


def test_a_callers_words_are_never_kept(tmp_path, agent):
    opening, prompts = agent.greet()[0], agent.config.prompts
    answered, answer = agent.read(opening, QUESTION)
    found = agent.collection.answers(Question.about(QUESTION))
    echo = Part("On Zebulon day it is open.", ("It is open.",))
    turns = [
        agent.react(opening, replace(found, answer=None, instead=Question.about("Zebulon")))[1],
        agent.react(answered, Dictation("Zebulon."))[1],
        agent.react(opening, Answer(found.answer.source, (echo,)))[1],
        replace(answer, say=f"{answer.say} {prompts.not_mentioned.format(thing='Zebulon', name='dogs')}"),
    ]
    for turn in turns:
        assert "Zebulon" in synthesized(tmp_path, agent, turn)
        files = set(tmp_path.iterdir())
        assert "Zebulon" in synthesized(tmp_path, agent, turn)
        assert set(tmp_path.iterdir()) == files
    voice, speaker = speaker_on(tmp_path, agent)
    for clause in (clause for turn in turns for clause in speaker.clauses_of(*agent.pronounced(turn))):
        speaker.keep(clause)
        assert "Zebulon" not in clause.text or not SpeechCache(tmp_path, "silent").get(clause.text, 1)
    assert "Zebulon" not in " ".join(voice.sentences)


def test_prompts_and_common_answers_are_made_only_while_nobody_calls(tmp_path, agent, monkeypatch):
    monkeypatch.setattr(idle, "_QUIET_S", 0.01)
    monkeypatch.setattr(idle, "times_asked", lambda _: Counter({QUESTION: 2}))
    voice, speaker = speaker_on(tmp_path, agent)
    board = Switchboard(agent, speaker)

    async def fill():
        board.lines["one"] = SimpleNamespace(call=SimpleNamespace(begun=True))
        filling = asyncio.create_task(idle.fill_speech_cache(board, tmp_path / "calls.db"))
        await asyncio.sleep(0.1)
        assert not voice.sentences
        board.lines.clear()
        await filling

    asyncio.run(fill())
    assert "Sorry, I have nothing on that." in voice.sentences
    assert not synthesized(tmp_path, agent, ask(agent, QUESTION))
    assert not synthesized(tmp_path, agent, ask(agent, "goodbye"))
