import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from voiceapp.errors import VoiceAppError
from voiceapp.tts import system_child
from voiceapp.tts.system import SystemVoice


def child_after(setup: str) -> list[str]:
    """The real child, run after some code that breaks its surroundings."""
    run = f"import runpy; runpy.run_path({system_child.__file__!r}, run_name='__main__')"
    return [sys.executable, "-c", f"{setup}\n{run}"]


def test_twenty_prompts_in_a_row_are_all_spoken():
    voice = SystemVoice()
    durations_s = [voice.synthesize("Hello " + "again " * count).duration_s for count in range(20)]
    assert durations_s[0] > 0.4
    assert durations_s == sorted(set(durations_s))  # Each is its own, longer prompt, and whole.


def test_threads_each_get_their_own_prompt():
    voice = SystemVoice()
    texts = ["Yes.", "The café opens at 9am on Saturday."] * 2
    with ThreadPoolExecutor(4) as pool:
        assert [audio.duration_s > 1.5 for audio in pool.map(voice.synthesize, texts)] == [False, True] * 2


def test_a_stuck_voice_is_given_up_and_the_next_prompt_works(tmp_path, monkeypatch):
    jam = tmp_path / "jam"
    hang = f"import os, time\nif os.path.exists({str(jam)!r}): time.sleep(600)"
    voice = SystemVoice(command=child_after(hang))
    jam.touch()
    with monkeypatch.context() as patch, pytest.raises(VoiceAppError, match="stopped after 2 seconds"):
        patch.setattr(voice, "_timeout_s", 2)  # Only now, since a sound voice may take longer.
        voice.synthesize("Hello.")
    jam.unlink()
    assert voice.synthesize("Hello.").duration_s > 0.4


def test_no_system_voice_gives_the_cause_and_the_cure():
    no_driver = "import sys, pyttsx3.driver\nsys.modules['pyttsx3.drivers'] = None"
    with pytest.raises(VoiceAppError, match=r"missing or does not work \(.*pyttsx3.*install espeak-ng"):
        SystemVoice(command=child_after(no_driver))


def test_a_voice_that_writes_nothing_is_reported():
    with pytest.raises(VoiceAppError, match=r"gave no audio.*--voice piper"):
        SystemVoice(command=child_after("raise SystemExit"))
