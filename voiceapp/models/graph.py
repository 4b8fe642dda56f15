"""Write a transformer's ONNX graph, with int8 weights, straight from its safetensors file."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
from numpy.typing import ArrayLike, NDArray
from onnx import helper, numpy_helper
from safetensors import safe_open

Value = str  # The name of a tensor in the graph.

_FUSED = "com.microsoft"  # The domain of onnxruntime's own operators.
_SEVEN_BIT_TOP = 64
_GELU_DIP = np.float32(0.2)  # GELU never falls this far below zero.


class Graph:
    """A graph under construction. Activations are [position, channel]: there is no batch axis.

    Weights keep to seven bits, which cannot overflow, so the graph needs no guard from the runtime.
    """

    def __init__(self, weights: Path, width: int, heads: int, epsilon: float = 1e-5) -> None:
        self._weights: Any = safe_open(weights, "np")
        self._heads = heads
        self._attention_scale = (width // heads) ** -0.5
        self._epsilon = epsilon
        self._graph = onnx.GraphProto(name="graph")

    def weight(self, name: str) -> NDArray[np.float32]:
        return np.asarray(self._weights.get_tensor(name), np.float32)

    def input(self, name: str, dtype: type = np.float32) -> Value:
        self._graph.input.append(_declare(name, dtype))
        return name

    def output(self, name: str, value: Value, dtype: type = np.float32) -> None:
        self._graph.node.append(helper.make_node("Identity", [value], [name]))
        self._graph.output.append(_declare(name, dtype))

    def op(self, kind: str, *inputs: Value | ArrayLike, **attributes: Any) -> Value:
        """Add an operator. An input that is not yet in the graph becomes a constant."""
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        name = f"{kind}{len(self._graph.node)}"
        self._graph.node.append(helper.make_node(kind, names, [name], **attributes))
        return name

    def project(
        self, x: Value, matrix: NDArray[np.float32], bias: NDArray[np.float32] | None = None
    ) -> Value:
        """A linear layer, x @ matrix.T + bias, in int8."""
        added = [] if bias is None else [bias]
        levels, scales = _quantize(matrix, _SEVEN_BIT_TOP)
        zeros = np.zeros(len(matrix), np.int8)
        return self.op("DynamicQuantizeMatMul", x, levels.T, scales[:, 0], zeros, *added, domain=_FUSED)

    def in_steps(self, x: Value, step: float) -> Value:
        """x as a whole number of steps, in int16."""
        return self.op("QuantizeLinear", x, np.float32(step), np.int16(0), domain=_FUSED)

    def linear(self, x: Value, name: str) -> Value:
        has_bias = f"{name}.bias" in self._weights.keys()  # noqa: SIM118 (not a dict)
        return self.project(
            x, self.weight(f"{name}.weight"), self.weight(f"{name}.bias") if has_bias else None
        )

    def embed(self, ids: Value, table: NDArray[np.float32], apart: Path | None = None) -> Value:
        """With `apart`, the table goes into that file, and the rows for `ids` are an input, "embeddings"."""
        levels, scales = _quantize(table)
        if apart:
            levels.tofile(apart)
        rows = self.input("embeddings", np.int8) if apart else self.op("Gather", levels, ids)
        return self.op(
            "Mul", self.op("Cast", rows, to=onnx.TensorProto.FLOAT), self.op("Gather", scales, ids)
        )

    def norm(self, x: Value, name: str) -> Value:
        scale, shift = self.weight(f"{name}.weight"), self.weight(f"{name}.bias")
        return self.op("LayerNormalization", x, scale, shift, epsilon=self._epsilon)

    def feed_forward(self, x: Value, up: str, down: str) -> Value:
        """Each position is scaled by its own peak, so that an outlier does not blur the rest."""
        hidden = self.op("Gelu", self.linear(x, up))
        peak = self.op("Add", self.op("ReduceMax", hidden, [1]), _GELU_DIP)
        projected = self.project(self.op("Div", hidden, peak), self.weight(f"{down}.weight"))
        return self.op("Add", self.op("Mul", projected, peak), self.weight(f"{down}.bias"))

    def by_head(self, x: Value) -> Value:
        """Reshape [position, channel] to [head, position, channel of the head]."""
        return self.op("Transpose", self.op("Reshape", x, [0, self._heads, -1]), perm=[1, 0, 2])

    def attention(self, queries: Value, keys: Value, mask: Value | None = None) -> Value:
        """The attention weights, [head, query, key], from queries and keys split by head."""
        scores = self.op("FusedMatMul", queries, keys, transB=1, alpha=self._attention_scale, domain=_FUSED)
        return self.op("Softmax", self.op("Add", scores, mask) if mask else scores)

    def mix(self, attention: Value, values: Value) -> Value:
        """Weigh values by attention, and join the heads again."""
        mixed = self.op("Transpose", self.op("MatMul", attention, values), perm=[1, 0, 2])
        return self.op("Reshape", mixed, [0, -1])

    def save(self, path: Path) -> None:
        opsets = [helper.make_opsetid("", 20), helper.make_opsetid(_FUSED, 1)]
        model = helper.make_model(self._graph, opset_imports=opsets, ir_version=9)
        # Weights in a file of their own are mapped, not parsed, which halves the peak memory of loading.
        onnx.save(model, path, save_as_external_data=True, location=f"{path.stem}.weights")

    def _constant(self, array: ArrayLike) -> Value:
        name = f"constant{len(self._graph.initializer)}"
        self._graph.initializer.append(numpy_helper.from_array(np.asarray(array), name))
        return name


def _declare(name: str, dtype: type) -> onnx.ValueInfoProto:
    return helper.make_tensor_value_info(name, helper.np_dtype_to_tensor_dtype(np.dtype(dtype)), None)


def _quantize(matrix: NDArray[np.float32], top: int = 127) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Symmetric int8 levels, and the scale of each run along the last axis."""
    scales = np.maximum(np.abs(matrix).max(axis=-1, keepdims=True), 1e-12) / np.float32(top)
    return np.round(matrix / scales).astype(np.int8), scales
