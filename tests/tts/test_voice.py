import subprocess
import sys

import numpy as np
import pytest

from tests.sounds import speech
from voiceapp.errors import InputError
from voiceapp.tts.delivery import Delivery
from voiceapp.tts.voice import VOICES, open_voice


@pytest.fixture(scope="module", params=["piper", "john", "system"])
def voice(request):
    voice = open_voice(request.param)
    yield voice
    voice.close()


def test_a_sentence_starts_at_once_and_ends_with_a_short_pause(voice):
    audio = voice.synthesize("The library opens at nine.")
    loud_s = np.flatnonzero(np.abs(audio.samples) > 0.02) / audio.sample_rate_hz
    assert audio.samples.dtype == np.float32
    assert 0.5 < np.abs(audio.samples).max() < 1
    assert 1 < audio.duration_s < 3.5
    assert loud_s[0] < 0.15
    assert 0.2 < audio.duration_s - loud_s[-1] < 0.5


def test_a_voice_can_speak_slower_and_faster(voice):
    slow, usual, fast = (
        voice.synthesize("The library opens at nine.", Delivery(pace=pace).speed).duration_s
        for pace in (-2, 0, 2)
    )
    assert slow > 1.1 * usual > 1.2 * fast


def test_louder_speech_has_more_power_and_is_not_clipped():
    audio = speech("The library opens at nine.")
    quiet, usual, loud = (Delivery(volume=volume).at_volume(audio).samples for volume in (-1, 0, 3))
    assert 1.5 * quiet.std() < usual.std() < loud.std() / 1.5
    assert np.abs(loud).max() < 1


@pytest.mark.parametrize("text", ["", "  ", "...", "[3]"])
def test_nothing_to_say_gives_empty_audio(voice, text):
    assert voice.synthesize(text).duration_s == 0


def test_an_unknown_voice_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"'alice'.*piper, john or system.*\.onnx"):
        open_voice("alice")


def test_importing_the_protocol_loads_no_engine():
    probe = "import sys, voiceapp.tts.voice; print({'piper', 'onnxruntime', 'pyttsx3'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_a_voice_needs_only_its_line_in_the_registry(monkeypatch):
    monkeypatch.setitem(VOICES, "mute", "tests.call.lines:SilentVoice")
    assert not open_voice("mute").synthesize("Hello.").samples.any()
    with pytest.raises(InputError, match="Choose piper, john, system or mute, or give"):
        open_voice("nobody")
