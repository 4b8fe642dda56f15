"""`--spot`, `--examples` and built-in rules on the command line."""

import pytest

from tests.commands import voiceapp
from tests.grammars import recorded, written

DRINKS = "public $main = (small | large) $drink; $drink = latte | mocha | iced tea;"


def values(turn):
    return [phrase["value"] for phrase in turn["phrases"]]


def test_parse_spots_phrases_only_when_asked():
    line = "a table for 2 at 6:45PM"
    spotted, absent = voiceapp("grammar", "parse", "builtin:time", line, "for 2", "--spot", "--json").turns
    assert spotted["phrases"] == [{"rule": "time", "text": "6:45PM", "value": "18:45"}]
    assert absent["status"] == "no_match"
    assert voiceapp("grammar", "parse", "builtin:time", line, "--json").turns[0]["status"] == "no_match"


def test_speech_is_spotted_with_examples_in_any_encoding(tmp_path):
    examples = tmp_path / "examples.txt"
    examples.write_text("I'd like a small latte\r\n\r\ncan I have a large iced tea\r\n", encoding="utf-16")
    clips = [recorded(tmp_path, text) for text in ("Can I have a large mocha today", "Where is the library")]
    grammar = written(tmp_path / "drinks.gram", DRINKS)
    order, other = voiceapp("recognize", grammar, *clips, "--spot", "--examples", examples, "--json").turns
    assert values(order) == ["large mocha", "mocha"]
    assert (other["input"], other["status"]) == (str(clips[1]), "no_match")


def test_a_spoken_amount_resolves_to_its_value(tmp_path):
    clip = recorded(tmp_path, "Four dollars and fifty cents")
    assert values(voiceapp("recognize", "builtin:money", clip, "--json").turns[0]) == ["4.50 USD"]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (None, ["--spot"], "cannot be read"),
        ("\n", ["--spot"], "holds no examples"),
        ("tea", [], "add --spot"),
    ],
)
def test_unusable_examples_are_refused_with_the_cause(tmp_path, content, options, cause):
    examples = tmp_path / "examples.txt"
    if content:
        examples.write_text(content)
    assert (
        cause
        in voiceapp("recognize", "builtin:date", "a.wav", "--examples", examples, *options, status=2).stderr
    )
