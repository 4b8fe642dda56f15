"""Keep one client of /ws and /query from holding every line. A PBX and Twilio use other routes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

Address = IPv4Address | IPv6Address


def client_address(peer: str, forwarded: Sequence[str], proxies: Sequence[str]) -> Address | None:
    """The nearest address that is neither this machine nor a trusted proxy, if there is one.

    Each proxy adds its own peer to the end of X-Forwarded-For. What stands before that may be made up.
    """
    for hop in reversed([*(each for header in forwarded for each in header.split(",")), peer]):
        address = _parsed(hop.strip())
        if address is None or not (address.is_loopback or is_within(address, proxies)):
            return address
    return None


def is_within(address: Address, networks: Sequence[str]) -> bool:
    address = getattr(address, "ipv4_mapped", None) or address
    return any(address in ip_network(each, strict=False) for each in networks)


def _parsed(hop: str) -> Address | None:
    for text in (hop.strip("[]"), hop.rpartition(":")[0].strip("[]")):  # Some proxies add the port.
        try:
            address = ip_address(text)
        except ValueError:
            continue
        return getattr(address, "ipv4_mapped", None) or address
    return None


class CallsPerClient:
    """How many calls each client has under way."""

    def __init__(self) -> None:
        self._calls: Counter[str] = Counter()

    @contextmanager
    def take(self, address: Address, most: int) -> Iterator[bool]:
        """Count one more call of this client, unless it has `most` already. Yield whether it was counted."""
        # One household or server gets a whole /64.
        client = str(address) if address.version == 4 else address.packed[:8].hex()
        if self._calls[client] >= most:
            yield False
            return
        self._calls[client] += 1
        try:
            yield True
        finally:
            self._calls -= Counter([client])  # This also forgets a client with no calls.
