"""The Vosk library: one loaded model, and the recognisers that run on it."""

import json
import sys
import threading
from collections import deque
from pathlib import Path
from typing import Any, NamedTuple

from voiceapp.asr.vosk.download import english_model
from voiceapp.asr.vosk.folders import missing_files, takes_grammars
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Samples, encode_pcm16
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.text.words import words

UNKNOWN = "[unk]"

_ALTERNATIVES = 10
_IDLE_RECOGNIZERS = 6
_SILENT = -3  # Below Kaldi's errors, which reach us as exceptions anyway.


class Alternative(NamedTuple):
    """Words in normal form or `UNKNOWN`, and their log score, acoustic and grammar together."""

    words: tuple[str, ...]
    score: float


class VoskModel:
    def __init__(self, folder: Path | None) -> None:
        self._vosk = vosk = _library()
        self.folder = folder or english_model(
            [Path(each) for each in vosk.MODEL_DIRS if each], vosk.MODEL_PRE_URL
        )
        self._model = _load(vosk, self.folder)
        self.takes_grammars = takes_grammars(self.folder)
        self._idle: deque[tuple[str | None, Any]] = deque(maxlen=_IDLE_RECOGNIZERS)
        self._lock = threading.Lock()

    def has(self, word: str) -> bool:
        return bool(self._model.vosk_model_find_word(word) >= 0)

    def take(self, phrases: str | None) -> Any:
        """A recogniser for a JSON phrase list, or for the whole language, that nobody else is using.

        Each keeps its list for life: `SetGrammar` aborts the process if called within an utterance.
        """
        with self._lock:
            for idle in reversed(self._idle):
                if idle[0] == phrases:
                    self._idle.remove(idle)
                    return idle[1]
        recognizer = self._vosk.KaldiRecognizer(self._model, SPEECH_RATE_HZ, *([phrases] if phrases else []))
        recognizer.SetMaxAlternatives(_ALTERNATIVES)
        return recognizer

    def give_back(self, phrases: str | None, recognizer: Any) -> None:
        with self._lock:
            self._idle.append((phrases, recognizer))


class Stream:
    """One pass over one utterance. If it is abandoned, its recogniser is freed and never reused."""

    def __init__(self, model: VoskModel, phrases: str | None) -> None:
        self._model = model
        self._phrases = phrases
        self._recognizer = model.take(phrases)

    def feed(self, samples: Samples) -> None:
        # Vosk reports its own endpoints here. Unless a result is fetched it decodes on, so the
        # words on both sides of a pause end up in one lattice.
        if len(samples):
            self._recognizer.AcceptWaveform(encode_pcm16(samples))

    def close(self) -> list[Alternative]:
        """The distinct alternatives, best first. One may have no words."""
        recognizer, self._recognizer = self._recognizer, None
        result = json.loads(recognizer.FinalResult())
        self._model.give_back(self._phrases, recognizer)
        scores: dict[tuple[str, ...], float] = {}
        for each in sorted(result.get("alternatives", ()), key=lambda each: -each["confidence"]):
            scores.setdefault(_normal_form(each["text"]), each["confidence"])
        return [Alternative(*each) for each in scores.items()]


def _normal_form(text: str) -> tuple[str, ...]:
    return tuple(
        word
        for token in text.split()
        for word in ([UNKNOWN] if token.lower() in (UNKNOWN, "<unk>") else words(token))
    )


def _library() -> Any:
    try:
        import vosk
    except (ImportError, OSError, TypeError) as error:  # The last is its word for an unknown platform.
        raise VoiceAppError(
            f"Cannot load the Vosk library ({error}). It is built for Linux with glibc, macOS and x86 "
            "Windows: there, run `pip install vosk`; elsewhere, use --engine whisper."
        ) from error
    vosk.SetLogLevel(_SILENT)
    return vosk


def _load(vosk: Any, folder: Path) -> Any:
    cure = "Give --vosk-model the unpacked folder that holds am, conf and graph."
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}. {cure}")
    if missing := missing_files(folder):
        raise InputError(f"{folder} is not a whole Vosk model: it lacks {', '.join(missing)}. {cure}")
    path = str(folder)
    bad_path = InputError(
        f"Vosk cannot open {folder}, because of the letters outside ASCII in its path. "
        "Move the model to a folder with a plain name."
    )
    if path.encode(errors="replace").decode() != path:  # Vosk takes only UTF-8.
        raise bad_path
    try:
        model = vosk.Model(path)
        vosk.KaldiRecognizer(model, SPEECH_RATE_HZ)  # A cut-off graph shows only now.
        return model
    except Exception as error:  # It raises nothing narrower.
        if sys.platform == "win32" and not path.isascii():
            raise bad_path from error
        raise InputError(
            f"Vosk cannot load the model in {folder}: a file is damaged or cut off. "
            "Delete the folder, then download and unpack the model again."
        ) from error
