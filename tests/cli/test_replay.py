import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.commands import answer_id, voiceapp
from tests.sounds import hiss, hold_music, silence, speech
from voiceapp.audio.files import read_audio, write_wav

DOG_LICENSES = "permits/dog-licenses.md"


def saved(folder, *sounds):
    paths = [folder / f"{number}.wav" for number in range(len(sounds))]
    for path, sound in zip(paths, sounds, strict=True):
        write_wav(path, sound)
    return paths


def test_a_question_gets_one_answer_at_any_rate_and_in_stereo(sample_index, dog_question, tmp_path):
    question = read_audio(dog_question)
    paths = saved(tmp_path, *map(question.resampled, (8000, 16000, 44100, 48000)))
    paths.append(tmp_path / "côté droit.wav")
    one_live_channel = np.column_stack([np.zeros_like(question.samples), question.samples])
    soundfile.write(paths[-1], one_live_channel, question.sample_rate_hz)

    turns = voiceapp("replay", sample_index, "-", "--json", stdin="".join(f"{p}\n" for p in paths)).turns

    assert [answer_id(turn) for turn in turns] == [DOG_LICENSES] * 5
    assert [turn["input"] for turn in turns] == list(map(str, paths))
    for turn in turns:
        confidences = [hypothesis["confidence"] for hypothesis in turn["nbest"]]
        assert "dog license" in turn["nbest"][0]["text"].lower()
        assert confidences == sorted(confidences, reverse=True)
        assert 0 <= confidences[-1] <= confidences[0] <= 1


@pytest.mark.parametrize("grammar", ["open", "strict", "off"])
def test_only_speech_is_heard(sample_index, tmp_path, grammar):
    paths = saved(tmp_path, silence(0), silence(5), hiss(5), hold_music(5), speech("Dog licenses."))
    *noises, topic = voiceapp("replay", sample_index, *paths, "--grammar", grammar, "--json").turns
    assert [(turn["status"], turn["nbest"], turn["results"]) for turn in noises] == [
        ("no_speech", [], [])
    ] * 4
    assert answer_id(topic) == DOG_LICENSES


@pytest.mark.parametrize("profile", ["light", "default", "accurate"])
def test_every_profile_answers_a_spoken_question(sample_index, dog_question, profile):
    (turn,) = voiceapp("replay", sample_index, dog_question, "--profile", profile, "--json").turns
    assert answer_id(turn) == DOG_LICENSES


def test_with_call_the_recordings_are_turns_of_one_call(sample_index, tmp_path):
    paths = saved(tmp_path, speech("Tell me about the airport."), speech("The second one."))
    offer, choice = voiceapp("replay", sample_index, *paths, "--call", "--json").turns
    assert [offer["input"], choice["input"]] == list(map(str, paths))
    assert offer["status"] == "clarify"
    assert answer_id(choice) == offer["options"][1]["id"]


@pytest.mark.parametrize(("content", "cause"), [(b"Dear diary", "is not audio"), (None, "does not exist")])
def test_a_file_that_is_not_audio_is_named(sample_index, tmp_path, content, cause):
    path = tmp_path / "question.wav"
    if content:
        path.write_bytes(content)
    outcome = voiceapp("replay", sample_index, path, "--json", status=2)
    assert f"{path} {cause}" in outcome.stderr
    assert outcome.stdout == ""


def test_the_system_voice_speaks_the_reply(sample_index, dog_question, tmp_path):
    if not shutil.which("espeak-ng"):
        pytest.skip("needs the system package espeak-ng")
    out = tmp_path / "appel enregistré.wav"
    (turn,) = voiceapp(
        "replay", sample_index, dog_question, "--voice", "system", "--out", out, "--json"
    ).turns
    assert answer_id(turn) == DOG_LICENSES
    call = read_audio(out)
    reply = call.samples[-8 * call.sample_rate_hz :]
    assert call.duration_s > read_audio(dog_question).duration_s + 8
    assert np.abs(reply).max() > 0.1


def test_the_demo_saves_the_readmes_call_without_portaudio(tmp_path, no_portaudio):
    outcome = voiceapp("demo", cwd=tmp_path, env=no_portaudio | {"VOICEAPP_PROGRAM": "scripts/run"})
    dialog = " ".join(outcome.stdout.split())
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    replies = re.findall(r"voiceapp: (.*(?:\n {14}.*)*)", readme)
    # The caller's voice differs from run to run, and with it the words heard and whether more is offered.
    steps = [re.split(" Anything else| Say more", " ".join(reply.split()))[0] for reply in replies]
    assert len(steps) == dialog.count("voiceapp: ")
    assert re.search(".*".join(map(re.escape, [*steps, "scripts/run talk"])), dialog), dialog
    assert read_audio(tmp_path / "sample-call.wav").duration_s > 20
