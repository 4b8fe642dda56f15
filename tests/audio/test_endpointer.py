import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.sounds import click, hiss, hold_music, hurried, join, scaled, silence, sound, speech
from voiceapp.audio.endpointer import Endpointer, Paused, SpeechStarted, Utterance, find_speech
from voiceapp.audio.pcm import Audio

QUESTION = "When does the library open?"
both_rates = pytest.mark.parametrize("rate_hz", [8000, 16000])


def holds(utterance, part):
    return part.samples.tobytes() in utterance.audio.samples.tobytes()


@pytest.mark.parametrize("rate_hz", [8000, 16000, 44100, 48000])
def test_an_utterance_keeps_a_margin_around_the_speech(rate_hz):
    question = speech(QUESTION)
    started, utterance = Endpointer().feed(join(silence(2), question, silence(2)).resampled(rate_hz))
    assert started == SpeechStarted()
    assert utterance.audio.sample_rate_hz == 16000
    loud_s = np.flatnonzero(np.abs(utterance.audio.samples) > 0.02) / 16000
    assert loud_s[0] == pytest.approx(0.4, abs=0.12)
    assert loud_s[-1] - loud_s[0] == pytest.approx(question.duration_s, abs=0.05)
    assert utterance.speech_end_s == pytest.approx(loud_s[-1], abs=0.2)
    assert utterance.audio.duration_s - utterance.speech_end_s == pytest.approx(0.3, abs=0.02)


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([8000, 16000, 44100]), st.lists(st.integers(0, 40000), max_size=12).map(sorted))
def test_the_result_is_the_same_however_the_audio_is_cut(rate_hz, cuts):
    clip = join(hiss(0.6, 0.001), speech(QUESTION), silence(1.2)).resampled(rate_hz)
    _, whole = Endpointer().feed(clip)
    endpointer = Endpointer()
    _, cut = [
        event for piece in np.split(clip.samples, cuts) for event in endpointer.feed(Audio(piece, rate_hz))
    ]
    assert cut.speech_end_s == whole.speech_end_s
    np.testing.assert_allclose(cut.audio.samples, whole.audio.samples, atol=1e-6)


def test_speech_from_the_first_sample_to_the_last_survives():
    assert holds(find_speech(speech("Cancel my order.")), speech("Cancel my order."))


@pytest.mark.parametrize("lead_s", [0, 2])
def test_a_soft_first_word_survives(lead_s):
    words = join(scaled(speech("Cancel"), -30), speech("my order."))
    _, utterance = Endpointer().feed(join(hiss(lead_s, 0.001), words, silence(1.2)))
    assert holds(utterance, words)


def test_a_loud_onset_that_the_detector_misses_is_kept():
    # Hiss stands in for a first word that noise has masked.
    words = join(hiss(0.7, 0.1), speech(QUESTION))
    assert holds(find_speech(join(silence(2), words)), words)


@both_rates
def test_barge_in_needs_only_the_first_syllable(rate_hz):
    endpointer = Endpointer()
    onset = join(silence(1), sound(speech(QUESTION).samples[:3200]))
    assert endpointer.feed(onset.resampled(rate_hz)) == [SpeechStarted()]
    assert endpointer.in_speech


def test_only_a_long_pause_ends_the_utterance():
    first = join(speech("The airport bus,"), silence(0.4), speech("on Sundays."))
    endpointer = Endpointer()
    _, one, _, two = endpointer.feed(join(first, silence(1.2), speech(QUESTION), silence(1.2)))
    assert holds(one, first)
    assert holds(two, speech(QUESTION))
    assert not endpointer.in_speech
    assert endpointer.flush() is None


def test_push_to_talk_spans_pauses_until_the_flush():
    words = join(speech("The airport bus,"), silence(2), speech("on Sundays."))
    endpointer = Endpointer(end_silence_s=None)
    for _ in range(2):
        assert endpointer.feed(join(silence(2), words, silence(2))) == [SpeechStarted()]
        utterance = endpointer.flush()
        assert holds(utterance, words)
        assert utterance.audio.duration_s < words.duration_s + 1
        assert not endpointer.in_speech


def test_endless_speech_is_cut_at_the_limit_and_none_is_lost():
    words = join(*[speech(QUESTION)] * 4)
    events = Endpointer(max_utterance_s=2).feed(join(words, silence(1.2)))
    parts = [event.audio for event in events if isinstance(event, Utterance)]
    assert 1.9 < max(part.duration_s for part in parts) <= 2
    assert join(*parts).duration_s >= words.duration_s


@both_rates
@pytest.mark.parametrize("word", ["Yes.", "No."])
def test_a_reply_of_150_ms_is_heard(word, rate_hz):
    clip = join(hiss(1, 0.001), hurried(speech(word), 0.15), hiss(1.2, 0.001))
    assert [type(event) for event in Endpointer().feed(clip.resampled(rate_hz))] == [SpeechStarted, Utterance]


@both_rates
@pytest.mark.parametrize("word", ["Six.", "Eight.", "Uh huh."])
def test_a_short_word_is_heard_wherever_it_falls_in_the_frames(word, rate_hz):
    for lead_s in (0, 0.5, 0.508, 0.516, 0.524):
        assert find_speech(join(hiss(lead_s, 0.001), hurried(speech(word), 0.25)).resampled(rate_hz))


def test_what_follows_a_pause_can_be_taken_alone():
    first, second = speech("The airport bus."), speech(QUESTION)
    events = Endpointer(None, report_pauses=True).feed(join(first, silence(2), second, silence(1)))
    pauses = [event.utterance for event in events if isinstance(event, Paused)]
    rest = pauses[-1].after(pauses[0])
    assert holds(rest, second)
    assert rest.audio.duration_s < second.duration_s + 0.8
    assert pauses[-1].longest_pause_s == pytest.approx(2, abs=0.2)


@both_rates
@pytest.mark.parametrize(
    "clip",
    [silence(5), hiss(5), hiss(5, 0.0005), join(silence(1), click(), silence(1)), hold_music(8)],
    ids=["silence", "hiss", "faint hiss", "click", "hold music"],
)
def test_other_sounds_are_not_speech(clip, rate_hz):
    endpointer = Endpointer()
    assert endpointer.feed(clip.resampled(rate_hz)) == []
    assert endpointer.flush() is None


@pytest.mark.parametrize("offset", [0, 0.1])
def test_a_very_quiet_recording_is_heard(offset):
    faint = sound(scaled(speech(QUESTION), -50).samples + offset)
    assert holds(find_speech(faint), faint)


def test_an_empty_clip_has_no_speech():
    assert find_speech(silence(0)) is None


def test_the_rate_may_change_only_between_turns():
    endpointer = Endpointer()
    endpointer.feed(silence(0.1))
    with pytest.raises(ValueError, match="rate changed"):
        endpointer.feed(silence(0.1).resampled(8000))
    endpointer.flush()
    assert endpointer.feed(silence(0.1).resampled(8000)) == []
