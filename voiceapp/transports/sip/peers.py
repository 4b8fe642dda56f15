"""Find the IP address that each INVITE came from.

baresip-python reports only headers, which a caller writes. Its trace has the address that the socket
gave, so the Call-ID can tie a call to that address.
"""

import asyncio
import re

from voiceapp.transports.recent import RecentCalls
from voiceapp.transports.sip.trace import SipMessage

_REMEMBERED = 4096
_PATIENCE_S, _POLL_S = 2.0, 0.005

_IN_DIALOG = re.compile(r"^(?:to|t)[ \t]*:.*;\s*tag\s*=", re.IGNORECASE | re.MULTILINE)


class InvitePeers:
    """Remembers the sender of each Call-ID."""

    def __init__(self) -> None:
        self._addresses: RecentCalls[str] = RecentCalls(_REMEMBERED)

    def note(self, message: SipMessage) -> None:
        if message.head.startswith("INVITE ") and not _IN_DIALOG.search(message.head):
            self._addresses[message.call_id] = message.address

    async def take(self, call_id: str) -> str | None:
        """The sender's address, or None if unknown. It waits a little, since the trace may lag."""
        for _ in range(round(_PATIENCE_S / _POLL_S)):
            if call_id in self._addresses:
                return self._addresses.pop(call_id)
            await asyncio.sleep(_POLL_S)
        return None
