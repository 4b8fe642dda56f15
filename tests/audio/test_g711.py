import numpy as np

from tests.phones import MULAW
from voiceapp.audio.g711 import decode_mulaw, encode_mulaw


def test_every_code_decodes_to_the_standards_level_and_back():
    codes = bytes(range(256))
    np.testing.assert_array_equal(decode_mulaw(codes) * 32768, MULAW)
    assert encode_mulaw(decode_mulaw(codes)) == codes.replace(b"\x7f", b"\xff")  # Zero has two codes.


def test_samples_beyond_full_scale_are_clipped():
    assert encode_mulaw(np.array([2, 1, 0, -1, -2], np.float32)) == b"\x80\x80\xff\x00\x00"
