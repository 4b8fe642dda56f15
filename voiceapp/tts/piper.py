"""Piper's neural voices, on onnxruntime."""

import hashlib
import json
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import piper
from onnxruntime import InferenceSession, RunOptions

from voiceapp.audio.pcm import Audio
from voiceapp.cancellation import checkpoint, on_cancel
from voiceapp.errors import InputError
from voiceapp.models.runtime import open_session
from voiceapp.models.store import Converter, model_folder
from voiceapp.tts.normalize.spoken_form import spoken_form
from voiceapp.tts.trim import paced

# The model's memory grows with its input, so endless sentences are cut up.
_MOST_PIECE_CHARS = 240


def pinned_voice(name: str) -> Path:
    """The `.onnx` file of a voice in the manifest, downloaded if need be."""
    return next(model_folder(name, Converter(_convert, version=2)).glob("*.onnx"))


def _convert(downloads: dict[str, Path], folder: Path) -> None:
    from voiceapp.tts.piper_graph import convert  # The onnx package is large, and is needed only once.

    convert(downloads, folder)


def ljspeech() -> "PiperVoice":
    return PiperVoice(pinned_voice("piper-ljspeech"))


def john() -> "PiperVoice":
    """The caller's voice in the sample call, which must go the same way every time."""
    return PiperVoice(pinned_voice("piper-john"), deterministic=True)


class PiperVoice:
    """A Piper voice: a model, with its settings beside it in `<model>.json`.

    A `deterministic` voice gives the same samples for the same text, at the price of flatter delivery.
    """

    def __init__(self, model: Path, *, deterministic: bool = False) -> None:
        self._engine = _load(model)
        noise = 0.0 if deterministic else None
        self._settings = piper.SynthesisConfig(noise_scale=noise, noise_w_scale=noise, normalize_audio=False)
        self.fingerprint = f"{version('piper-tts')} {noise} {_digest(model)} {_digest(Path(f'{model}.json'))}"

    def close(self) -> None:
        """Do nothing: the voice holds only memory."""

    def synthesize(self, text: str, speed: float = 1.0) -> Audio:
        # Piper holds a process-wide lock around espeak's phonemizer, and runs the model outside it.
        # Spoken form has no square brackets, so nothing is taken for Piper's [[ raw phonemes ]].
        rate_hz = self._engine.config.sample_rate
        settings = replace(self._settings, length_scale=self._engine.config.length_scale / speed)
        sentences = [
            paced(Audio(sentence.audio_float_array, rate_hz)).samples
            for piece in _short_pieces(spoken_form(text))
            for sentence in self._engine.synthesize(piece, settings)
        ]
        samples = np.concatenate(sentences) if sentences else np.zeros(0, np.float32)
        return Audio(samples, rate_hz)


class _Interruptible:
    """The model as Piper runs it. A run stops once nobody waits for it."""

    def __init__(self, session: InferenceSession) -> None:
        self._session = session

    def run(self, outputs: list[str] | None, inputs: dict[str, Any]) -> Any:
        options = RunOptions()
        options.log_severity_level = 4  # A stopped run would be logged as an error.
        # Speech needs far more than the other models, and the arena would keep that for good.
        options.add_run_config_entry("memory.enable_memory_arena_shrinkage", "cpu:0")
        on_cancel(partial(setattr, options, "terminate", True))
        try:
            return self._session.run(outputs, inputs, options)
        finally:
            checkpoint()


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _short_pieces(spoken: str) -> list[str]:
    """Cut long text into pieces, where it can at the end of a sentence or else of a clause."""
    pieces = []
    while len(spoken) > _MOST_PIECE_CHARS:
        ends = (
            spoken.rfind(mark, _MOST_PIECE_CHARS // 4, _MOST_PIECE_CHARS) for mark in (". ", "; ", ", ", " ")
        )
        cut = next((end + 1 for end in ends if end > 0), _MOST_PIECE_CHARS)
        pieces.append(spoken[:cut])
        spoken = spoken[cut:].lstrip()
    return [piece for piece in (*pieces, spoken) if any(map(str.isalnum, piece))]


def _load(model: Path) -> piper.PiperVoice:
    settings = model.with_name(f"{model.name}.json")
    for path in (model, settings):
        if not path.is_file():
            raise InputError(
                f"Cannot find {path}. A Piper voice is two files in one folder, {model.name} and "
                f"{settings.name}; check the path, and download whichever is missing."
            )
    try:
        config = piper.PiperConfig.from_dict(json.loads(settings.read_text(encoding="utf-8")))
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"Cannot read {settings} as a Piper voice's settings. Download it again.") from error
    try:
        session: InferenceSession = open_session(model)
    except Exception as error:  # onnxruntime's errors share no narrower base.
        raise InputError(f"Cannot load {model}: it is damaged or not a model. Download it again.") from error
    if not {"input", "input_lengths", "scales"} <= {node.name for node in session.get_inputs()}:
        raise InputError(f"{model} is a model, but not a Piper voice. Give the path of a voice's .onnx file.")
    return piper.PiperVoice(session=_Interruptible(session), config=config)
