"""What a voice is, and choosing one by name."""

from pathlib import Path
from typing import Protocol

from voiceapp.audio.pcm import Audio
from voiceapp.errors import InputError


class Voice(Protocol):
    """Says written text. The voice itself turns it into spoken form."""

    def synthesize(self, text: str) -> Audio:
        """Block until the text, usually one sentence, is audio. Several threads may call this at once.

        The audio starts at once and ends with a pause, so sentences can be played back to back.
        It is empty if the text has nothing to say. Its samples may be shared: do not write to them.
        """

    def close(self) -> None:
        """Free what the voice holds. Closing twice is harmless."""


def open_voice(name: str = "piper") -> Voice:
    """Open `piper`, `john`, `system`, or the Piper voice at a path that ends in `.onnx`."""
    if name == "system":
        from voiceapp.tts.system import SystemVoice

        return SystemVoice()

    if name not in ("piper", "john") and not name.lower().endswith(".onnx"):
        raise InputError(
            f"There is no voice called {name!r}. "
            "Choose piper, john or system, or give the path of a Piper voice's .onnx file."
        )

    from voiceapp.tts.piper import PiperVoice, pinned_voice

    if name == "piper":
        return PiperVoice(pinned_voice("piper-ljspeech"))
    if name == "john":  # He plays the caller in the sample call, which must go the same way every time.
        return PiperVoice(pinned_voice("piper-john"), deterministic=True)
    return PiperVoice(Path(name).expanduser())
