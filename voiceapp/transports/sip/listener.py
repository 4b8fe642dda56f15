"""The SIP listener: takes calls that are dialled directly, or that a PBX sends after registration."""

import logging
import socket
import sys
from contextlib import suppress
from typing import Any

from voiceapp.call.targets import check_targets
from voiceapp.errors import VoiceAppError
from voiceapp.transports.context import ServerContext, Tasks, is_loopback
from voiceapp.transports.sip.holds import Holds
from voiceapp.transports.sip.loopback import confine_to_loopback
from voiceapp.transports.sip.peers import InvitePeers
from voiceapp.transports.sip.trace import tracing

try:
    from baresip import (
        BaresipError,
        Call,
        Config,
        Event,
        RegistrationError,
        Runtime,
        StackEvent,
        UserAgent,
    )

    from voiceapp.transports.sip.channel import SipChannel
    from voiceapp.transports.sip.options import SipOptions, SipTransport
except ImportError as error:
    raise VoiceAppError(
        f"SIP needs baresip-python ({error}). "
        f"Install it with: {sys.executable} -m pip install 'voiceapp[sip]'. "
        "It runs on Linux and on macOS 15 or later; on Windows, use WSL."
    ) from None

log = logging.getLogger(__name__)

_RTP_PORTS = "16384-32767"
_UNREGISTER_S = 2.0
_PORT_TRIES = 20


async def start(server: ServerContext, **flags: Any) -> None:
    """Listen on the port of `--sip`, or on any free one, and register if `--sip-register` is given."""
    options = SipOptions(**flags)
    check_targets("sip", server.switchboard.agent.config.targets)
    accounts, peers, holds, calls = options.accounts(), InvitePeers(), Holds(), Tasks()
    host, port = _address(server.host, options.sip or 0, options.transports)
    # Its warnings quote callers and would break the JSON log; what an operator must know is logged here.
    logging.getLogger("baresip").addHandler(logging.NullHandler())
    server.resources.enter_context(tracing(peers.note, holds.note))
    runtime = await _start_runtime(host, port, options)
    server.resources.push_async_callback(runtime.close)
    if is_loopback(host):
        runtime.subscribe(_confine)
    for account in accounts:
        # Following a REFER would let a caller make this server dial.
        agent = await UserAgent.create(runtime, account, transfer_policy="reject")
        agent.on_incoming(lambda call: calls.start(_answer(server, options, peers, holds, call)))
    if options.sip_register:
        await _register(agent, options)
        server.resources.push_async_callback(_unregister, agent)
    server.resources.push_async_callback(calls.cancel)
    log.info("sip", extra={"fields": {"port": port, "transports": options.transports}})


async def _answer(
    server: ServerContext, options: SipOptions, peers: InvitePeers, holds: Holds, call: Call
) -> None:
    switchboard = server.switchboard
    if server.admits(await peers.take(call.call_id or "")):
        if switchboard.accepting:
            async with SipChannel(call, needs_srtp=options.sip_srtp == "required") as channel:
                with holds.watching(call.call_id or "", channel.set_held):
                    await switchboard.answer(channel, "sip")
                await channel.drain()
            return
        switchboard.refuse("sip")
    with suppress(BaresipError):
        await call.reject()  # 486, the only refusal that the library has.


def _confine(event: StackEvent) -> None:
    # Each of these events follows the opening of new sockets.
    if event.event in (Event.CREATE, Event.CALL_INCOMING, Event.CALL_ESTABLISHED):
        confine_to_loopback()


def _address(host: str, port: int, transports: list[SipTransport]) -> tuple[str, int]:
    """Resolve the host and find a free port, since baresip takes no names and does not report its port."""
    for _ in range(_PORT_TRIES):
        wanted = port
        try:
            address, first = _probe(
                host, port, socket.SOCK_DGRAM if "udp" in transports else socket.SOCK_STREAM
            )
            for transport, wanted in (("tcp", first), ("tls", first + 1)):  # baresip's rule.
                if transport in transports:
                    _probe(address, wanted, socket.SOCK_STREAM)
            return address, first
        except (OSError, OverflowError) as error:
            problem = f"{host} port {wanted}: {getattr(error, 'strerror', 'there is no such port')}"
            if port:
                break
    raise VoiceAppError(
        f"Cannot listen for SIP on {problem}. Choose another port with --sip, or another --host."
    )


def _probe(host: str, port: int, kind: socket.SocketKind) -> tuple[str, int]:
    family, _, _, _, address = socket.getaddrinfo(host, 0, type=kind)[0]
    with socket.socket(family, kind) as probe:
        if kind == socket.SOCK_STREAM:  # Or the connections of the last run would block a restart.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((address[0], port, *address[2:]))
        return probe.getsockname()[0], probe.getsockname()[1]


async def _start_runtime(host: str, port: int, options: SipOptions) -> Runtime:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    settings = {
        "sip_listen": address,
        "sip_transports": ",".join(options.transports),
        "sip_trans_def": options.transports[0],
        "rtp_ports": _RTP_PORTS,
        "call_hold_other_calls": "no",
        **options.tls_settings(),
    }
    config = Config(
        net_interface=None if host in ("0.0.0.0", "::") else host,
        sip_trace=True,
        max_concurrent_calls=None,  # The switchboard counts, across all channels.
        rtp_timeout=0,  # A live peer may send nothing. One that has vanished is ended as a silent caller is.
        extra_config_text="".join(f'{name} "{value}"\n' for name, value in settings.items()),
    )
    runtime = Runtime()
    try:
        await runtime.start(config)
    except BaresipError as error:
        raise VoiceAppError(f"Cannot listen for SIP on {address}: {error}. Check --host and --sip.") from None
    return runtime


async def _register(agent: UserAgent, options: SipOptions) -> None:
    uri = options.sip_register
    try:
        await agent.register()
    except RegistrationError as error:
        if error.status:
            raise VoiceAppError(
                f"The PBX refused to register {uri}: {error.status} {error.reason}. "
                "Check the user name, --sip-auth-id and VOICEAPP_SIP_PASSWORD."
            ) from None
        trust = " Its certificate must bear its name, and be signed by --sip-ca if that is given."
        raise VoiceAppError(
            f"Cannot register {uri}: {error.reason or 'the PBX did not answer'}. "
            "Check its address and --sip-transport, and that it can be reached from --host."
            + (trust if options.transports[0] == "tls" else "")
        ) from None
    log.info("sip_registered", extra={"fields": {"uri": uri}})

    def on_event(event: StackEvent) -> None:
        if event.event is Event.REGISTER_FAIL:  # baresip tries again by itself.
            log.warning("sip_registration_failed", extra={"fields": {"uri": uri, "cause": event.text}})

    agent.on(on_event)


async def _unregister(agent: UserAgent) -> None:
    with suppress(BaresipError):
        await agent.unregister(timeout=_UNREGISTER_S)
