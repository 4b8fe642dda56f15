"""Where each INVITE really came from.

baresip-python reports only headers, which a caller writes. Its SIP trace, though, begins each
packet with the address that the socket gave, so the Call-ID can tie a call to that address.
"""

import asyncio
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

_REMEMBERED = 4096
_PATIENCE_S, _POLL_S = 2.0, 0.005

_INVITE = re.compile(r"RX UDP \[?(?P<address>[^\s\]]+)\]?:\d+ -> \S+\nINVITE ")
_CALL_ID = re.compile(r"^(?:call-id|i)[ \t]*:\s*(\S+)", re.IGNORECASE | re.MULTILINE)
_IN_DIALOG = re.compile(r"^(?:to|t)[ \t]*:.*;\s*tag\s*=", re.IGNORECASE | re.MULTILINE)


class Sources(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._loop = asyncio.get_running_loop()
        self._addresses: dict[str, str] = {}

    @contextmanager
    def tracing(self) -> Iterator[None]:
        trace = logging.getLogger("baresip.native.sip")
        trace.setLevel(logging.DEBUG)
        trace.propagate = False  # Packets hold callers' numbers and password digests.
        trace.addHandler(self)
        try:
            yield
        finally:
            trace.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        head = record.getMessage().partition("\r\n\r\n")[0]
        invite, call_id = _INVITE.match(head), _CALL_ID.search(head)
        if invite and call_id and not _IN_DIALOG.search(head):
            self._loop.call_soon_threadsafe(self._note, call_id[1], invite["address"])

    def _note(self, call_id: str, address: str) -> None:
        self._addresses[call_id] = address
        if len(self._addresses) > _REMEMBERED:
            del self._addresses[next(iter(self._addresses))]

    async def take(self, call_id: str) -> str | None:
        """The trace comes by another thread, so it may lag. None if the INVITE is not in it."""
        for _ in range(round(_PATIENCE_S / _POLL_S)):
            if call_id in self._addresses:
                return self._addresses.pop(call_id)
            await asyncio.sleep(_POLL_S)
        return None
