"""The two MiniLM models: sentence vectors, and the cross-encoder that reads a query with a passage."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer, Truncation

from voiceapp.models.embeddings import EmbeddingTable
from voiceapp.models.runtime import open_session
from voiceapp.models.store import Converter, model_folder
from voiceapp.text.codes import join_acronyms

DIMENSIONS = 384
_MOST_TOKENS = 256
_REMEMBERED_VECTORS = 256


class _Bert:
    """A MiniLM model. It runs one text at a time: in a batch, int8 scaling would couple the results."""

    def __init__(self, folder: Path, embeddings: EmbeddingTable | None = None) -> None:
        self._embeddings = embeddings
        self._tokenizer = _tokenizer(_encoder_folder())  # The two models have the same vocabulary.
        self._session = open_session(folder / "model.onnx", seven_bit=True)

    def _run(self, text: str | tuple[str, str]) -> NDArray[np.float32]:
        encoding = self._tokenizer.encode(text, encode_special_tokens=True)
        tokens, segments = np.array([encoding.ids, encoding.type_ids], np.int64)
        inputs = {"tokens": tokens, "segments": segments}
        if self._embeddings:
            inputs["embeddings"] = self._embeddings.rows(encoding.ids)
        return np.asarray(self._session.run(None, inputs)[0])


class SentenceEncoder(_Bert):
    """An index records its `name`, which holds its converter's version, so that version must stay."""

    def __init__(self) -> None:
        super().__init__(folder := _encoder_folder())
        self.name = folder.name
        self.encode = lru_cache(_REMEMBERED_VECTORS)(self._encode)  # A turn's stages ask for the same text.

    def _encode(self, text: str) -> NDArray[np.float32]:
        """The text's embedding, as a unit vector."""
        vector = self._run(join_acronyms(text))
        return np.asarray(vector / np.linalg.norm(vector), np.float32)


class CrossEncoder(_Bert):
    def __init__(self) -> None:
        folder = model_folder("cross-encoder", Converter(_export_cross_encoder, version=3))
        super().__init__(folder, EmbeddingTable(folder / "embeddings.int8", DIMENSIONS, "i1"))

    def relevance(self, query: str, passage: str) -> float:
        """A logit, from about -11 for an unrelated passage to about 10 for one that answers."""
        return float(self._run((join_acronyms(query), join_acronyms(passage))).item())


def _encoder_folder() -> Path:
    return model_folder("minilm", Converter(_export_sentence_encoder, version=2))


@cache
def _tokenizer(folder: Path) -> Any:
    tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
    tokenizer.padding, tokenizer.truncation = None, Truncation(max_length=_MOST_TOKENS)
    return tokenizer.compile()


def _export_sentence_encoder(downloads: dict[str, Path], folder: Path) -> None:
    from voiceapp.models import bert  # onnx is slow to import, and needed once.

    bert.export_sentence_encoder(downloads, folder)


def _export_cross_encoder(downloads: dict[str, Path], folder: Path) -> None:
    from voiceapp.models import bert

    bert.export_cross_encoder(downloads, folder)
