"""What the tests of the web routes share: the server's settings, and a caller written from the docs."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from websockets.sync.client import ClientConnection, connect

from tests.serving import Server

TOKEN = "open-sesame"
OPERATOR = "+15550100"
MAX_CALLS = 4
QUESTION, ANSWER_ID = "When is the library open on Saturday?", "library/library-hours.md"
WAIT_S = 60


class Caller:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket = socket
        self.audio = bytearray()
        self.messages: list[dict[str, Any]] = []

    def send(self, kind: str, **fields: object) -> None:
        self.socket.send(json.dumps({"type": kind, **fields}))

    def receive(self, timeout_s: float = WAIT_S) -> dict[str, Any]:
        while isinstance(frame := self.socket.recv(timeout_s), bytes):
            self.audio += frame
        self.messages.append(json.loads(frame))
        return self.messages[-1]

    def until(self, kind: str, return_marks: bool = True) -> dict[str, Any]:
        while (message := self.receive())["type"] != kind:
            if message["type"] == "mark" and return_marks:
                self.send("mark", id=message["id"])
        return message

    def ask(self, text: str) -> dict[str, Any]:
        self.send("text", text=text)
        return self.until("turn")["turn"]


@contextmanager
def connected(server: Server, token: str = TOKEN, **options: Any) -> Iterator[Caller]:
    with connect(f"{server.ws_url}/ws?token={token}", max_queue=None, **options) as socket:
        yield Caller(socket)


@contextmanager
def calling(server: Server, **start: object) -> Iterator[Caller]:
    """Unless told otherwise, a push-to-talk call with no greeting and no speech."""
    with connected(server) as caller:
        caller.send("start", **{"version": 1, "push_to_talk": True, "greet": False, "speak": False} | start)
        caller.receive()
        yield caller
