import ctypes.util
import json
import subprocess

import pytest

from tests.commands import PROGRAM, answer_id, voiceapp
from tests.pulse import TIMEOUT_S, pulse_audio
from tests.sounds import speech
from voiceapp.audio.files import write_wav


def test_a_question_into_the_microphone_is_answered_from_the_speaker(sample_index, agent, tmp_path):
    question, goodbye = speech("When is the library open on Saturday?"), speech("Goodbye.")
    agent.warm_up()  # So that the program has no model to download while the test waits.
    command = [PROGRAM, "talk", sample_index, "--json"]
    with (
        pulse_audio() as pulse,
        pulse.record() as recording,
        subprocess.Popen(command, env=pulse.env, stdout=subprocess.PIPE, text=True) as program,
    ):
        try:
            recording.wait_for_speech()  # The greeting.
            pulse.say(question)
            reply = recording.wait_for_speech()
            pulse.say(goodbye)
            output, _ = program.communicate(timeout=TIMEOUT_S)
        finally:
            program.kill()

    assert program.returncode == 0
    turns = [json.loads(line) for line in output.splitlines()]
    assert "library/library-hours.md" in map(answer_id, turns)
    assert turns[-1]["say"].endswith("Goodbye.")
    write_wav(tmp_path / "reply.wav", reply)
    (transcript,) = voiceapp("replay", sample_index, tmp_path / "reply.wav", "--grammar=off", "--json").turns
    heard = transcript["nbest"][0]["text"].lower()
    assert "friday and saturday" in heard
    assert "library is open" in heard


def test_without_a_microphone_talk_suggests_typing(no_devices):
    if not ctypes.util.find_library("portaudio"):
        pytest.skip("needs the system package libportaudio2")
    outcome = voiceapp("talk", env=no_devices, status=1)
    assert "No microphone was found" in outcome.stderr
    assert "voiceapp ask" in outcome.stderr


def test_without_portaudio_talk_names_the_package(no_portaudio):
    assert "apt install libportaudio2" in voiceapp("talk", env=no_portaudio, status=1).stderr


def test_an_unknown_microphone_points_to_the_list_of_devices():
    with pulse_audio() as pulse:
        refusal = voiceapp("talk", "--input-device", "studio", env=pulse.env, status=2)
        listing = voiceapp("talk", "--list-devices", env=pulse.env)
    assert "--list-devices" in refusal.stderr
    assert "default microphone, default speaker" in listing.stdout
