"""The `--sip` flags, checked, and what they mean in baresip's terms."""

import os
import re
import ssl
from dataclasses import dataclass
from typing import Literal

from baresip import Account

from voiceapp.errors import InputError

SipTransport = Literal["udp", "tcp", "tls"]

_TRANSPORTS: dict[str, SipTransport] = {"udp": "udp", "tcp": "tcp", "tls": "tls"}
_MEDIA_ENCRYPTION = {"optional": "srtp", "required": "srtp-mand"}
# Renewals keep a connection open, and Kamailio, for one, closes it after two idle minutes.
_REGISTER_EVERY_S = {"udp": 300, "tcp": 90, "tls": 90}
_HOST = r"(?:[\w.-]+|\[[\da-fA-F:.]+\])(?::\d{1,5})?"
_IP_ADDRESS = re.compile(r"(?:[\d.]+|\[.*\])(?::\d+)?")
_REGISTER_URI = re.compile(rf"sip:(?P<user>[^@:;\s]+)@(?P<domain>{_HOST})")
_PROXY = re.compile(rf"(?:sip:)?(?P<host>{_HOST})")


@dataclass(frozen=True)
class SipOptions:
    """Each field holds the flag of its name."""

    sip: int | None
    sip_register: str | None
    sip_auth_id: str | None
    sip_proxy: str | None
    sip_transport: str | None
    sip_certificate: str | None
    sip_ca: str | None
    sip_srtp: str | None

    def __post_init__(self) -> None:
        if self.sip is None and not self.sip_register:
            raise InputError("The other SIP options need --sip PORT or --sip-register URI. Add one.")
        if (self.sip_auth_id or self.sip_proxy) and not self.sip_register:
            raise InputError("--sip-auth-id and --sip-proxy are for registering. Add --sip-register URI.")
        if (self.sip_certificate or self.sip_ca) and "tls" not in self.transports:
            raise InputError("--sip-certificate and --sip-ca are for TLS. Add --sip-transport tls.")
        registers_over_tls = self.sip_register and self.transports[0] == "tls"
        if "tls" in self.transports and not (self.sip_certificate or registers_over_tls):
            raise InputError(
                "To take calls over TLS, add --sip-certificate FILE, with a certificate and its key."
            )
        if self.sip_srtp and self.sip_srtp not in _MEDIA_ENCRYPTION:
            raise InputError(f"--sip-srtp cannot be {self.sip_srtp!r}. Use optional or required.")

    @property
    def transports(self) -> list[SipTransport]:
        """The first is the one to register over."""
        names = dict.fromkeys((self.sip_transport or "udp").lower().replace(" ", "").split(","))
        if not names.keys() <= _TRANSPORTS.keys():
            raise InputError(
                f"--sip-transport cannot be {self.sip_transport!r}. Use udp, tcp or tls, or a list of them."
            )
        return [_TRANSPORTS[name] for name in names]

    def accounts(self) -> list[Account]:
        """One that registers takes calls on every transport. One that does not takes only its own."""
        params: tuple[str, ...] = ("catchall=yes", "100rel=yes")  # Any number rings here.
        params += (f"mediaenc={_MEDIA_ENCRYPTION[self.sip_srtp]}",) if self.sip_srtp else ()
        transport = self.transports[0]
        if not self.sip_register:
            return [
                Account("voiceapp", "localhost", "", reg_interval=0, transport=each, extra_params=params)
                for each in self.transports
            ]
        if not (uri := _REGISTER_URI.fullmatch(self.sip_register)):
            raise InputError(
                "--sip-register must look like sip:user@host or sip:user@host:port. "
                "The password goes in VOICEAPP_SIP_PASSWORD, and TCP or TLS in --sip-transport."
            )
        proxy = _PROXY.fullmatch(self.sip_proxy or "")
        if self.sip_proxy and not proxy:
            raise InputError(
                "--sip-proxy must look like host or host:port. TCP or TLS goes in --sip-transport."
            )
        if (
            transport == "tls"
            and not self.sip_ca
            and _IP_ADDRESS.fullmatch(proxy["host"] if proxy else uri["domain"])
        ):
            # baresip compares only names with a certificate, so any from a public authority would pass.
            raise InputError(
                "Over TLS, an IP address does not prove who the PBX is. Give its name, or add --sip-ca."
            )
        try:
            account = Account(
                uri["user"],
                uri["domain"],
                os.environ.get("VOICEAPP_SIP_PASSWORD", ""),
                registrar=f"sip:{proxy['host']};transport={transport}" if proxy else None,
                reg_interval=_REGISTER_EVERY_S[transport],
                transport=transport,
                auth_user=self.sip_auth_id or None,
                extra_params=params,
            )
        except ValueError as error:
            raise InputError(f"Cannot register as {self.sip_register}: the {error}. Change it.") from None
        return [account]

    def tls_settings(self) -> dict[str, str]:
        """The files are tried here, since baresip says only that it could not start."""
        if "tls" not in self.transports:
            return {}
        settings, system = {"sip_verify_server": "yes"}, ssl.get_default_verify_paths()
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        if self.sip_certificate:
            try:
                context.load_cert_chain(self.sip_certificate, password="")
            except OSError as error:
                raise _unusable(
                    "--sip-certificate",
                    self.sip_certificate,
                    error,
                    "the certificate and its unencrypted key",
                ) from None
            settings["sip_certificate"] = self.sip_certificate
        if self.sip_ca:
            try:
                context.load_verify_locations(self.sip_ca)
            except OSError as error:
                raise _unusable("--sip-ca", self.sip_ca, error, "the authority's certificate") from None
            settings["sip_cafile"] = self.sip_ca
        elif system.cafile:
            settings["sip_cafile"] = system.cafile
        elif system.capath:
            settings["sip_capath"] = system.capath
        return settings


def _unusable(flag: str, path: str, error: OSError, wanted: str) -> InputError:
    cause = "its content is wrong" if isinstance(error, ssl.SSLError) else error.strerror
    return InputError(f"Cannot use {flag} {path}: {cause}. Give one PEM file that holds {wanted}.")
