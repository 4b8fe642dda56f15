import numpy as np
import pytest
import soundfile

from voiceapp.audio.files import read_audio, write_wav
from voiceapp.audio.pcm import Audio
from voiceapp.errors import InputError

TONE = (0.5 * np.sin(np.arange(8000) / 5)).astype(np.float32)


@pytest.mark.parametrize("rate_hz", [8000, 16000, 44100, 48000])
def test_a_written_file_reads_back_at_its_rate(tmp_path, rate_hz):
    path = tmp_path / "réponse 音声.wav"
    write_wav(path, Audio(TONE, rate_hz))
    audio = read_audio(path)
    assert (audio.sample_rate_hz, audio.samples.dtype) == (rate_hz, np.float32)
    np.testing.assert_allclose(audio.samples, TONE, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "subtype"), [("a.flac", None), ("a.ogg", None), ("a.mp3", None), ("a.wav", "ULAW")]
)
def test_compressed_formats_are_read(tmp_path, name, subtype):
    soundfile.write(tmp_path / name, TONE, 8000, subtype)
    assert np.corrcoef(read_audio(tmp_path / name).samples, TONE)[0, 1] > 0.99


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 0, 1, 0, 0, 0)])
def test_channels_mix_down_to_the_mono_copy(tmp_path, gains):
    soundfile.write(tmp_path / "a.wav", np.outer(TONE, gains), 8000, "FLOAT")
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav").samples, TONE, atol=1e-6)


@pytest.mark.parametrize("channels", [1, 2])
def test_a_file_of_no_samples_is_silence(tmp_path, channels):
    soundfile.write(tmp_path / "a.wav", np.zeros((0, channels)), 8000)
    assert read_audio(tmp_path / "a.wav").samples.shape == (0,)


def test_a_cut_off_wav_gives_what_it_holds(tmp_path):
    path = tmp_path / "a.wav"
    write_wav(path, Audio(TONE, 8000))
    path.write_bytes(path.read_bytes()[:-1001])
    np.testing.assert_allclose(read_audio(path).samples, TONE[:-501], atol=1e-4)


def test_samples_beyond_full_scale_are_scaled_down(tmp_path):
    soundfile.write(tmp_path / "a.wav", TONE * 32768, 8000, "FLOAT")
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav").samples, 2 * TONE, atol=1e-4)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.wav does not exist"):
        read_audio(tmp_path / "gone.wav")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read_audio(tmp_path)


@pytest.mark.parametrize("content", [b"", b"Dear caller, " * 50, b"RIFF\x24\0\0\0WAVEfmt "])
def test_what_is_not_audio_is_refused(tmp_path, content):
    (tmp_path / "a.wav").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.wav is not audio.*save it as WAV"):
        read_audio(tmp_path / "a.wav")


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_samples_that_are_not_numbers_are_refused(tmp_path, value):
    soundfile.write(tmp_path / "a.wav", np.append(TONE, value), 8000, "FLOAT")
    with pytest.raises(InputError, match="not numbers"):
        read_audio(tmp_path / "a.wav")


def test_an_absurd_sample_rate_is_refused(tmp_path):
    write_wav(tmp_path / "a.wav", Audio(TONE, 8))
    with pytest.raises(InputError, match="8 Hz"):
        read_audio(tmp_path / "a.wav")


def test_writing_into_a_missing_folder_says_so(tmp_path):
    with pytest.raises(InputError, match=r"Cannot write.*folder that exists"):
        write_wav(tmp_path / "gone" / "a.wav", Audio(TONE, 8000))
