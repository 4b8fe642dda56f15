"""The transports that `voiceapp serve` offers, with their command-line flags.

To add one, write a module with `async def start(server: ServerContext, ...)`, which gets each of its
flags as a keyword argument, and list it in `TRANSPORTS`. This file imports none of them, so that
`--help` is instant and a transport that is not used may lack its libraries.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from voiceapp.transports.context import ServerContext

FlagValues = Mapping[str, int | str | None]


@dataclass(frozen=True)
class Flag:
    """An option of `voiceapp serve`. The name `sip_register` stands for `--sip-register`."""

    name: str
    help: str
    metavar: str = "PORT"  # A PORT is a number. Anything else is text.


class Transport:
    """A module of this package. It is started if one of its flags is given, or `always`."""

    def __init__(self, module: str, *flags: Flag, always: bool = False) -> None:
        self.module = module
        self.flags = flags
        self.always = always


TRANSPORTS = (
    Transport("web.routes", always=True),
    Transport(
        "twilio.routes",
        Flag("twilio_caller_id", "The number that Twilio's transfers come from.", "NUMBER"),
        always=True,
    ),
    Transport("asterisk", Flag("audiosocket", "Take calls from Asterisk."), always=True),
    Transport(
        "sip.listener",
        Flag("sip", "Take SIP calls."),
        Flag("sip_register", "Register with a PBX, as sip:user@host.", "URI"),
        Flag("sip_auth_id", "The authentication id, if it is not the user.", "ID"),
        Flag("sip_proxy", "Register through this outbound proxy.", "HOST"),
        Flag(
            "sip_transport", "udp (the default), tcp, tls, or a list. TLS takes the port after --sip.", "LIST"
        ),
        Flag("sip_certificate", "This server's TLS certificate and key, as PEM.", "FILE"),
        Flag("sip_ca", "The authority that signed the PBX's certificate, as PEM.", "FILE"),
        Flag("sip_srtp", "Encrypt SIP audio: optional or required.", "MODE"),
    ),
    Transport("wyoming.listener", Flag("wyoming", "Serve Home Assistant.")),
    Transport("vosk", Flag("vosk", "Recognise speech for clients of vosk-server.")),
)


async def start_transports(server: "ServerContext", values: FlagValues) -> None:
    for transport in TRANSPORTS:
        own = {flag.name: values.get(flag.name) for flag in transport.flags}
        if transport.always or any(value not in (None, "") for value in own.values()):
            await import_module(f"{__package__}.{transport.module}").start(server, **own)
