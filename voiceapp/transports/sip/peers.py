"""Find the IP address that each INVITE came from.

baresip-python reports only headers, which a caller writes. Its SIP trace, though, begins each
packet with the address that the socket gave, so the Call-ID can tie a call to that address.
"""

import asyncio
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from voiceapp.transports.recent import RecentCalls

_REMEMBERED = 4096
_PATIENCE_S, _POLL_S = 2.0, 0.005

_INVITE = re.compile(r"RX UDP \[?(?P<address>[^\s\]]+)\]?:\d+ -> \S+\nINVITE ")
_CALL_ID = re.compile(r"^(?:call-id|i)[ \t]*:\s*(\S+)", re.IGNORECASE | re.MULTILINE)
_IN_DIALOG = re.compile(r"^(?:to|t)[ \t]*:.*;\s*tag\s*=", re.IGNORECASE | re.MULTILINE)


class InvitePeers(logging.Handler):
    """Reads baresip's trace while `tracing`, and remembers the sender of each Call-ID."""

    def __init__(self) -> None:
        super().__init__()
        self._loop = asyncio.get_running_loop()
        self._addresses: RecentCalls[str] = RecentCalls(_REMEMBERED)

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
            self._loop.call_soon_threadsafe(self._addresses.__setitem__, call_id[1], invite["address"])

    async def take(self, call_id: str) -> str | None:
        """The sender's address, or None if unknown. It waits a little, since the trace may lag."""
        for _ in range(round(_PATIENCE_S / _POLL_S)):
            if call_id in self._addresses:
                return self._addresses.pop(call_id)
            await asyncio.sleep(_POLL_S)
        return None
