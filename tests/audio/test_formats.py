import struct
import subprocess
import sys

import av
import numpy as np
import pytest
import soundfile

from tests.sounds import join, scaled, silence, speech
from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import decode_turn, read_audio, read_turn, write_wav
from voiceapp.audio.pcm import Audio
from voiceapp.errors import InputError


def sndfile(rate_hz, subtype=None, container=None, gain_db=0):
    def save(path, audio):
        samples = scaled(audio.resampled(rate_hz), gain_db).samples.clip(-1, 1)
        soundfile.write(path, samples, rate_hz, subtype, format=container)

    return save


def ffmpeg(rate_hz, codec, container=None, layout="mono", options=None, codec_options=None):
    def save(path, audio):
        frame = av.AudioFrame.from_ndarray(audio.resampled(rate_hz).samples[None], "flt", "mono")
        frame.sample_rate = rate_hz
        with av.open(str(path), "w", container, container_options=options) as file:
            stream = file.add_stream(codec, rate_hz, codec_options, layout=layout)
            file.mux([*stream.encode(frame), *stream.encode(None)])

    return save


def streamed_wav(size):
    def save(path, audio):
        write_wav(path, audio)
        content, stated = path.read_bytes(), struct.pack("<I", size)
        path.write_bytes(content[:4] + stated + content[8:40] + stated + content[44:])

    return save


def streamed_flac(path, audio):
    sndfile(16000)(path, audio)
    content = path.read_bytes()
    path.write_bytes(content[:22] + bytes(20) + content[42:])  # No length, and no checksum.


FORMATS = {
    **{f"{subtype}.wav": sndfile(8000, subtype) for subtype in ("ULAW", "ALAW", "GSM610", "IMA_ADPCM")},
    **{f"{subtype}.wav": sndfile(44100, subtype) for subtype in ("PCM_U8", "PCM_24", "FLOAT")},
    "odd rate.wav": sndfile(11127),
    "length 0.wav": streamed_wav(0),
    "length unknown.wav": streamed_wav(0xFFFFFFFF),
    "quiet.wav": sndfile(16000, gain_db=-54),
    "clipped.wav": sndfile(16000, gain_db=24),
    "a.flac": sndfile(96000),
    "streamed.flac": streamed_flac,
    "a.ogg": sndfile(22050),
    "a.opus": sndfile(48000, "OPUS", "OGG"),
    "a.mp3": sndfile(44100),
    "streamed.mp3": ffmpeg(44100, "libmp3lame", options={"write_xing": "0"}, codec_options={"abr": "1"}),
    "a.m4a": ffmpeg(44100, "aac", layout="stereo"),
    "a.webm": ffmpeg(48000, "libopus", options={"live": "1"}),
    "webm by another name.wav": ffmpeg(48000, "libopus", "webm"),
    "wav by another name.ulaw": sndfile(16000, container="WAV"),
    "a.ulaw": sndfile(8000, "ULAW", "RAW"),
    "A.ALAW": sndfile(8000, "ALAW", "RAW"),
    "a.gsm": sndfile(8000, "GSM610", "RAW"),
    "a.sln": sndfile(8000, "PCM_16", "RAW"),
    "a.sln16": sndfile(16000, "PCM_16", "RAW"),
    "a.g722": ffmpeg(16000, "g722"),
}


@pytest.fixture(scope="module")
def question():
    return join(silence(0.3), speech("How much does a dog license cost?"), silence(0.3))


@pytest.mark.parametrize("name", FORMATS)
def test_a_question_gets_the_same_answer_in_every_format(agent, question, tmp_path, name):
    FORMATS[name](tmp_path / name, question)
    audio = read_turn(tmp_path / name)
    _, turn = agent.hear(agent.greet()[0], find_speech(audio))
    assert audio.duration_s == pytest.approx(question.duration_s, abs=0.1)
    assert (turn.status, turn.results[0].id) == ("answer", "permits/dog-licenses.md")


def test_an_mp3_that_states_no_length_is_read_to_its_end(question, tmp_path):
    path, talk = tmp_path / "a.mp3", join(speech("How much does a dog license cost?"), silence(3), question)
    soundfile.write(path, talk.samples, 16000, bitrate_mode="VARIABLE", compression_level=0.1)
    path.write_bytes(path.read_bytes().replace(b"Xing", bytes(4), 1))
    assert read_audio(path).duration_s == pytest.approx(talk.duration_s, abs=0.3)


def test_a_quiet_recording_is_raised_despite_a_click_and_an_offset(question, tmp_path):
    samples = scaled(question, -50).samples + 0.1
    samples[100:110] = 0.9
    soundfile.write(tmp_path / "a.wav", samples, 16000, "FLOAT")
    assert 0.2 < np.abs(read_turn(tmp_path / "a.wav").samples[200:]).max() < 0.8


def test_a_cut_off_webm_gives_what_it_holds(question, tmp_path):
    FORMATS["a.webm"](tmp_path / "a.webm", question)
    content = (tmp_path / "a.webm").read_bytes()
    assert 0.5 < decode_turn(content[: len(content) // 2], "The upload").duration_s < question.duration_s


@pytest.mark.parametrize(
    ("name", "playlist"),
    [
        ("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{folder}/a.mp3\n#EXT-X-ENDLIST\n"),
        ("list.m4a", "ffconcat version 1.0\nfile a.mp3\n"),
    ],
)
def test_a_playlist_is_not_followed(question, tmp_path, monkeypatch, name, playlist):
    monkeypatch.chdir(tmp_path)
    FORMATS["a.mp3"](tmp_path / "a.mp3", question)
    (tmp_path / name).write_text(playlist.format(folder=tmp_path))
    with pytest.raises(InputError, match="is not audio"):
        read_audio(name)


def test_a_wav_is_read_without_ffmpeg(question, tmp_path):
    write_wav(tmp_path / "a.wav", question)
    script = (
        "import sys, voiceapp.audio.files as f; f.read_audio(sys.argv[1]); assert 'av' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.wav"], check=True)


def test_raw_samples_of_no_stated_format_are_refused_with_the_cure(question, tmp_path):
    FORMATS["a.sln16"](tmp_path / "a.raw", question)
    with pytest.raises(InputError, match=r"no header.*\.sln16"):
        read_audio(tmp_path / "a.raw")


def test_a_recording_past_the_limit_is_refused(tmp_path):
    soundfile.write(tmp_path / "a.flac", np.zeros(7201 * 1000, np.int16), 1000)
    with pytest.raises(InputError, match="over 2 hours"):
        read_audio(tmp_path / "a.flac")


@pytest.mark.parametrize("name", ["a.ulaw", "a.g722"])
def test_a_turn_past_the_limit_is_refused(tmp_path, name):
    FORMATS[name](tmp_path / name, silence(29))
    with pytest.raises(InputError, match="at most 28 s"):
        read_turn(tmp_path / name)


def test_a_long_recording_is_kept_whole_at_16_khz(tmp_path):
    tone = Audio((0.5 * np.sin(np.arange(125 * 16000) / 5)).astype(np.float32), 16000)
    write_wav(tmp_path / "a.wav", tone.resampled(22050))
    np.testing.assert_allclose(
        read_audio(tmp_path / "a.wav").samples[99:-99], tone.samples[99:-99], atol=1e-3
    )
