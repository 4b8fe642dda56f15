"""Replies of one word, in copies as poor as real callers' are."""

import numpy as np
import pytest

from tests.grammars import compiled
from tests.sounds import hurried, sound, speech
from voiceapp.asr.match import match_speech
from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.text.readings import readings

WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "yes", "no")


def shifted(word):
    return Audio(word.samples, round(1.2 * SPEECH_RATE_HZ))


def muffled(word):
    hertz = np.fft.rfftfreq(len(word.samples), 1 / SPEECH_RATE_HZ)
    return sound(np.fft.irfft(np.fft.rfft(word.samples) / np.sqrt(1 + (hertz / 900) ** 4)))


def coarse(word):
    return sound(np.round(word.samples * 12) / 128)


def tight(word):
    return hurried(sound(word.samples[len(word.samples) // 12 : -len(word.samples) // 10]), 0.25)


def by_phone(word, spoil):
    return find_speech(spoil(speech(f"{word.capitalize()}.")).resampled(8000))


def heard(agent, word, spoil):
    grammar = compiled(f"public $main = {' | '.join(WORDS)};")
    match = match_speech(grammar, by_phone(word, spoil), agent.recognizer)
    return readings(match.nbest[0].text) if match.status == "match" else ()


@pytest.mark.parametrize(
    ("word", "spoil"),
    [
        ("seven", shifted),
        ("nine", muffled),
        ("five", coarse),
        ("eight", coarse),
        ("four", tight),
        ("no", tight),
    ],
)
def test_a_poor_copy_of_a_word_is_still_matched(agent, word, spoil):
    assert (word,) in heard(agent, word, spoil)


@pytest.mark.parametrize("word", ["sorry", "operator", "water"])
def test_another_word_is_still_rejected(agent, word):
    assert not heard(agent, word, muffled)


@pytest.mark.parametrize("spoil", [shifted, muffled, coarse, tight])
def test_yes_and_no_settle_a_question_back(agent, spoil):
    asked, _ = agent.read(agent.greet()[0], "when does bus route 17 run")
    for word in ("yes", "no"):
        _, turn = agent.hear(asked, by_phone(word, spoil))
        assert turn.say == agent.read(asked, word)[1].say, turn.nbest
