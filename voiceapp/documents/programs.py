"""Run a program that helps to read a file, within limits on its time and memory."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import current_thread, main_thread

from voiceapp.documents import limits
from voiceapp.errors import InputError


@contextmanager
def _exiting_on_sigterm() -> Iterator[None]:
    """Turn SIGTERM into an exit, since it would skip the `finally` blocks and leave the program running."""
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@_exiting_on_sigterm()
def run_limited(name: str, command: Sequence[str], limit_s: float, given: bytes = b"") -> bytes:
    """Return what the program prints. `name` is what people call it."""
    if os.name == "posix":  # The shell sets the limit, since `preexec_fn` is not safe among threads.
        limited = f'ulimit -d {limits.PROGRAM_BYTES >> 10}; exec "$@"'
        command = ["/bin/sh", "-c", limited, "sh", *command]
    try:
        child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},  # Tesseract's threads spin on a busy machine.
            start_new_session=True,
        )
    except OSError as error:
        raise InputError(f"{name} cannot be started ({error.strerror}); install it again") from None
    with child:
        try:
            printed, _ = child.communicate(given, limit_s)
        except subprocess.TimeoutExpired:
            raise InputError(f"{name} took over {limit_s:g} s on it; split it into smaller parts") from None
        finally:
            if child.returncode is None:
                _end(child)
    if child.returncode:
        raise InputError(
            f"{name} failed on it, or needed over {limits.PROGRAM_BYTES >> 20} MB of memory; "
            f"check that {name} works, and save the file again or in smaller parts"
        )
    return printed


def _end(child: "subprocess.Popen[bytes]") -> None:
    """Kill a program with its children, since LibreOffice's command is only a launcher."""
    if os.name == "posix":
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
    else:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(child.pid)], capture_output=True)
