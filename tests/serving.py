"""Run `voiceapp serve` in a child process on loopback, as an operator would."""

import json
import os
import random
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from tests.commands import PROGRAM

_START_S = 900  # A first run downloads models.
_SECRETS = ("VOICEAPP_TOKEN", "VOICEAPP_CALLER_TOKEN", "TWILIO_AUTH_TOKEN", "VOICEAPP_SIP_PASSWORD")
_CLAIMS: list[socket.socket] = []
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    ports: dict[str, int]  # Under "http", and under the name of each listener.
    log_path: Path
    token: str | None

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.ports['http']}"

    @property
    def ws_url(self) -> str:
        return self.url.replace("http", "ws", 1)

    @property
    def log(self) -> str:
        return self.log_path.read_text(encoding="utf-8", errors="replace")

    def events(self, name: str) -> list[dict[str, Any]]:
        """The log's entries for one kind of event, such as "call_ended"."""
        entries = [json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{")]
        return [entry for entry in entries if entry["event"] == name]

    def get(self, path: str) -> str:
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        with _DIRECT.open(urllib.request.Request(self.url + path, headers=headers), timeout=60) as reply:
            return reply.read().decode()

    @property
    def active_calls(self) -> int:
        return len(self.events("call_started")) - len(self.events("call_ended"))

    def wait_until(self, condition: Callable[[], object], timeout_s: float = 60) -> None:
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain. The server's log:\n{self.log}"
            time.sleep(0.05)


def free_port() -> int:
    """A loopback port that is free for TCP and UDP, as is the next one, which SIP takes for TLS.

    It may be a while until a server binds it. So it lies below the ports that the system and RTP hand out,
    and this process holds the port after those two, to keep other runs of this function away.
    """
    while True:
        port = random.SystemRandom().randrange(10_000, 16_380, 3)
        with suppress(OSError), ExitStack() as probes:
            for number, kind in product((port, port + 1), (socket.SOCK_STREAM, socket.SOCK_DGRAM)):
                probes.enter_context(socket.socket(type=kind)).bind(("127.0.0.1", number))
            _CLAIMS.append(socket.create_server(("127.0.0.1", port + 2)))
            return port


@contextmanager
def serving(
    *arguments: str | Path,
    listeners: tuple[str, ...] = (),
    env: Mapping[str, str] | None = None,
    port: int | None = None,
    command: str = "serve",
) -> Iterator[Server]:
    """Each of `listeners`, such as "sip", gets a free port. `env` adds to the environment."""
    ports = {"http": port or free_port()} | {name: free_port() for name in listeners}
    options = [f"--{'port' if name == 'http' else name}={number}" for name, number in ports.items()]
    environment = {name: value for name, value in os.environ.items() if name not in _SECRETS} | {
        **(env or {})
    }
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        process = subprocess.Popen(
            [PROGRAM, command, *arguments, *options],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        server = Server(process, ports, Path(log.name), environment.get("VOICEAPP_TOKEN"))
        try:
            server.wait_until(lambda: _is_healthy(server), _START_S)
            yield server
        finally:
            _stop(server)
        assert "Traceback" not in server.log, server.log


def _is_healthy(server: Server) -> bool:
    assert server.process.poll() is None, f"The server did not start:\n{server.log}"
    try:
        return bool(server.get("/healthz"))
    except OSError:
        return False


def _stop(server: Server) -> None:
    """The server lets calls finish, so a second signal ends any that a test has left open."""
    server.process.terminate()
    try:
        server.wait_until(lambda: server.process.poll() is not None or _is_draining(server))
        server.process.terminate()
        server.process.wait(60)
    finally:
        server.process.kill()
        server.process.wait()


def _is_draining(server: Server) -> bool:
    return bool(server.events("closing") and server.active_calls)
