import numpy as np
import pytest
from safetensors.numpy import save_file

from voiceapp.models.graph import Graph
from voiceapp.models.runtime import open_session


@pytest.mark.parametrize("seven_bit", [False, True])
def test_the_largest_int8_products_do_not_overflow_on_this_processor(tmp_path, seven_bit):
    save_file({"layer.weight": np.ones((32, 256), np.float32)}, tmp_path / "weights")
    graph = Graph(tmp_path / "weights", width=256, heads=1, seven_bit=seven_bit)
    graph.output("y", graph.linear(graph.input("x"), "layer"))
    graph.save(tmp_path / "model.onnx")
    (sums,) = open_session(tmp_path / "model.onnx", seven_bit).run(None, {"x": np.ones((8, 256), np.float32)})
    np.testing.assert_allclose(sums, 256, rtol=1e-4)
