"""Have glibc reuse what the models free, and give it back in time. Other C libraries are left as they are."""

import asyncio
import ctypes
import platform

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # From malloc.h.
_TRIM_EVERY_S = 10.0


def share_one_heap() -> None:
    """Call this before threads start. Each would get a heap of its own, as large as its largest run."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)
        # A model frees and takes tensors of megabytes at every step, and fresh pages are slow to get.
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        _GLIBC.mallopt(_M_TRIM_THRESHOLD, 256 * 2**20)


async def give_back_free_memory() -> None:
    """Run until cancelled. Free pages in the middle of the heap would otherwise be kept for good."""
    while _GLIBC:
        await asyncio.to_thread(_GLIBC.malloc_trim, 0)
        await asyncio.sleep(_TRIM_EVERY_S)
