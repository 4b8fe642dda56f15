import json
import subprocess

import pytest

from tests.commands import PROGRAM, answer_id, voiceapp
from tests.pulse import TIMEOUT_S, pulse_audio
from tests.serving import free_port, serving
from tests.sounds import speech
from tests.web import ANSWER_ID, QUESTION, TOKEN
from voiceapp.audio.files import read_audio, write_wav
from voiceapp.transports.web.client import Address

ENV = {"VOICEAPP_TOKEN": TOKEN}


@pytest.fixture
def record(tmp_path):
    def record(text):
        write_wav(path := tmp_path / f"{text[:8]}.wav", speech(text))
        return path

    return record


def test_recordings_are_the_turns_of_a_call_and_a_goodbye_starts_another(site, record):
    texts = ("Tell me about the airport.", "The second one.", "Goodbye.", QUESTION)
    paths = "".join(f"{record(text)}\n" for text in texts)
    asked, picked, left, last = voiceapp(
        "call", site.url, "-", "--call", "--json", stdin=paths, env=ENV
    ).turns
    assert [turn["input"] for turn in (asked, picked, left, last)] == paths.splitlines()
    assert answer_id(picked) == asked["options"][1]["id"]
    assert (left["status"], answer_id(last)) == ("goodbye", ANSWER_ID)


def test_both_sides_are_saved(site, record, tmp_path):
    outcome = voiceapp("call", f"{site.ws_url}/ws", record(QUESTION), "--out", tmp_path / "call.wav", env=ENV)
    assert ANSWER_ID in outcome.stdout
    assert read_audio(tmp_path / "call.wav").duration_s > speech(QUESTION).duration_s + 5


def test_a_call_from_the_microphone_is_answered_from_the_speaker(site):
    command = [PROGRAM, "call", f"{site.url}/?token={TOKEN}", "--json"]
    with (
        pulse_audio() as pulse,
        pulse.record() as recording,
        subprocess.Popen(command, env=pulse.env, stdout=subprocess.PIPE, text=True) as program,
    ):
        try:
            recording.wait_for_speech()  # The greeting.
            pulse.say(speech("Goodbye."))
            output, _ = program.communicate(timeout=TIMEOUT_S)
        finally:
            program.kill()
    assert program.returncode == 0
    assert json.loads(output.splitlines()[-1])["status"] == "goodbye"


def test_failures_name_their_cure(site, record):
    path = record(QUESTION)
    assert "VOICEAPP_TOKEN" in voiceapp("call", site.url, path, env={"VOICEAPP_TOKEN": "x"}, status=2).stderr
    assert "voiceapp serve" in voiceapp("call", f"http://127.0.0.1:{free_port()}", path, status=1).stderr
    assert "http://127.0.0.1:8080" in voiceapp("call", path, status=2).stderr


@pytest.mark.parametrize(
    ("given", "url"),
    [
        ("http://localhost:8080", "ws://localhost:8080/ws"),
        ("https://example.org/help/kiosk", "wss://example.org/help/ws"),
        ("wss://example.org/ws", "wss://example.org/ws"),
    ],
)
def test_any_of_a_servers_addresses_leads_to_its_websocket(given, url):
    assert Address.of(given).url == url


def test_an_operator_who_asks_for_recordings_gets_each_utterance(sample_index, record, tmp_path):
    with serving(sample_index, "--profile=light", "--record", tmp_path / "kept") as server:
        voiceapp("call", server.url, record(QUESTION), record("Goodbye."), "--call")
    question, goodbye = map(read_audio, sorted((tmp_path / "kept").iterdir()))
    assert question.duration_s == pytest.approx(speech(QUESTION).duration_s, abs=0.7)
    assert 0.3 < goodbye.duration_s < question.duration_s
