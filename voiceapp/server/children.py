"""Run a voiceapp command in a child process, so that neither its locks nor a crash reach the calls."""

import asyncio
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress

_GRACE_S = 20.0


async def run_command(*arguments: str) -> tuple[int, str]:
    """Return its exit status and its standard error. Cancelling this ends the child, and waits for that."""
    child = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", "voiceapp", *arguments, stdin=DEVNULL, stdout=DEVNULL, stderr=PIPE
    )
    try:
        _, errors = await child.communicate()
    except BaseException:
        await _end(child)
        raise
    return await child.wait(), errors.decode(errors="replace")


async def _end(child: Process) -> None:
    """End a child, by SIGTERM at first, since one that is killed leaves LibreOffice or Tesseract running."""
    for stop in (child.terminate, child.kill):
        with suppress(ProcessLookupError):
            stop()
        with suppress(TimeoutError):
            await asyncio.wait_for(child.communicate(), _GRACE_S)
            return
