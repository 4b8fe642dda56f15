import pytest

from tests.commands import answer_id, voiceapp
from tests.sounds import join, scaled, silence, speech
from voiceapp.audio.files import write_wav
from voiceapp.audio.turns import read_calls

OPENING, CHOICE = "Tell me about the airport.", "The second one."


@pytest.mark.parametrize(
    ("pause_s", "one_call", "turns"),
    [(3, False, [1, 1]), (3, True, [4]), (0.6, True, [2]), (30, False, [2, 2])],
)
def test_a_recording_is_cut_only_in_a_call_or_when_too_long(tmp_path, pause_s, one_call, turns):
    path = tmp_path / "a.wav"
    write_wav(path, join(speech(OPENING), silence(pause_s), speech(CHOICE)))
    assert [len(list(call)) for call in read_calls([path, path], one_call)] == turns


def test_a_long_silence_is_one_turn(tmp_path):
    write_wav(tmp_path / "a.wav", silence(40))
    ((turn,),) = read_calls([tmp_path / "a.wav"], one_call=False)
    assert not turn.samples.any()


def test_a_long_quiet_recording_replays_as_one_call(sample_index, tmp_path):
    call = join(silence(12), speech(OPENING), silence(15), speech(CHOICE))
    write_wav(tmp_path / "call.wav", scaled(call, -45))
    offer, choice = voiceapp("replay", sample_index, tmp_path / "call.wav", "--json").turns
    assert offer["status"] == "clarify"
    assert answer_id(choice) == offer["options"][1]["id"]
