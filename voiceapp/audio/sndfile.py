"""Decode with libsndfile: WAV, FLAC, Ogg, MP3 and most of Asterisk's headerless files."""

import io
import struct
from collections.abc import Iterator

import soundfile

from voiceapp.audio.decoded import Limit, UndecodableError, gather
from voiceapp.audio.pcm import Audio, Samples

_BLOCK_SAMPLES = 1 << 16
_UNKNOWN_FRAMES = 1 << 62
_MOST_CHUNKS = 64

# The sample format and the rate that each of Asterisk's extensions stands for.
HEADERLESS = {
    **dict.fromkeys((".ulaw", ".ul", ".ulw", ".mu", ".mulaw"), ("ULAW", 8000)),
    **dict.fromkeys((".alaw", ".al", ".alw"), ("ALAW", 8000)),
    **dict.fromkeys((".sln", ".slin"), ("PCM_16", 8000)),
    **{f".sln{khz}": ("PCM_16", 1000 * khz) for khz in (12, 16, 24, 32, 48, 96, 192)},
    ".sln44": ("PCM_16", 44100),
    ".gsm": ("GSM610", 8000),
}


def decode(content: bytes, limit: Limit, headerless: tuple[str, int] | None = None) -> Audio:
    try:
        with _open(content, headerless) as file:
            if file.format == "MP3" and not _states_its_length(content):
                raise UndecodableError  # libsndfile would guess the length, and stop there.
            if file.frames < _UNKNOWN_FRAMES:
                limit.check(file.frames / file.samplerate)
            return gather(_blocks(file), file.samplerate, file.channels, limit)
    except soundfile.SoundFileError as error:
        raise UndecodableError from error


def _open(content: bytes, headerless: tuple[str, int] | None) -> soundfile.SoundFile:
    if headerless is None:
        return soundfile.SoundFile(io.BytesIO(_with_length(content)))
    subtype, rate_hz = headerless
    endian = "LITTLE" if subtype == "PCM_16" else "FILE"
    return soundfile.SoundFile(io.BytesIO(content), "r", rate_hz, 1, subtype, endian, "RAW")


def _blocks(file: soundfile.SoundFile) -> Iterator[Samples]:
    # The header of a streamed or cut-off file overstates its length.
    while len(block := file.read(_BLOCK_SAMPLES // file.channels, dtype="float32", always_2d=True)):
        yield block


def _states_its_length(mp3: bytes) -> bool:
    """Whether the first frame, which follows any ID3 tag, is a Xing header."""
    tag_bytes = sum(byte << 7 * place for place, byte in enumerate(reversed(mp3[6:10])))
    frame = mp3[10 + tag_bytes :][:64] if mp3.startswith(b"ID3") else mp3[:64]
    return b"Xing" in frame or b"Info" in frame


def _with_length(content: bytes) -> bytes:
    """Fill in the length of a WAV whose recorder never came back to write it."""
    if content[:4] != b"RIFF" or content[8:12] != b"WAVE" or _size(content, 0) == len(content) - 8:
        return content
    chunk = 12
    for _ in range(_MOST_CHUNKS):
        size = _size(content, chunk)
        if content[chunk : chunk + 4] == b"data" and not size:
            samples = content[chunk + 8 :]
            riff, data = (struct.pack("<I", count) for count in (len(content) - 8, len(samples)))
            return b"".join([b"RIFF", riff, content[8 : chunk + 4], data, samples])
        if not size:
            break
        chunk += 8 + size + size % 2
    return content


def _size(content: bytes, chunk: int) -> int:
    return int.from_bytes(content[chunk + 4 : chunk + 8], "little")
