"""Finding, choosing and opening sound devices."""

import ctypes
import os
import platform
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import Any, Literal

from voiceapp.audio.pcm import Audio
from voiceapp.errors import InputError, VoiceAppError

Direction = Literal["input", "output"]

_NOUNS = {"input": "microphone", "output": "speaker"}
_COMMON_RATES_HZ = (48000, 44100, 16000, 32000, 22050, 8000)
_BLOCK_S = 0.02
_LATENCY_S = 0.06  # Enough to ride out a busy CPU, and little enough for a prompt to stop at once.


@dataclass(frozen=True)
class Device:
    number: int
    name: str
    inputs: int
    outputs: int
    sample_rate_hz: int
    default_input: bool
    default_output: bool

    def channels(self, direction: Direction) -> int:
        return self.inputs if direction == "input" else self.outputs


def list_devices() -> list[Device]:
    sounddevice = _sounddevice()
    default_input, default_output = sounddevice.default.device
    return [
        Device(
            number=number,
            name=info["name"],
            inputs=info["max_input_channels"],
            outputs=info["max_output_channels"],
            sample_rate_hz=round(info["default_samplerate"]),
            default_input=number == default_input,
            default_output=number == default_output,
        )
        for number, info in enumerate(sounddevice.query_devices())
    ]


def describe(device: Device) -> str:
    roles = [
        f"default {role}" if default else role
        for role, channels, default in (
            ("microphone", device.inputs, device.default_input),
            ("speaker", device.outputs, device.default_output),
        )
        if channels
    ]
    return f"{device.number:3}  {device.name} ({', '.join(roles)}; {device.sample_rate_hz} Hz)"


def play(audio: Audio) -> None:
    """Play on the default speaker, and wait until it is over."""
    speaker, sounddevice = choose_device(list_devices(), None, "output"), _sounddevice()
    samples = audio.resampled(speaker.sample_rate_hz).samples
    try:
        with native_stderr_silenced():
            sounddevice.play(samples, speaker.sample_rate_hz, device=speaker.number, blocking=True)
    except sounddevice.PortAudioError as error:
        raise _cannot_open(speaker, "output", error) from error


def choose_device(devices: list[Device], wanted: str | None, direction: Direction) -> Device:
    """Pick by number or part of the name, or else take the default."""
    noun = _NOUNS[direction]
    usable = [device for device in devices if device.channels(direction)]
    if wanted is None:
        if not usable:
            raise VoiceAppError(
                f"No {noun} was found. Connect one and check that `voiceapp talk --list-devices` shows it, "
                "or type your question with `voiceapp ask`."
            )
        return max(usable, key=lambda d: d.default_input if direction == "input" else d.default_output)

    key = wanted.strip().casefold()
    if key.isdecimal():
        matches = [device for device in usable if device.number == int(key)]
    else:
        matches = [device for device in usable if key in device.name.casefold()]
        matches = [device for device in matches if key == device.name.casefold()] or matches
    if not matches:
        raise InputError(f"No {noun} matches {wanted!r}. {_how_to_choose(direction)}")
    # Windows lists one device under each of its sound APIs, and cuts the first of the names short.
    if not all(device.name.startswith(matches[0].name) for device in matches):
        names = ", ".join(f"{device.number} ({device.name})" for device in matches)
        raise InputError(f"Several {noun}s match {wanted!r}: {names}. Give --{direction}-device a number.")
    return matches[0]


def open_stream(device: Device, direction: Direction, callback: Callable[..., None]) -> Any:
    """Open a raw 16-bit stream, not yet started, in the first format that the device accepts."""
    sounddevice = _sounddevice()
    stream_type = sounddevice.RawInputStream if direction == "input" else sounddevice.RawOutputStream
    offered = device.channels(direction)
    # A two-input interface may have the microphone on either; asked for mono, it gives only the first.
    channel_counts = dict.fromkeys((min(2, offered), 1, offered))
    refusals = []
    for rate_hz in dict.fromkeys((device.sample_rate_hz, *_COMMON_RATES_HZ)):
        for channels in channel_counts:
            try:
                return stream_type(
                    device=device.number,
                    samplerate=rate_hz,
                    channels=channels,
                    dtype="int16",
                    blocksize=round(rate_hz * _BLOCK_S),
                    latency=_LATENCY_S,
                    callback=callback,
                )
            except sounddevice.PortAudioError as error:
                refusals.append(error)
    raise _cannot_open(device, direction, refusals[0])


def start_stream(stream: Any, device: Device, direction: Direction) -> None:
    try:
        stream.start()
    except _sounddevice().PortAudioError as error:
        raise _cannot_open(device, direction, error) from error


def device_lost(device: Device, direction: Direction) -> VoiceAppError:
    return VoiceAppError(
        f"The {_NOUNS[direction]} {device.name!r} stopped working. If it was unplugged, plug it in and "
        f"start again. {_how_to_choose(direction)}"
    )


@contextmanager
def native_stderr_silenced() -> Iterator[None]:
    """Discard what C libraries print to `stderr`. Python's own standard error is not affected.

    PortAudio's ALSA backend prints from its own threads when a device fails, and has no switch for it.
    """
    if platform.libc_ver()[0] != "glibc":  # Only there is `stderr` a variable that may be assigned.
        yield
        return
    stderr = ctypes.c_void_p.in_dll(ctypes.CDLL(None), "stderr")
    original = stderr.value
    stderr.value = _null_file() or original
    try:
        yield
    finally:
        stderr.value = original


@cache
def _null_file() -> int | None:
    """A C `FILE` that is never closed, since another thread may be in the middle of writing to it."""
    fopen = ctypes.CDLL(None).fopen
    fopen.restype = ctypes.c_void_p
    address: int | None = fopen(os.fsencode(os.devnull), b"w")
    return address


def _sounddevice() -> ModuleType:
    # Importing loads PortAudio, which the commands that need no sound card must do without.
    try:
        import sounddevice
    except OSError as error:
        raise VoiceAppError(
            "The PortAudio library, which runs the microphone and speaker, is missing. Install it: "
            "`sudo apt install libportaudio2` on Debian or Ubuntu, `sudo dnf install portaudio` on Fedora."
        ) from error
    except Exception as error:  # PortAudioError, which cannot be named when the import fails.
        raise VoiceAppError(
            f"The sound system did not start ({error}). Check that other programs can play sound, "
            "then try `voiceapp talk --list-devices`."
        ) from error
    module: ModuleType = sounddevice
    return module


def _cannot_open(device: Device, direction: Direction, error: Exception) -> VoiceAppError:
    return VoiceAppError(
        f"The {_NOUNS[direction]} {device.name!r} will not open ({error.args[0]}). "
        f"Close any program that is using it. {_how_to_choose(direction)}"
    )


def _how_to_choose(direction: Direction) -> str:
    return f"To pick another, run `voiceapp talk --list-devices` and give its number to --{direction}-device."
