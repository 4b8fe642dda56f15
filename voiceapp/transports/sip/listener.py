"""The SIP listener: takes calls that are dialled directly, or that a PBX sends after registration."""

import logging
import os
import re
import socket
from contextlib import suppress

from voiceapp.call.targets import check_targets
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.transports.context import CallTasks, ServerContext, is_loopback
from voiceapp.transports.sip.loopback import confine_to_loopback
from voiceapp.transports.sip.peers import InvitePeers

try:
    from baresip import (
        Account,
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
except ImportError as error:
    raise VoiceAppError(
        f"SIP needs baresip-python ({error}). Install it with: pip install 'voiceapp[sip]'. "
        "It runs on Linux and on macOS 15 or later; on Windows, use WSL."
    ) from None

log = logging.getLogger(__name__)

_RTP_PORTS = "16384-32767"
_RTP_TIMEOUT_S = 10  # Two RTCP reports long, since a muted phone may send nothing else.
_REGISTER_EVERY_S = 300
_UNREGISTER_S = 2.0
_REGISTER_URI = re.compile(r"sip:(?P<user>[^@:;\s]+)@(?P<domain>[^@;\s]+)")


async def start(server: ServerContext, sip: int | None, sip_register: str | None) -> None:
    """Listen on the port `sip`, or on any free one, and register as `sip_register` if that is given."""
    check_targets("sip", server.switchboard.agent.config.targets)
    account, peers, calls = _account(sip_register), InvitePeers(), CallTasks()
    host, port = _address(server.host, sip or 0)
    # Its warnings quote callers and would break the JSON log; what an operator must know is logged here.
    logging.getLogger("baresip").addHandler(logging.NullHandler())
    server.resources.enter_context(peers.tracing())
    runtime = await _start_runtime(host, port)
    server.resources.push_async_callback(runtime.close)
    if is_loopback(host):
        runtime.subscribe(_confine)
    # Following a REFER would let a caller make this server dial.
    agent = await UserAgent.create(runtime, account, transfer_policy="reject")
    agent.on_incoming(lambda call: calls.start(_answer(server, peers, call)))
    if sip_register:
        await _register(agent, sip_register)
        server.resources.push_async_callback(_unregister, agent)
    server.resources.push_async_callback(calls.cancel)
    log.info("sip", extra={"fields": {"port": port}})


async def _answer(server: ServerContext, peers: InvitePeers, call: Call) -> None:
    switchboard = server.switchboard
    if server.admits(await peers.take(call.call_id or "")):
        if switchboard.accepting:
            async with SipChannel(call) as channel:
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


def _address(host: str, port: int) -> tuple[str, int]:
    """Resolve the host and find a free port, since baresip takes no names and does not report its port."""
    try:
        family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        with socket.socket(family, kind) as probe:
            probe.bind(address)
            return probe.getsockname()[0], probe.getsockname()[1]
    except OSError as error:
        raise VoiceAppError(
            f"Cannot listen for SIP on {host} port {port}: {error.strerror}. "
            "Choose another port with --sip, or another --host."
        ) from None


async def _start_runtime(host: str, port: int) -> Runtime:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    config = Config(
        net_interface=None if host in ("0.0.0.0", "::") else host,
        sip_trace=True,
        max_concurrent_calls=None,  # The switchboard counts, across all channels.
        rtp_timeout=_RTP_TIMEOUT_S,
        extra_config_text=(
            f"sip_listen {address}\nsip_transports udp\nrtp_ports {_RTP_PORTS}\ncall_hold_other_calls no\n"
        ),
    )
    runtime = Runtime()
    try:
        await runtime.start(config)
    except BaresipError as error:
        raise VoiceAppError(f"Cannot listen for SIP on {address}: {error}. Check --host and --sip.") from None
    return runtime


def _account(register_as: str | None) -> Account:
    any_number = ("catchall=yes",)
    if not register_as:
        return Account("voiceapp", "localhost", "", reg_interval=0, extra_params=any_number)
    uri = _REGISTER_URI.fullmatch(register_as)
    if not uri:
        raise InputError(
            "--sip-register must look like sip:user@host or sip:user@host:port. "
            "The password goes in VOICEAPP_SIP_PASSWORD."
        )
    try:
        return Account(
            uri["user"],
            uri["domain"],
            os.environ.get("VOICEAPP_SIP_PASSWORD", ""),
            reg_interval=_REGISTER_EVERY_S,
            extra_params=any_number,
        )
    except ValueError as error:
        raise InputError(f"Cannot register as {register_as}: the {error}. Change it.") from None


async def _register(agent: UserAgent, uri: str) -> None:
    try:
        await agent.register()
    except RegistrationError as error:
        if error.status:
            raise VoiceAppError(
                f"The PBX refused to register {uri}: {error.status} {error.reason}. "
                "Check the user name and VOICEAPP_SIP_PASSWORD."
            ) from None
        raise VoiceAppError(
            f"Cannot register {uri}: {error.reason or 'the PBX did not answer'}. "
            "Check its address, and that --host is an address from which it can be reached."
        ) from None
    log.info("sip_registered", extra={"fields": {"uri": uri}})

    def on_event(event: StackEvent) -> None:
        if event.event is Event.REGISTER_FAIL:  # baresip tries again by itself.
            log.warning("sip_registration_failed", extra={"fields": {"uri": uri, "cause": event.text}})

    agent.on(on_event)


async def _unregister(agent: UserAgent) -> None:
    with suppress(BaresipError):
        await agent.unregister(timeout=_UNREGISTER_S)
