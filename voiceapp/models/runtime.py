"""Run a model on onnxruntime."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeAlias

import onnxruntime

Session: TypeAlias = onnxruntime.InferenceSession


def open_session(path: Path, seven_bit: bool = False) -> Session:
    """Open a model on one thread: for graphs this small, more threads spin rather than help.

    A session may be run from several threads at once, which is how calls share the cores.
    """
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # Shapes change on every run, so a plan is never reused.
    _share_an_arena()
    options.add_session_config_entry("session.use_env_allocators", "1")
    # Without VNNI, products with 8-bit weights overflow on x86. The cure makes them twice as slow.
    if not seven_bit and not _has_vnni():
        options.add_session_config_entry("session.x64quantprecision", "1")
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])


@cache
def _share_an_arena() -> None:
    """An arena keeps the memory of its largest run for good. The models run in turn, so one serves all."""
    memory = onnxruntime.OrtMemoryInfo(
        "Cpu", onnxruntime.OrtAllocatorType.ORT_ARENA_ALLOCATOR, 0, onnxruntime.OrtMemType.DEFAULT
    )
    with suppress(RuntimeError):  # The program that imports us has registered one, which will do.
        onnxruntime.create_and_register_allocator(memory, onnxruntime.OrtArenaCfg({}))


@cache
def _has_vnni() -> bool:
    """False where that cannot be told, which is safe."""
    try:
        return re.search(r"\bavx(512)?_vnni\b", Path("/proc/cpuinfo").read_text(errors="replace")) is not None
    except OSError:
        return False
