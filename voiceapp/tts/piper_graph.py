"""Give the decoder of a Piper voice a height of one, which makes it faster and leaves its sound as it is.

onnxruntime has direct kernels only for convolutions in two dimensions. Int8 is faster still, but adds noise.
"""

import shutil
from pathlib import Path

import numpy as np
import onnx
from onnx import helper, numpy_helper

_HEIGHT = 2  # The axis, in [batch, channel, height, time].


def convert(downloads: dict[str, Path], folder: Path) -> None:
    for name, path in downloads.items():
        if name.endswith(".onnx"):
            onnx.save(_with_height(onnx.load(path)), folder / name)
        else:
            shutil.copyfile(path, folder / name)


def _with_height(model: onnx.ModelProto) -> onnx.ModelProto:
    graph = model.graph
    weights = {each.name: each for each in graph.initializer}
    decoder = [place for place, node in enumerate(graph.node) if node.name.startswith("/dec/")]
    for node in (graph.node[place] for place in decoder):
        if node.op_type in ("Conv", "ConvTranspose"):
            weights[node.input[1]].dims.insert(_HEIGHT, 1)
            for attribute in node.attribute:
                if attribute.name == "pads":
                    attribute.ints[:] = [0, attribute.ints[0], 0, attribute.ints[1]]
                elif attribute.ints:
                    attribute.ints.insert(0, 1)
    first, last = graph.node[decoder[0]], graph.node[decoder[-1]]
    entering = helper.make_node("Unsqueeze", [first.input[0], "height"], ["decoder_input"])
    leaving = helper.make_node("Squeeze", ["decoder_output", "height"], [last.output[0]])
    first.input[0], last.output[0] = "decoder_input", "decoder_output"
    graph.node.insert(decoder[-1] + 1, leaving)
    graph.node.insert(decoder[0], entering)
    graph.initializer.append(numpy_helper.from_array(np.array([_HEIGHT], np.int64), "height"))
    del graph.value_info[:]
    return model
