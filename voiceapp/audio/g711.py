"""Encode and decode G.711 mu-law, one byte a sample, by table."""

import numpy as np
from numpy.typing import NDArray

from voiceapp.audio.pcm import Samples, encode_pcm16

_BIAS = 132  # Makes each of the eight segments start at a power of two.


def _decoding_table() -> Samples:
    code = 255 - np.arange(256)  # Every bit is inverted on the line.
    magnitude = ((((code & 15) << 3) + _BIAS) << ((code >> 4) & 7)) - _BIAS
    return np.asarray(np.where(code & 128, -magnitude, magnitude) / 32768, np.float32)


def _encoding_table() -> NDArray[np.uint8]:
    """The mu-law byte for each 16-bit sample, indexed by the sample read as unsigned."""
    sample = np.arange(2**16, dtype=np.uint16).view(np.int16).astype(np.int32)
    biased = np.minimum(np.abs(sample) + _BIAS, 32767)
    segment = np.frexp(biased)[1] - 8
    code = np.where(sample < 0, 128, 0) | (segment << 4) | ((biased >> (segment + 3)) & 15)
    return np.asarray(255 - code, np.uint8)


_DECODED, _ENCODED = _decoding_table(), _encoding_table()


def decode_mulaw(content: bytes) -> Samples:
    return _DECODED[np.frombuffer(content, np.uint8)]


def encode_mulaw(samples: Samples) -> bytes:
    return bytes(_ENCODED[np.frombuffer(encode_pcm16(samples), "<u2")])
