import re

import pytest

from tests.commands import voiceapp
from tests.grammars import recorded, written
from tests.sounds import hiss, hold_music, silence
from voiceapp.audio.files import write_wav

SPOKEN = ("billing", "call Mary Smith", "call John Reed", "building", "what is the weather like tomorrow")
NOISES = {"silence": silence(5), "hiss": hiss(2), "music": hold_music(2)}


@pytest.fixture(scope="module")
def menu(tmp_path_factory):
    folder = tmp_path_factory.mktemp("menu")
    people = "Mary Smith {101} | Peter Jones {102} | John Reed {103} | Jon Reid {104}"
    written(folder / "people.gram", f"public $main = {people};")
    return written(folder / "menu.gram", "$main = billing {B} | returns | delivery | call $<people.gram>;")


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    for name, noise in NOISES.items():
        write_wav(folder / f"{name}.wav", noise)
    return {text: recorded(folder, text) for text in SPOKEN} | {
        name: folder / f"{name}.wav" for name in NOISES
    }


@pytest.fixture(scope="module")
def matches(menu, clips):
    return dict(zip(clips, voiceapp("recognize", menu, *clips.values(), "--json").turns, strict=True))


def test_a_sentence_of_the_grammar_is_matched_with_its_rules(matches):
    assert matches["billing"]["status"] == "match"
    assert matches["billing"]["phrases"] == [{"rule": "main", "text": "billing", "value": "B"}]
    assert [phrase["value"] for phrase in matches["call Mary Smith"]["phrases"]] == ["call Mary Smith", "101"]


def test_names_that_sound_the_same_are_offered_and_never_taken_as_sure(matches):
    assert sorted(matches["call John Reed"]["choices"]) == ["call john reed", "call jon reid"]
    assert matches["call Mary Smith"]["choices"] == []


def test_unrelated_speech_is_rejected(matches):
    match = matches["what is the weather like tomorrow"]
    assert (match["status"], match["phrases"]) == ("no_match", [])


@pytest.mark.parametrize("noise", NOISES)
def test_noise_is_no_speech(matches, noise):
    match = matches[noise]
    assert match["input"].endswith(f"{noise}.wav")
    assert (match["status"], match["nbest"], match["phrases"]) == ("no_speech", [], [])


def test_a_near_miss_is_rejected_or_doubtful(matches):
    match = matches["building"]
    assert match["status"] == "no_match" or match["nbest"][0]["confidence"] < 0.9


@pytest.fixture(scope="module")
def without_memory(menu, clips):
    return voiceapp("recognize", menu, *clips.values(), "--json", "--stats", "--grammar-memory", "0")


def test_what_is_heard_does_not_depend_on_the_budget(without_memory, matches):
    assert without_memory.turns == list(matches.values())


def test_nothing_stays_resident_after_an_utterance_without_a_budget(without_memory, clips):
    assert re.findall(r"(\d+) resident bytes", without_memory.stderr) == ["0"] * len(clips)


def test_parse_checks_each_line(menu):
    turns = voiceapp("grammar", "parse", menu, "-", "--json", stdin="Returns!\ncall nobody\n").turns
    assert [(turn["input"], turn["status"]) for turn in turns] == [
        ("Returns!", "match"),
        ("call nobody", "no_match"),
    ]


def test_an_invalid_grammar_exits_2_and_names_the_place(tmp_path):
    path = written(tmp_path / "bad.gram", "$main = go $nowhere;")
    assert f"{path}:5:12: the rule $nowhere" in voiceapp("grammar", "parse", path, "go", status=2).stderr
