"""Whisper as an acoustic model: the probability of each next piece, given audio and a prefix."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from voiceapp.asr.whisper.pieces import Pieces
from voiceapp.asr.whisper.scores import Scores
from voiceapp.asr.whisper.window import FRAME_S, window_of
from voiceapp.audio.pcm import Samples
from voiceapp.models.embeddings import EmbeddingTable
from voiceapp.models.runtime import open_session
from voiceapp.models.store import Converter, model_folder


def _export(downloads: dict[str, Path], folder: Path) -> None:
    from voiceapp.asr.whisper.export import export  # onnx is slow to import, and needed once.

    export(downloads, folder)


class WhisperModel:
    def __init__(self, name: str) -> None:
        folder = model_folder(name, Converter(_export, version=4))
        description = json.loads((folder / "model.json").read_bytes())
        self.pieces = Pieces(description["pieces"])
        self.prompt: list[int] = description["prompt"]
        self.cache_shape: tuple[int, int] = (2 * description["layers"], description["width"])
        self.encoder = open_session(folder / "encoder.onnx", seven_bit=True)
        self.decoder = open_session(folder / "decoder.onnx", seven_bit=True)
        self.embeddings = EmbeddingTable(folder / "embeddings.float16", description["width"], "<f2")


@dataclass(eq=False, slots=True)
class Prefix:
    """A sequence of pieces. Its other fields are set once `PrefixTree.evaluate` has seen it."""

    piece: int
    ancestors: tuple[int, ...]  # Their rows in the attention cache.
    row: int = -1
    scores: Scores = field(init=False)  # The log probability of each next piece.
    position_s: float = field(init=False)  # Where in the audio that next piece is.
    _children: dict[int, "Prefix"] = field(default_factory=dict)

    def then(self, piece: int) -> "Prefix":
        if piece not in self._children:
            self._children[piece] = Prefix(piece, (*self.ancestors, self.row))
        return self._children[piece]


class PrefixTree:
    """All that has been decoded of one utterance.

    Each prefix is run once, so a second search pays only for where it departs from the first.
    """

    def __init__(self, model: WhisperModel, samples: Samples) -> None:
        self._model = model
        window = window_of(samples)
        names = [output.name for output in model.encoder.get_outputs()]
        self._audio = dict(zip(names, model.encoder.run(names, window._asdict()), strict=True))
        self._audio["emphasis"] = window.emphasis

        tensors, width = model.cache_shape
        self._cache = np.empty((tensors, 128, width), np.float32)
        self._rows = 0
        prompt = [Prefix(piece, tuple(range(depth))) for depth, piece in enumerate(model.prompt)]
        self.evaluate(prompt)
        self.root = prompt[-1]

    def evaluate(self, prefixes: Sequence[Prefix]) -> None:
        """Run the decoder, in one batch, on those prefixes that it has not seen."""
        new = [prefix for prefix in dict.fromkeys(prefixes) if prefix.row < 0]
        if not new:
            return
        first, self._rows = self._rows, self._rows + len(new)
        for row, prefix in enumerate(new, first):
            prefix.row = row
        # Most of the cache belongs to paths that were dropped, so only the ancestors go in.
        rows = np.array(sorted({row for prefix in new for row in (*prefix.ancestors, prefix.row)}))
        mask = np.full((len(new), self._rows), -np.inf, np.float32)
        for own_mask, prefix in zip(mask, new, strict=True):
            own_mask[[*prefix.ancestors, prefix.row]] = 0
        inputs = {
            "embeddings": self._model.embeddings.rows([prefix.piece for prefix in new]).astype(np.float32),
            "depths": np.array([len(prefix.ancestors) for prefix in new], np.int64),
            "mask": mask.take(rows, axis=1),
        }
        cached = self._cache.take(rows[: -len(new)], axis=1)
        past = {f"past{number}": tensor for number, tensor in enumerate(cached)}
        scores, alignment, present = self._model.decoder.run(None, inputs | past | self._audio)

        if self._rows > self._cache.shape[1]:
            self._cache = np.concatenate([self._cache, np.empty_like(self._cache)], axis=1)
        self._cache[:, first : self._rows] = present.reshape(len(self._cache), len(new), -1)
        medians = (alignment.cumsum(axis=1) < 0.5).sum(axis=1)
        for prefix, own_scores, frame in zip(new, scores, medians.tolist(), strict=True):
            prefix.scores, prefix.position_s = Scores(own_scores), frame * FRAME_S
