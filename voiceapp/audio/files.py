"""Read and write audio files."""

import io
import wave
from contextlib import suppress
from pathlib import Path

import numpy as np

from voiceapp.audio import sndfile
from voiceapp.audio.decoded import Limit, UndecodableError
from voiceapp.audio.endpointer import MAX_UTTERANCE_S
from voiceapp.audio.pcm import Audio, encode_pcm16
from voiceapp.errors import InputError

MAX_RECORDING_S = 2 * 3600
MAX_FILE_BYTES = 2 << 30

_TOO_LONG = f"lasts over {MAX_RECORDING_S // 3600} hours; cut it into shorter recordings."
_TOO_LONG_FOR_A_TURN = f"is too long for one turn; send at most {MAX_UTTERANCE_S} s."
_SIGNATURES = (b"RIFF", b"fLaC", b"OggS")

_QUIET_LEVEL, _USUAL_LEVEL = 0.05, 0.3
_MAX_GAIN = 3000.0  # 70 dB.
_CLICK_S = 0.02  # Peaks that last no longer than this in all do not count as the level.


def read_audio(path: Path | str) -> Audio:
    """Read a file as mono. It keeps its level and, unless it is long, its rate."""
    return _read(Path(path), Limit(str(path), MAX_RECORDING_S, _TOO_LONG))


def read_turn(path: Path | str) -> Audio:
    return audible(_read(Path(path), Limit(str(path), MAX_UTTERANCE_S, _TOO_LONG_FOR_A_TURN)))


def decode_turn(content: bytes, name: str) -> Audio:
    """Decode an uploaded recording within a turn's length limit, since a small file can hold hours."""
    return audible(_decode(content, "", Limit(name, MAX_UTTERANCE_S, _TOO_LONG_FOR_A_TURN)))


def audible(audio: Audio) -> Audio:
    """Raise a very quiet recording to the level that the detector and the recognisers expect."""
    loudest = round(_CLICK_S * audio.sample_rate_hz)
    if len(audio.samples) <= loudest:
        return audio
    centred = audio.samples - audio.samples.mean()
    magnitudes = np.abs(centred)
    magnitudes.partition(-loudest)
    level = float(magnitudes[-loudest])
    if not 0 < level < _QUIET_LEVEL:
        return audio
    centred *= min(_USUAL_LEVEL / level, _MAX_GAIN)
    return Audio(centred.clip(-1, 1, out=centred), audio.sample_rate_hz)


def encode_wav(audio: Audio) -> bytes:
    """16-bit mono WAV."""
    content = io.BytesIO()
    with wave.open(content, "wb") as wav:
        wav.setnchannels(1)
        wav.setsampwidth(2)
        wav.setframerate(audio.sample_rate_hz)
        wav.writeframes(encode_pcm16(audio.samples))
    return content.getvalue()


def write_wav(path: Path | str, audio: Audio) -> None:
    """Write 16-bit mono WAV."""
    try:
        Path(path).write_bytes(encode_wav(audio))
    except OSError as error:
        raise InputError(
            f"Cannot write {path} ({error.strerror}); name a file in a folder that exists and is writable."
        ) from error


def _read(path: Path, limit: Limit) -> Audio:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise limit.refusal(f"is larger than {MAX_FILE_BYTES >> 30} GiB; cut it, or save it as FLAC.")
        # Python opens the file: it says why it cannot, takes any name on Windows, and reads pipes.
        content = path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(f"The audio file {limit.name} does not exist; check the path.") from error
    except OSError as error:
        raise InputError(
            f"Cannot read {limit.name} ({error.strerror}); give an audio file that you may read."
        ) from error
    return _decode(content, path.suffix.lower(), limit)


def _decode(content: bytes, extension: str, limit: Limit) -> Audio:
    if content.startswith(_SIGNATURES):  # A header outranks the name.
        extension = ""
    if extension != ".g722":
        with suppress(UndecodableError):
            return sndfile.decode(content, limit, sndfile.HEADERLESS.get(extension))

    from voiceapp.audio import containers  # FFmpeg's libraries are large, and most files need none.

    with suppress(UndecodableError):
        return containers.decode(content, limit, "g722" if extension == ".g722" else None)
    if extension in (".raw", ".pcm"):
        raise limit.refusal(
            "has no header to tell its format; name it after that, as in .ulaw, .alaw or .sln16."
        )
    raise limit.refusal("is not audio, or is damaged; save it as WAV, FLAC, Ogg, MP3, M4A or WebM.")
