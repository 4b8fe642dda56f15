"""Turn Whisper's published weights into the two graphs that we run.

Stock exports fix the encoder's window at 30 s and give every beam a copy of the audio.
Ours take any length, let one frame stand for many, and decode all beams at once in one prefix tree.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer

from voiceapp.asr.whisper.scores import STEP
from voiceapp.models.graph import Graph, Value
from voiceapp.text.words import fold

END = "<|endoftext|>"
PROMPT = ("<|startoftranscript|>", "<|en|>", "<|transcribe|>", "<|notimestamps|>")


def export(downloads: dict[str, Path], folder: Path) -> None:
    """Write encoder.onnx, decoder.onnx, embeddings.float16 and model.json."""
    config = json.loads(downloads["config.json"].read_bytes())
    config |= json.loads(downloads["generation_config.json"].read_bytes())
    tokenizer = Tokenizer.from_file(str(downloads["tokenizer.json"])).compile()
    end, *prompt = (tokenizer.get_vocab()[name] for name in (END, *PROMPT))

    # Tokens in other scripts, and those that only describe sounds, cannot be part of a query.
    suppressed = set(config["suppress_tokens"])
    texts = {token: tokenizer.decode([token]) for token in range(end) if token not in suppressed}
    pieces = {end: ""} | {
        token: text for token, text in texts.items() if text.isprintable() and fold(text).isascii()
    }

    def graph() -> Graph:
        return Graph(downloads["model.safetensors"], config["d_model"], config["decoder_attention_heads"])

    _encoder(graph(), config).save(folder / "encoder.onnx")
    decoder = graph()
    table = decoder.weight("model.decoder.embed_tokens.weight")[[*pieces, *prompt]]
    table.astype("<f2").tofile(folder / "embeddings.float16")
    _decoder(decoder, config, table[: len(pieces)]).save(folder / "decoder.onnx")
    description = {
        "layers": config["decoder_layers"],
        "width": config["d_model"],
        "pieces": list(pieces.values()),
        "prompt": list(range(len(pieces), len(pieces) + len(prompt))),
    }
    (folder / "model.json").write_text(json.dumps(description), encoding="utf-8")


def _encoder(g: Graph, config: dict[str, Any]) -> Graph:
    """Build the encoder: a log-mel spectrogram in, and each decoder layer's keys and values out.

    It works on the `frames` that it is given, at their `places` in the window. Here and in the decoder,
    `emphasis` is added to each frame's attention scores.
    """
    x, emphasis = g.input("mel"), g.input("emphasis")
    for name, stride in (("model.encoder.conv1", 1), ("model.encoder.conv2", 2)):
        kernel, bias = g.weight(f"{name}.weight"), g.weight(f"{name}.bias")
        x = g.op("Gelu", g.op("Conv", x, kernel, bias, pads=[1, 1], strides=[stride]))
    x = g.op("Transpose", g.op("Squeeze", x, [0]), perm=[1, 0])
    places = g.op("Gather", g.weight("model.encoder.embed_positions.weight"), g.input("places", np.int64))
    x = g.op("Add", g.op("Gather", x, g.input("frames", np.int64)), places)
    for layer in range(config["encoder_layers"]):
        name = f"model.encoder.layers.{layer}"
        normed = g.norm(x, f"{name}.self_attn_layer_norm")
        queries, keys, values = map(g.by_head, _queries_keys_values(g, normed, name))
        mixed = g.mix(g.attention(queries, keys, emphasis), values)
        x = _feed_forward(g, g.op("Add", x, g.linear(mixed, f"{name}.self_attn.out_proj")), name)
    x = g.norm(x, "model.encoder.layer_norm")
    for layer in range(config["decoder_layers"]):
        for part in "kv":
            projected = g.linear(x, f"model.decoder.layers.{layer}.encoder_attn.{part}_proj")
            g.output(f"audio_{part}{layer}", g.by_head(projected))
    return g


def _decoder(g: Graph, config: dict[str, Any], table: NDArray[np.float32]) -> Graph:
    """Build the decoder. It takes new tree nodes, each with a mask that picks its ancestors from the cache.

    Out come each node's log probabilities of the next piece, where in the audio it is listening, and its
    own keys and values for the cache.
    """
    places = g.op("Gather", g.weight("model.decoder.embed_positions.weight"), g.input("depths", np.int64))
    x = g.op("Add", g.input("embeddings"), places)
    mask, emphasis = g.input("mask"), g.input("emphasis")
    cached, alignment = [], []
    for layer in range(config["decoder_layers"]):
        name = f"model.decoder.layers.{layer}"
        normed = g.norm(x, f"{name}.self_attn_layer_norm")
        query, key, value = _queries_keys_values(g, normed, name)
        cached += [key, value]
        keys = g.by_head(g.op("Concat", g.input(f"past{2 * layer}"), key, axis=0))
        values = g.by_head(g.op("Concat", g.input(f"past{2 * layer + 1}"), value, axis=0))
        mixed = g.mix(g.attention(g.by_head(query), keys, mask), values)
        x = g.op("Add", x, g.linear(mixed, f"{name}.self_attn.out_proj"))

        query = g.linear(g.norm(x, f"{name}.encoder_attn_layer_norm"), f"{name}.encoder_attn.q_proj")
        attention = g.attention(g.by_head(query), g.input(f"audio_k{layer}"), emphasis)
        if heads := [head for where, head in config["alignment_heads"] if where == layer]:
            alignment.append(g.op("Gather", attention, heads))
        mixed = g.mix(attention, g.input(f"audio_v{layer}"))
        x = _feed_forward(g, g.op("Add", x, g.linear(mixed, f"{name}.encoder_attn.out_proj")), name)
    # The softmax ignores what all pieces share, and without it their weights round more finely.
    centred = table - table.mean(axis=0)
    scores = g.op("LogSoftmax", g.project(g.norm(x, "model.decoder.layer_norm"), centred))
    g.output("scores", g.in_steps(scores, STEP), np.int16)
    g.output("alignment", g.op("ReduceMean", g.op("Concat", *alignment, axis=0), [0], keepdims=0))
    g.output("present", g.op("Concat", *cached, axis=0))
    return g


def _queries_keys_values(g: Graph, x: Value, layer: str) -> list[Value]:
    return [g.linear(x, f"{layer}.self_attn.{part}_proj") for part in "qkv"]


def _feed_forward(g: Graph, x: Value, layer: str) -> Value:
    normed = g.norm(x, f"{layer}.final_layer_norm")
    return g.op("Add", x, g.feed_forward(normed, f"{layer}.fc1", f"{layer}.fc2"))
