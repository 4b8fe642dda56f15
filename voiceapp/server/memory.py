"""Have glibc reuse what the models free, and give it back in time. Other C libraries are left as they are."""

import asyncio
import ctypes
import platform

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # From malloc.h.
_TRIM_EVERY_S = 10.0


def reuse_large_blocks() -> None:
    """Keep large freed blocks on the heap for reuse.

    Synthesis takes and frees blocks of megabytes for every clause, and fresh pages are slow to get.
    """
    if _GLIBC:
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        _GLIBC.mallopt(_M_TRIM_THRESHOLD, 256 * 2**20)


async def give_back_free_memory() -> None:
    """Trim the heap until cancelled. Free pages in the middle of it would otherwise be kept for good."""
    while _GLIBC:
        await asyncio.to_thread(_GLIBC.malloc_trim, 0)
        await asyncio.sleep(_TRIM_EVERY_S)
