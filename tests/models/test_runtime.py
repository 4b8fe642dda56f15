import subprocess
import sys

import numpy as np
import pytest
from safetensors.numpy import save_file

from voiceapp.models.graph import Graph
from voiceapp.models.runtime import open_session


@pytest.mark.parametrize("seven_bit", [False, True])
def test_the_largest_int8_products_do_not_overflow_on_this_processor(tmp_path, seven_bit):
    save_file({"layer.weight": np.ones((32, 256), np.float32)}, tmp_path / "weights")
    graph = Graph(tmp_path / "weights", width=256, heads=1)
    graph.output("y", graph.linear(graph.input("x"), "layer"))
    graph.save(tmp_path / "model.onnx")
    (sums,) = open_session(tmp_path / "model.onnx", seven_bit).run(None, {"x": np.ones((8, 256), np.float32)})
    np.testing.assert_allclose(sums, 256, rtol=1e-4)


def test_a_seven_bit_product_is_close_and_needs_no_guard_against_overflow(tmp_path):
    random = np.random.default_rng(0)
    matrix, x = (random.uniform(-1, 1, (rows, 256)).astype(np.float32) for rows in (500, 4))
    matrix[0] = x[0] = 1
    save_file({"unused": matrix}, tmp_path / "weights")
    graph = Graph(tmp_path / "weights", width=256, heads=1)
    graph.output("y", graph.project(graph.input("x"), matrix))
    graph.save(tmp_path / "model.onnx")
    session = open_session(tmp_path / "model.onnx", seven_bit=True)
    (product,), exact = session.run(None, {"x": x}), x @ matrix.T
    assert product[0, 0] == pytest.approx(256, rel=0.01)
    assert (np.linalg.norm(product - exact, axis=1) < 0.03 * np.linalg.norm(exact, axis=1)).all()


@pytest.mark.parametrize("module", ["voiceapp.models.runtime", "voiceapp.tts.phonemes"])
def test_onnxruntime_keeps_no_telemetry_to_upload(tmp_path, module):
    probe = f"import {module}, onnxruntime; onnxruntime.SessionOptions()"
    subprocess.run([sys.executable, "-c", probe], env={"HOME": str(tmp_path)}, check=True)
    assert not list(tmp_path.rglob("*"))  # With telemetry on, it stores a device's id and a queue of events.
