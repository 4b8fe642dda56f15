"""Turn the published weights of the two MiniLM models into the graphs that we run."""

import json
from pathlib import Path

import numpy as np

from voiceapp.models.graph import Graph, Value


def export_sentence_encoder(downloads: dict[str, Path], folder: Path) -> None:
    g, x = _bert(downloads, "", first_token_only=False)
    g.output("vector", g.op("ReduceMean", x, [0], keepdims=0))
    _save(g, downloads, folder)


def export_cross_encoder(downloads: dict[str, Path], folder: Path) -> None:
    g, x = _bert(downloads, "bert.", first_token_only=True, embeddings=folder / "embeddings.int8")
    g.output("relevance", g.linear(g.op("Tanh", g.linear(x, "bert.pooler.dense")), "classifier"))
    _save(g, downloads, folder)


def _bert(
    downloads: dict[str, Path], prefix: str, first_token_only: bool, embeddings: Path | None = None
) -> tuple[Graph, Value]:
    """Build the BERT encoder: tokens and their segments in, and the last layer's activations out."""
    config = json.loads(downloads["config.json"].read_bytes())
    g = Graph(
        downloads["model.safetensors"],
        config["hidden_size"],
        config["num_attention_heads"],
        config["layer_norm_eps"],
    )
    tokens, segments = g.input("tokens", np.int64), g.input("segments", np.int64)
    word, segment, position = (
        g.weight(f"{prefix}embeddings.{kind}_embeddings.weight")
        for kind in ("word", "token_type", "position")
    )
    x = g.op("Add", g.embed(tokens, word, embeddings), g.op("Gather", segment, segments))
    x = g.op("Add", x, g.op("Slice", position, [0], g.op("Shape", tokens)))
    x = g.norm(x, f"{prefix}embeddings.LayerNorm")
    for layer in range(config["num_hidden_layers"]):
        name = f"{prefix}encoder.layer.{layer}"
        keys, values = (g.by_head(g.linear(x, f"{name}.attention.self.{part}")) for part in ("key", "value"))
        if first_token_only and layer == config["num_hidden_layers"] - 1:
            x = g.op("Slice", x, [0], [1])
        mixed = g.mix(g.attention(g.by_head(g.linear(x, f"{name}.attention.self.query")), keys), values)
        attended = g.linear(mixed, f"{name}.attention.output.dense")
        x = g.norm(g.op("Add", x, attended), f"{name}.attention.output.LayerNorm")
        fed = g.feed_forward(x, f"{name}.intermediate.dense", f"{name}.output.dense")
        x = g.norm(g.op("Add", x, fed), f"{name}.output.LayerNorm")
    return g, x


def _save(g: Graph, downloads: dict[str, Path], folder: Path) -> None:
    g.save(folder / "model.onnx")
    (folder / "tokenizer.json").write_bytes(downloads["tokenizer.json"].read_bytes())
