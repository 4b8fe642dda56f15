"""Where the server listens, and whom it lets in."""

import ipaddress
from dataclasses import dataclass, field

from voiceapp.errors import InputError
from voiceapp.transports.context import is_loopback


@dataclass(frozen=True)
class ServerOptions:
    host: str = "127.0.0.1"
    port: int = 8080
    public: bool = False
    public_url: str | None = None  # The origin that the outside sees, behind a proxy.
    allowed_origins: tuple[str, ...] = ()
    allowed_peers: tuple[str, ...] = ()  # Addresses or networks, for protocols that have no token.
    token: str | None = field(default=None, repr=False)  # The operator's. It admits callers too.
    caller_token: str | None = field(default=None, repr=False)
    max_calls_per_client: int | None = None
    trusted_proxies: tuple[str, ...] = ()  # Besides this machine.

    def __post_init__(self) -> None:
        for flag, networks in (("--allow-peer", self.allowed_peers), ("--trust-proxy", self.trusted_proxies)):
            for network in networks:
                try:
                    ipaddress.ip_network(network, strict=False)
                except ValueError:
                    raise InputError(
                        f"{flag} {network} is not an address or a network, such as 10.0.0.0/24."
                    ) from None
        if self.public_url and not self.public_url.startswith(("http://", "https://")):
            raise InputError(f"--public-url {self.public_url} must begin with https:// or http://.")
        if (not is_loopback(self.host) or self.public_url) and not (self.caller_tokens or self.public):
            raise InputError(
                f"Serving on {self.public_url or self.host} would let anyone call. Set VOICEAPP_TOKEN "
                "to a secret that callers must give, or add --public if that is what you want."
            )

    @property
    def caller_tokens(self) -> list[str]:
        return [token for token in (self.token, self.caller_token) if token]
