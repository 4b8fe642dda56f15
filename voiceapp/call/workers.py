"""Two thread pools for the models: one for work that a caller waits on, and one of lower priority."""

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from voiceapp.cancellation import Cancellation
from voiceapp.cores import usable_cores

T = TypeVar("T")

_CORES = usable_cores()
_BACKGROUND_NICENESS = 10


def _lower_priority() -> None:
    """Renice this thread, which only Linux can do. Nothing but the kernel can preempt a model's run."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _BACKGROUND_NICENESS)


_URGENT = ThreadPoolExecutor(_CORES, "urgent")
_BACKGROUND = ThreadPoolExecutor(_CORES, "background", _lower_priority)


async def urgently(work: Callable[..., T], *arguments: object) -> T:
    """Run work that a caller is waiting on. Cancelling drops it, or stops it at its next checkpoint."""
    return await _run(_URGENT, work, *arguments)


async def in_background(work: Callable[..., T], *arguments: object) -> T:
    return await _run(_BACKGROUND, work, *arguments)


async def _run(pool: ThreadPoolExecutor, work: Callable[..., T], *arguments: object) -> T:
    cancellation = Cancellation()
    try:
        return await asyncio.get_running_loop().run_in_executor(pool, cancellation.run, work, *arguments)
    finally:
        cancellation.request()
