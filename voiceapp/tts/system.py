"""The operating system's voice, through pyttsx3."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile

from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.errors import VoiceAppError
from voiceapp.tts.normalize.spoken_form import spoken_form
from voiceapp.tts.trim import paced

# -P keeps this folder, whose modules have common names, off the child's import path.
_CHILD = (sys.executable, "-P", str(Path(__file__).with_name("system_child.py")))

_CURE = (
    "On Linux, install espeak-ng (for example: sudo apt install espeak-ng); on macOS or Windows, "
    "add an English voice in the system's speech settings. Or use --voice piper."
)


class SystemVoice:
    """Says each prompt in a process of its own.

    A pyttsx3 engine that is used twice can freeze for good, and only a process can be stopped from outside.
    The child `command` reads text from standard input and takes two more arguments: the speed, and the
    audio file to write.
    """

    def __init__(self, *, timeout_s: float = 20, command: Sequence[str] = _CHILD) -> None:
        self._timeout_s = timeout_s
        self._command = command
        self.synthesize("Ready.")  # A missing voice should show at the start, not in the middle of a call.

    def synthesize(self, text: str, speed: float = 1.0) -> Audio:
        spoken = spoken_form(text)
        if not spoken:
            return Audio(np.zeros(0, np.float32), SPEECH_RATE_HZ)
        with tempfile.TemporaryDirectory(prefix="voiceapp-") as folder:
            path = Path(folder) / "prompt.wav"
            self._record(spoken, speed, path)
            try:
                channels, rate_hz = soundfile.read(path, dtype="float32", always_2d=True)
            except soundfile.SoundFileError as error:
                raise VoiceAppError(f"The system voice gave no audio. {_CURE}") from error
        return paced(Audio(channels.mean(axis=1), rate_hz))

    def close(self) -> None:
        """Do nothing: no process outlives its prompt."""

    def _record(self, spoken: str, speed: float, path: Path) -> None:
        try:
            child = subprocess.run(
                [*self._command, str(speed), str(path)],
                input=spoken.encode(),
                capture_output=True,
                timeout=self._timeout_s,
            )
        except subprocess.TimeoutExpired as error:
            raise VoiceAppError(
                f"The system voice got stuck, and was stopped after {self._timeout_s:g} seconds. "
                "If this keeps happening, use --voice piper."
            ) from error
        except OSError as error:
            raise VoiceAppError(
                f"Cannot start the system voice ({error.strerror}). Use --voice piper."
            ) from error
        if child.returncode:
            complaints = child.stderr.decode(errors="replace").strip().splitlines()
            cause = complaints[-1].rstrip(".!") if complaints else f"exit status {child.returncode}"
            raise VoiceAppError(f"The system voice is missing or does not work ({cause}). {_CURE}")
