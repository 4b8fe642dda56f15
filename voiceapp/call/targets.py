"""Where a transfer goes, and how each kind of phone line writes that."""

import re
from collections.abc import Mapping
from typing import Literal, Self, get_args

from voiceapp.errors import InputError

Network = Literal["twilio", "asterisk", "sip"]
NETWORKS: tuple[Network, ...] = get_args(Network)

_WRITTEN_NUMBER = re.compile(r"(?:tel:)?(\(?\+?[0-9][0-9 ().-]*)", re.I)
_SIP_URI = r"(?i:sips?:)\S+"
_EXTENSION = r"[\w+*#.-]+"
_PUBLIC_NUMBER = r"\+?[0-9]{7,15}|911|933|112|999|000"
# What each network can dial, and how to say that to whoever wrote something else.
_DIALS: Mapping[Network, tuple[str, str]] = {
    "twilio": (f"{_PUBLIC_NUMBER}|{_SIP_URI}", "a whole phone number or a sip: address"),
    "asterisk": (
        rf"{_EXTENSION}|{_SIP_URI}|[\w-]+[/,].+",
        "a number, an extension, a sip: address or a dial string such as PJSIP/100",
    ),
    "sip": (
        rf"{_EXTENSION}(?:@\S+)?|{_SIP_URI}|tel:\S+|<{_SIP_URI}>",
        "a number, an extension or a sip: address",
    ),
}


class Target(str):
    """A target that differs by network. As text it is its default, which is what a turn reports."""

    by_network: Mapping[str, str]

    @classmethod
    def of(cls, table: Mapping[str, str]) -> Self:
        target = cls(table.get("default") or next(filter(None, table.values()), ""))
        target.by_network = table
        return target


def written_for(network: Network, target: str) -> str:
    """The target as the settings give it for this network. Empty if there is to be no transfer on it."""
    return target.by_network.get(network, str(target)) if isinstance(target, Target) else target


def dialled_on(network: Network, target: str) -> str:
    """The same, with a phone number cut down to its digits."""
    text = written_for(network, target).strip()
    if number := _WRITTEN_NUMBER.fullmatch(text):
        # In +44 (0)20, the zero is only for callers in that country.
        return re.sub(r"[ ().-]", "", number[1].replace("(0)", "") if "+" in text else number[1])
    return text


def is_sip_uri(text: str) -> bool:
    return bool(re.fullmatch(_SIP_URI, text))


def refer_to(target: str, peer_uri: str) -> str:
    """The address for a SIP transfer. A number or an extension is one at the host that the call came from."""
    text = dialled_on("sip", target)
    host = re.search(r"sips?:(?:[^@]*@)?([\w.:\[\]-]+)", peer_uri)
    if re.fullmatch(_EXTENSION, text) and host and not host[1].endswith(".invalid"):
        return f"sip:{text.replace('#', '%23')}@{host[1]}"
    return text


def check_targets(network: Network, targets: Mapping[str, str]) -> None:
    """Refuse the first of these settings that the network cannot dial."""
    pattern, wanted = _DIALS[network]
    for name, target in targets.items():
        if (text := dialled_on(network, target)) and not re.fullmatch(pattern, text):
            title = "SIP" if network == "sip" else network.title()
            raise InputError(
                f'{title} cannot transfer to "{text}", which the settings give for {name}. '
                f"It needs {wanted}. Give it a target of its own, "
                f'as in {{ default = "{target}", {network} = "+15555550100" }}, '
                f'or write {network} = "" there for no transfer.'
            )
