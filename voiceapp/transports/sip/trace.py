"""Read baresip's SIP trace, which alone shows a message's source address and its SDP."""

import asyncio
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_RECEIVED = re.compile(r"RX (?:UDP|TCP|TLS) \[?(?P<address>[^\s\]]+)\]?:\d+ -> \S+\n")
_CALL_ID = re.compile(r"^(?:call-id|i)[ \t]*:\s*(\S+)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class SipMessage:
    address: str  # As the socket gave it.
    call_id: str
    head: str
    body: str


class _Reader(logging.Handler):
    def __init__(self, listeners: tuple[Callable[[SipMessage], None], ...]) -> None:
        super().__init__()
        self._loop, self._listeners = asyncio.get_running_loop(), listeners

    def emit(self, record: logging.LogRecord) -> None:
        entry = record.getMessage()
        if received := _RECEIVED.match(entry):
            head, _, body = entry[received.end() :].partition("\r\n\r\n")
            if call_id := _CALL_ID.search(head):
                message = SipMessage(received["address"], call_id[1], head, body)
                for listener in self._listeners:
                    self._loop.call_soon_threadsafe(listener, message)


@contextmanager
def tracing(*listeners: Callable[[SipMessage], None]) -> Iterator[None]:
    """Give each message that arrives to the listeners, on the event loop."""
    trace, reader = logging.getLogger("baresip.native.sip"), _Reader(listeners)
    trace.setLevel(logging.DEBUG)
    trace.propagate = False  # Packets hold callers' numbers, password digests and SRTP keys.
    trace.addHandler(reader)
    try:
        yield
    finally:
        trace.removeHandler(reader)
