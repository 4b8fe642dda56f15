"""Run the real commands, and read what they take. Memory is read from /proc, so this needs Linux."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

VOICEAPP = (sys.executable, "-m", "voiceapp")


@dataclass(frozen=True)
class Usage:
    wall_s: float
    cpu_s: float
    peak_mb: float
    lines: list[dict[str, Any]]


def measure(*arguments: object) -> Usage:
    start = time.monotonic()
    child = subprocess.Popen(
        [*VOICEAPP, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert child.stdout
    lines = [json.loads(line) for line in child.stdout]
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, f"voiceapp {arguments[0]} failed"
    return Usage(time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, lines)


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[str]
    port: int
    audiosocket_port: int

    @property
    def private_mb(self) -> float:
        """What is not shared with other workers, as a mapped index is."""
        return (
            int(re.findall(r"RssAnon:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0])
            / 1024
        )

    @property
    def cpu_s(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def wait_for(self, event: str) -> None:
        assert self.process.stderr
        lines = (line for line in self.process.stderr if line.startswith("{"))
        assert any(json.loads(line)["event"] == event for line in lines), "The server stopped"


@contextmanager
def serving(*arguments: object) -> Iterator[Server]:
    ports = _free_port(), _free_port()
    command = [*VOICEAPP, "serve", *map(str, arguments), f"--port={ports[0]}", f"--audiosocket={ports[1]}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, pipesize=2**20) as process:
        try:
            (server := Server(process, *ports)).wait_for("serving")
            yield server
        finally:
            process.kill()


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])
