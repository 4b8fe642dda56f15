import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voiceapp.audio.pcm import Framer, Pcm16Decoder, Resampler, encode_pcm16

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
rates = st.sampled_from([8000, 11025, 16000, 22050, 44100, 48000])
cuts = st.lists(st.integers(0, 3000), max_size=8).map(sorted)


def noise(length):
    return np.random.default_rng(0).uniform(-1, 1, length).astype(np.float32)


def tone(frequency_hz, rate_hz):
    return np.sin(2 * np.pi * frequency_hz * np.arange(rate_hz) / rate_hz).astype(np.float32)


def resample(resampler, *pieces):
    return np.concatenate([*map(resampler.feed, pieces), resampler.flush()])


@quick
@given(rates, rates, st.integers(0, 3000), cuts)
def test_resampling_is_the_same_however_the_stream_is_cut(from_hz, to_hz, length, cuts):
    resampler = Resampler(from_hz, to_hz)
    whole = resample(resampler, noise(length))
    assert len(whole) == math.ceil(length * to_hz / from_hz)
    np.testing.assert_allclose(resample(resampler, *np.split(noise(length), cuts)), whole, atol=1e-6)


@pytest.mark.parametrize("rate_hz", [8000, 11025, 44100, 48000])
@pytest.mark.parametrize("frequency_hz", [300, 3400])
def test_resampling_keeps_the_telephone_band_in_level_and_phase(rate_hz, frequency_hz):
    converted = resample(Resampler(rate_hz, 16000), tone(frequency_hz, rate_hz))
    np.testing.assert_allclose(converted[100:-100], tone(frequency_hz, 16000)[100:-100], atol=0.005)


def test_sound_above_the_new_band_does_not_alias():
    assert np.abs(resample(Resampler(48000, 16000), tone(9000, 48000))[100:-100]).max() < 0.001


def test_the_resampler_holds_back_three_milliseconds():
    assert len(Resampler(8000, 16000).feed(noise(160))) == 320 - 48


@quick
@given(st.integers(1, 600), cuts)
def test_framing_loses_no_sample(frame_samples, cuts):
    framer = Framer(frame_samples)
    frames = [frame for piece in np.split(noise(3000), cuts) for frame in framer.feed(piece)]
    assert [len(frame) for frame in frames] == [frame_samples] * (3000 // frame_samples)
    np.testing.assert_array_equal(np.concatenate([*frames, framer.spare]), noise(3000))


@quick
@given(st.integers(1, 3), cuts)
def test_pcm_cut_at_any_byte_decodes_as_the_whole(channels, cuts):
    content = encode_pcm16(np.repeat(noise(1500), channels))
    decoder = Pcm16Decoder(channels)
    pieces = [decoder.feed(content[start:end]) for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    np.testing.assert_allclose(np.concatenate(pieces), noise(1500), atol=1 / 32768)


def test_pcm_is_little_endian_and_clips_instead_of_wrapping():
    assert encode_pcm16(np.array([0.5, 2, -2], np.float32)) == b"\x00\x40\xff\x7f\x00\x80"
