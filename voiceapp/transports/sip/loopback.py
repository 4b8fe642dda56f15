"""Keep baresip on loopback. It opens RTP and DNS sockets on every interface, whatever its settings."""

import socket
import sys
from contextlib import suppress
from pathlib import Path


def confine_to_loopback() -> None:
    """Tie this process's wildcard UDP sockets to the loopback device. It takes Linux 5.7 or later."""
    if sys.platform == "linux":
        for descriptor in Path("/proc/self/fd").glob("*"):
            with suppress(OSError):  # It has been closed meanwhile, or is tied already.
                if descriptor.is_socket():
                    with socket.socket(fileno=socket.dup(int(descriptor.name))) as each:
                        if _is_wildcard_udp(each):
                            each.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"lo")


def _is_wildcard_udp(each: socket.socket) -> bool:
    if each.type != socket.SOCK_DGRAM or each.family not in (socket.AF_INET, socket.AF_INET6):
        return False
    host, port, *_ = each.getsockname()
    return host in ("0.0.0.0", "::") and port != 0
