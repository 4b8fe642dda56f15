import shutil
from concurrent.futures import CancelledError, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from huggingface_hub import hf_hub_download
from onnxruntime import InferenceSession

from voiceapp.cancellation import Cancellation
from voiceapp.errors import InputError
from voiceapp.models.store import manifest
from voiceapp.tts.piper import PiperVoice, pinned_voice
from voiceapp.tts.voice import open_voice


@pytest.fixture(scope="module")
def john():
    return open_voice("john")


def say(voice, text):
    return voice.synthesize(text).samples


def test_john_says_the_same_text_the_same_way(john):
    first, second = (say(john, "Where can I park?") for _ in range(2))
    assert first is not second
    assert np.array_equal(first, second)


def test_a_price_sounds_like_its_spoken_form(john):
    assert np.array_equal(say(john, "$4.50"), say(john, "four dollars and fifty cents"))


def test_double_brackets_hold_text_not_phonemes(john):
    assert np.array_equal(say(john, "Say [[ cheese ]] now."), say(john, "Say cheese now."))


def test_threads_do_not_disturb_each_other(john):
    texts = [f"Gate {number}." for number in range(8)]
    alone = [say(john, text) for text in texts]
    john.close()
    with ThreadPoolExecutor(4) as pool:
        together = [audio.samples for audio in pool.map(john.synthesize, texts)]
    assert all(map(np.array_equal, alone, together))


def test_an_endless_sentence_is_said_in_full(john):
    clause = "and then we walked along the river to the old mill "
    whole = john.synthesize(clause * 6)
    assert whole.duration_s == pytest.approx(6 * john.synthesize(clause).duration_s, rel=0.25)


@pytest.fixture
def own_voice(tmp_path):
    folder = tmp_path / "Modèles vocaux 声"
    folder.mkdir()
    pinned = pinned_voice("piper-ljspeech")
    shutil.copy(pinned, folder / "ma voix.onnx")
    shutil.copy(f"{pinned}.json", folder / "ma voix.onnx.json")
    yield folder / "ma voix.onnx"
    shutil.rmtree(folder)


def test_a_voice_loads_from_a_path_with_accents_and_spaces(own_voice):
    assert 0.5 < open_voice(str(own_voice)).synthesize("Good morning.").duration_s < 2.5


@pytest.mark.parametrize("name", ["ma voix.onnx", "ma voix.onnx.json"])
def test_a_cut_off_or_missing_file_is_named(own_voice, name):
    path = own_voice.with_name(name)
    with path.open("r+b") as stream:
        stream.truncate(500)
    with pytest.raises(InputError, match=rf"{name}[: ].*Download it again"):
        open_voice(str(own_voice))
    path.unlink()
    with pytest.raises(InputError, match=rf"Cannot find .*{name}\. "):
        open_voice(str(own_voice))


def test_a_run_that_nobody_waits_for_is_stopped_inside_the_model(monkeypatch, capfd):
    voice, cancellation, run, finished = open_voice(), Cancellation(), InferenceSession.run, []

    def cancelled_as_it_starts(*arguments):
        cancellation.request()
        finished.append(run(*arguments))

    with monkeypatch.context() as patch, pytest.raises(CancelledError):
        patch.setattr(InferenceSession, "run", cancelled_as_it_starts)
        cancellation.run(voice.synthesize, "Nobody is listening.")
    assert not finished
    assert not capfd.readouterr().err
    assert len(voice.synthesize("Hello.").samples)


def test_the_rewritten_graph_sounds_like_the_published_one(john, tmp_path):
    model = manifest()["piper-john"]
    for file in model.files:
        (tmp_path / Path(file).name).symlink_to(
            hf_hub_download(model.repository, file, revision=model.revision)
        )
    published = PiperVoice(next(tmp_path.glob("*.onnx")), deterministic=True)
    assert np.allclose(say(john, "Where can I park?"), say(published, "Where can I park?"), atol=1e-4)
