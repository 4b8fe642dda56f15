"""Run models off the event loop, so that a caller who is waiting goes before one who is listening."""

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")

_CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
_BACKGROUND_NICENESS = 10


def _give_way() -> None:
    """A model's run cannot be interrupted, so the kernel does the preempting. Only Linux can, by thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _BACKGROUND_NICENESS)


_URGENT = ThreadPoolExecutor(_CORES, "urgent")
_BACKGROUND = ThreadPoolExecutor(_CORES, "background", _give_way)


async def urgently(work: Callable[..., T], *arguments: object) -> T:
    """For what a caller is waiting on. Cancelling drops the work, unless it has begun."""
    return await asyncio.get_running_loop().run_in_executor(_URGENT, work, *arguments)


async def in_background(work: Callable[..., T], *arguments: object) -> T:
    return await asyncio.get_running_loop().run_in_executor(_BACKGROUND, work, *arguments)
