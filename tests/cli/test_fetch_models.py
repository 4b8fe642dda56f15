"""`voiceapp fetch-models`."""

from tests.commands import voiceapp


def test_it_names_the_folder_that_holds_the_models(private_cache, tmp_path):
    printed = voiceapp("fetch-models", private_cache, env={"VOICEAPP_CACHE": str(tmp_path)}).stdout
    assert str(private_cache) in printed and not list(tmp_path.iterdir())
    for name in ("whisper-base", "minilm", "cross-encoder", "piper-ljspeech", "piper-john"):
        assert list(private_cache.glob(f"models/{name}-*/receipt.json"))


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (file := tmp_path / "notes.txt").write_text("mine")
    assert "is a file" in voiceapp("fetch-models", file, status=2).stderr
    assert file.read_text() == "mine"
