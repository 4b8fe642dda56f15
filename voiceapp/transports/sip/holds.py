"""Tell from a peer's SDP whether it holds the call. baresip's own events miss `c=IN IP4 0.0.0.0`."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from voiceapp.transports.sip.trace import SipMessage

# A refusal may have SDP too, but it only lists what the peer can do.
_OFFER_OR_ANSWER = re.compile(r"INVITE |UPDATE |ACK |SIP/2\.0 200 ")
_ADDRESS = re.compile(r"^c=IN IP[46] (\S+)", re.MULTILINE)
_DIRECTION = re.compile(r"^a=(sendrecv|sendonly|recvonly|inactive)\s*$", re.MULTILINE)


def is_hold(sdp: str) -> bool | None:
    """Whether `sdp` puts the call on hold (RFC 3264, 8.4), or None if it describes no audio."""
    session, *media = re.split(r"^m=", sdp, flags=re.MULTILINE)
    audio = next((each for each in media if re.match(r"audio [1-9]", each)), None)
    if audio is None:
        return None
    lines = f"{audio}\n{session}"  # The stream's own lines override the session's.
    address, direction = _ADDRESS.search(lines), _DIRECTION.search(lines)
    return bool(
        (address and address[1] == "0.0.0.0") or (direction and direction[1] in ("sendonly", "inactive"))
    )


class Holds:
    """Tells each call under way what the latest SDP from its peer says."""

    def __init__(self) -> None:
        self._listeners: dict[str, Callable[[bool], None]] = {}

    @contextmanager
    def watching(self, call_id: str, listener: Callable[[bool], None]) -> Iterator[None]:
        self._listeners[call_id] = listener
        try:
            yield
        finally:
            self._listeners.pop(call_id, None)

    def note(self, message: SipMessage) -> None:
        listener = self._listeners.get(message.call_id)
        if listener and _OFFER_OR_ANSWER.match(message.head) and (held := is_hold(message.body)) is not None:
            listener(held)
