"""The two MiniLM models: sentence vectors, and the cross-encoder that reads a query with a passage."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer, Truncation

from voiceapp.models.runtime import Session, open_session
from voiceapp.models.store import Converter, model_folder
from voiceapp.text.codes import join_acronyms

DIMENSIONS = 384
_MOST_TOKENS = 256


class _Bert:
    """Runs one text at a time: in a batch, int8 scaling would make each result depend on the others."""

    def __init__(self, folder: Path, graph: str) -> None:
        tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        tokenizer.padding, tokenizer.truncation = None, Truncation(max_length=_MOST_TOKENS)
        self._tokenizer = tokenizer.compile()
        self._session: Session = open_session(folder / graph)


class SentenceEncoder(_Bert):
    def __init__(self) -> None:
        super().__init__(model_folder("minilm"), "model_quantized.onnx")

    def encode(self, text: str) -> NDArray[np.float32]:
        """A unit vector."""
        ids = np.array(
            [self._tokenizer.encode(join_acronyms(text), encode_special_tokens=True).ids], np.int64
        )
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        vector = self._session.run(None, inputs)[0][0].mean(axis=0)
        return np.asarray(vector / np.linalg.norm(vector), np.float32)


class CrossEncoder(_Bert):
    def __init__(self) -> None:
        super().__init__(model_folder("cross-encoder", Converter(_export, version=1)), "model.onnx")

    def relevance(self, query: str, passage: str) -> float:
        """A logit, from about -11 for an unrelated passage to about 10 for one that answers."""
        pair = join_acronyms(query), join_acronyms(passage)
        encoding = self._tokenizer.encode(pair, encode_special_tokens=True)
        inputs = {
            "tokens": np.array(encoding.ids, np.int64),
            "segments": np.array(encoding.type_ids, np.int64),
        }
        return float(self._session.run(None, inputs)[0].item())


def _export(downloads: dict[str, Path], folder: Path) -> None:
    from voiceapp.models.graph import Graph  # onnx is slow to import, and needed once.

    config = json.loads(downloads["config.json"].read_bytes())
    g = Graph(
        downloads["model.safetensors"],
        config["hidden_size"],
        config["num_attention_heads"],
        config["layer_norm_eps"],
    )
    tokens, segments = g.input("tokens", np.int64), g.input("segments", np.int64)
    word, segment, position = (
        g.weight(f"bert.embeddings.{kind}_embeddings.weight") for kind in ("word", "token_type", "position")
    )
    x = g.op("Add", g.embed(tokens, word), g.op("Gather", segment, segments))
    x = g.op("Add", x, g.op("Slice", position, [0], g.op("Shape", tokens)))
    x = g.norm(x, "bert.embeddings.LayerNorm")
    for layer in range(config["num_hidden_layers"]):
        name = f"bert.encoder.layer.{layer}"
        keys, values = (g.by_head(g.linear(x, f"{name}.attention.self.{part}")) for part in ("key", "value"))
        if layer == config["num_hidden_layers"] - 1:
            x = g.op("Slice", x, [0], [1])  # The score is read from the first token alone.
        mixed = g.mix(g.attention(g.by_head(g.linear(x, f"{name}.attention.self.query")), keys), values)
        x = g.norm(
            g.op("Add", x, g.linear(mixed, f"{name}.attention.output.dense")),
            f"{name}.attention.output.LayerNorm",
        )
        x = g.norm(
            g.op("Add", x, g.feed_forward(x, f"{name}.intermediate.dense", f"{name}.output.dense")),
            f"{name}.output.LayerNorm",
        )
    g.output("relevance", g.linear(g.op("Tanh", g.linear(x, "bert.pooler.dense")), "classifier"))
    g.save(folder / "model.onnx")
    (folder / "tokenizer.json").write_bytes(downloads["tokenizer.json"].read_bytes())
