import numpy as np
import pytest

from tests.sounds import hiss, join, scaled, silence, sound, speech
from voiceapp.audio.echo import EchoCanceller
from voiceapp.audio.endpointer import Endpointer, SpeechStarted, find_speech

PROMPT = (
    "Do you want the airport bus, or airport parking? The bus leaves every twenty minutes from the town hall."
)


def prompt():
    return join(silence(0.3), speech(PROMPT), silence(1))


def room(played, gain_db, delay_s=0.2):
    echo = join(silence(delay_s), scaled(played, gain_db)).samples[: len(played.samples)]
    return sound(echo + hiss(played.duration_s, 0.0005).samples)


def cancel(heard, played, echo=None):
    echo = echo or EchoCanceller()
    cleaned = []
    for start in range(0, len(heard.samples), 333):
        echo.played(played.samples[start : start + 333])
        cleaned.append(echo.clean(heard.samples[start : start + 333]))
    return sound(np.concatenate(cleaned))


@pytest.mark.parametrize(("gain_db", "delay_s"), [(-20, 0.2), (-10, 0.05), (-30, 0.35)])
def test_the_prompt_does_not_interrupt_itself(gain_db, delay_s):
    heard = room(prompt(), gain_db, delay_s)
    assert find_speech(heard) is not None
    assert find_speech(cancel(heard, prompt())) is None


@pytest.mark.parametrize("gain_db", [-20, -120], ids=["speakers", "headset"])
@pytest.mark.parametrize("at_s", [1.2, 3])
def test_a_caller_who_talks_over_the_prompt_is_heard(gain_db, at_s):
    caller = scaled(speech("When does the library open?"), -6).samples
    start = round(at_s * 16000)
    heard = room(prompt(), gain_db)
    heard.samples[start : start + len(caller)] += caller
    cleaned = cancel(heard, prompt()).samples
    endpointer = Endpointer()
    assert endpointer.feed(sound(cleaned[:start])) == []
    assert endpointer.feed(sound(cleaned[start : start + 5000])) == [SpeechStarted()]
    assert cleaned[start : start + len(caller)].std() == pytest.approx(caller.std(), rel=0.3)


def test_with_nothing_playing_the_caller_is_untouched():
    caller = speech("When does the library open?")
    cleaned = cancel(caller, silence(caller.duration_s)).samples[128:]
    np.testing.assert_array_equal(cleaned, caller.samples[: len(cleaned)])


def test_cancelling_recovers_after_the_microphone_dropped_a_second():
    echo = EchoCanceller()
    echo.played(silence(1).samples)
    played = join(silence(3), prompt())
    assert find_speech(cancel(room(played, -20), played, echo)) is None


@pytest.mark.parametrize("stall_s", [0.06, 0.15, 0.3])
def test_an_echo_that_a_stall_has_delayed_is_not_taken_for_a_caller(stall_s):
    played, stall = join(prompt(), prompt()), 32000
    heard = room(played, -20)
    heard.samples[stall:] = room(played, -20, 0.2 + stall_s).samples[stall:]
    caller, start = scaled(speech("When does the library open?"), -6).samples, len(played.samples) - 64000
    heard.samples[start : start + len(caller)] += caller
    echo = EchoCanceller()
    cancel(sound(heard.samples[:stall]), sound(played.samples[:stall]), echo)
    echo.slipped()
    cleaned = cancel(sound(heard.samples[stall:]), sound(played.samples[stall:]), echo).samples
    endpointer = Endpointer()
    assert endpointer.feed(sound(cleaned[: start - stall])) == []
    assert endpointer.feed(sound(cleaned[start - stall :][:5000])) == [SpeechStarted()]
