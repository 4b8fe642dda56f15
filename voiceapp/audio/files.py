"""Reading and writing audio files."""

import io
import math
import wave
from pathlib import Path

import numpy as np
import soundfile

from voiceapp.audio.endpointer import MAX_UTTERANCE_S
from voiceapp.audio.pcm import Audio, Samples, encode_pcm16
from voiceapp.errors import InputError

_BLOCK_SAMPLES = 1 << 16
_MAX_TURN_SAMPLES = 2 * 192_000 * MAX_UTTERANCE_S
_MIN_RATE_HZ = 1000  # Below this the header is wrong, and resampling would blow the file up.


def read_audio(path: Path | str) -> Audio:
    """Read a file as mono, at its own rate."""
    try:
        # Python opens the file: it says why it cannot, takes any name on Windows, and reads pipes.
        content = Path(path).read_bytes()
    except FileNotFoundError as error:
        raise InputError(f"The audio file {path} does not exist; check the path.") from error
    except OSError as error:
        raise InputError(
            f"Cannot read {path} ({error.strerror}); give an audio file that you may read."
        ) from error
    return _decode_mono(content, str(path))


def read_turn(path: Path | str) -> Audio:
    return _one_turn(read_audio(path), str(path))


def decode_turn(content: bytes, name: str) -> Audio:
    """Decode a file that a stranger sent, which may be small and yet hold hours of silence."""
    return _one_turn(_decode_mono(content, name, _MAX_TURN_SAMPLES), name)


def _one_turn(audio: Audio, name: str) -> Audio:
    if audio.duration_s > MAX_UTTERANCE_S:
        raise InputError(
            f"{name} lasts {audio.duration_s:.0f} s, but a turn may last {MAX_UTTERANCE_S} s. "
            "Cut it into one file a turn."
        )
    return audio


def write_wav(path: Path | str, audio: Audio) -> None:
    """Write 16-bit mono WAV."""
    content = io.BytesIO()
    with wave.open(content, "wb") as wav:
        wav.setnchannels(1)
        wav.setsampwidth(2)
        wav.setframerate(audio.sample_rate_hz)
        wav.writeframes(encode_pcm16(audio.samples))
    try:
        Path(path).write_bytes(content.getvalue())
    except OSError as error:
        raise InputError(
            f"Cannot write {path} ({error.strerror}); name a file in a folder that exists and is writable."
        ) from error


def _decode_mono(content: bytes, name: str, max_samples: float = math.inf) -> Audio:
    try:
        channels, sample_rate_hz = _decode(content, max_samples)
    except soundfile.SoundFileError as error:
        raise InputError(f"{name} is not audio, or is damaged; save it as WAV, FLAC, Ogg or MP3.") from error
    if channels.size > max_samples:
        raise InputError(f"{name} is too long for one turn; send at most {MAX_UTTERANCE_S} s.")
    if sample_rate_hz < _MIN_RATE_HZ:
        raise InputError(f"{name} has a sample rate of {sample_rate_hz} Hz; record it at 8000 Hz or more.")
    if not np.isfinite(channels).all():
        raise InputError(f"{name} holds samples that are not numbers; export it again as 16-bit WAV.")
    # Floating-point files may go beyond full scale.
    return Audio(_mix_down(channels / np.abs(channels).max(initial=1)), sample_rate_hz)


def _decode(content: bytes, max_samples: float) -> tuple[Samples, int]:
    with soundfile.SoundFile(io.BytesIO(content)) as file:
        # Read in blocks, since the header of a streamed or cut-off file overstates its length.
        blocks = [np.zeros((0, file.channels), np.float32)]
        while len(block := file.read(_BLOCK_SAMPLES // file.channels, dtype="float32", always_2d=True)):
            blocks.append(block)
            if (max_samples := max_samples - block.size) < 0:
                break
        return np.concatenate(blocks), file.samplerate


def _mix_down(channels: Samples) -> Samples:
    """Average the channels, so that a silent one does not halve the level nor an inverted one cancel it."""
    if channels.shape[1] == 1 or not channels.any():
        return channels[:, 0].copy()
    centred = channels - channels.mean(axis=0, dtype=np.float64)
    covariance = centred.T @ centred
    energies = covariance.diagonal()
    loudest = energies.argmax()
    weights = np.where(covariance[loudest] < 0, -1, 1) * (energies >= energies[loudest] / 1000)
    return np.asarray(channels @ (weights / np.abs(weights).sum()), np.float32)
