"""What a voice is, and the voices that `--voice` can name. Only the chosen one is imported.

To add one, write a class or function that takes no arguments and gives a `Voice`, and list it in `VOICES`.
"""

from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Protocol

from voiceapp.errors import InputError

if TYPE_CHECKING:  # The command line reads `VOICES`, and must start without numpy.
    from voiceapp.audio.pcm import Audio

DEFAULT_VOICE = "piper"
VOICES = {
    "piper": "voiceapp.tts.piper:ljspeech",
    "john": "voiceapp.tts.piper:john",
    "system": "voiceapp.tts.system:SystemVoice",
}


class Voice(Protocol):
    """Says written text. The voice itself turns it into spoken form.

    Its speech is kept on disk only if it has a `fingerprint`: a string that changes whenever its sound does.
    """

    def synthesize(self, text: str, speed: float = 1.0) -> "Audio":
        """Block until the text, usually one sentence, is audio. Several threads may call this at once.

        The audio starts at once and ends with a pause, so sentences can be played back to back.
        It is empty if the text has nothing to say. Its samples may be shared: do not write to them.
        """

    def close(self) -> None:
        """Free what the voice holds. Closing twice is harmless."""


def open_voice(name: str = DEFAULT_VOICE) -> Voice:
    """Open one of `VOICES`, or the Piper voice at a path that ends in `.onnx`."""
    if name.lower().endswith(".onnx"):
        from voiceapp.tts.piper import PiperVoice

        return PiperVoice(Path(name).expanduser())
    if name not in VOICES:
        *others, last = VOICES
        raise InputError(
            f"There is no voice called {name!r}. "
            f"Choose {', '.join(others)} or {last}, or give the path of a Piper voice's .onnx file."
        )
    voice: Voice = resolve_name(VOICES[name])()
    return voice
