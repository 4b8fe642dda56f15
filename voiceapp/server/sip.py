"""The SIP listener: takes calls that are dialled directly, or that a PBX sends after registration."""

import asyncio
import logging
import re
import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from voiceapp.call.switchboard import Switchboard
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.server.options import ServerOptions, is_loopback
from voiceapp.server.sip_sockets import confine_to_loopback
from voiceapp.server.sip_sources import Sources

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

    from voiceapp.transports.sip import SipChannel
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


@asynccontextmanager
async def listen(switchboard: Switchboard, options: ServerOptions) -> AsyncIterator[None]:
    account, sources = _account(options), Sources()
    host, port = _address(options)
    calls: set[asyncio.Task[None]] = set()

    def on_incoming(call: Call) -> None:
        calls.add(task := asyncio.create_task(_take(call, sources, switchboard, options)))
        task.add_done_callback(calls.discard)

    # Its warnings quote callers and would break the JSON log; what an operator must know is logged here.
    logging.getLogger("baresip").addHandler(logging.NullHandler())
    async with AsyncExitStack() as stack:
        stack.enter_context(sources.tracing())
        runtime = await _start(host, port)
        stack.push_async_callback(runtime.close)
        if is_loopback(host):
            runtime.subscribe(_confine)
        # Following a REFER would let a caller make this server dial.
        agent = await UserAgent.create(runtime, account, transfer_policy="reject")
        agent.on_incoming(on_incoming)
        if options.sip_register:
            await _register(agent, options.sip_register)
            stack.push_async_callback(_unregister, agent)
        log.info("sip", extra={"fields": {"port": port}})
        try:
            yield
        finally:
            for task in calls:
                task.cancel()
            await asyncio.gather(*calls, return_exceptions=True)


async def _take(call: Call, sources: Sources, switchboard: Switchboard, options: ServerOptions) -> None:
    peer = await sources.take(call.call_id or "")
    if not (peer and options.allows_peer(peer)):
        log.warning("peer_refused", extra={"fields": {"peer": peer, "cure": "--allow-peer"}})
    elif not switchboard.accepting:
        switchboard.refuse("sip")
    else:
        async with SipChannel(call) as channel:
            await switchboard.answer(channel, "sip")
            await channel.drain()
        return
    with suppress(BaresipError):
        await call.reject()  # 486, the only refusal that the library has.


def _confine(event: StackEvent) -> None:
    if event.event in (
        Event.CREATE,
        Event.CALL_INCOMING,
        Event.CALL_ESTABLISHED,
    ):  # Each follows new sockets.
        confine_to_loopback()


def _address(options: ServerOptions) -> tuple[str, int]:
    """Try the address first: baresip takes no names, and does not tell which port it was given."""
    try:
        family, kind, _, _, address = socket.getaddrinfo(
            options.host, options.sip_port or 0, type=socket.SOCK_DGRAM
        )[0]
        with socket.socket(family, kind) as probe:
            probe.bind(address)
            return probe.getsockname()[0], probe.getsockname()[1]
    except OSError as error:
        raise VoiceAppError(
            f"Cannot listen for SIP on {options.host} port {options.sip_port or 0}: {error.strerror}. "
            "Choose another port with --sip, or another --host."
        ) from None


async def _start(host: str, port: int) -> Runtime:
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


def _account(options: ServerOptions) -> Account:
    any_number = ("catchall=yes",)
    if not options.sip_register:
        return Account("voiceapp", "localhost", "", reg_interval=0, extra_params=any_number)
    uri = _REGISTER_URI.fullmatch(options.sip_register)
    if not uri:
        raise InputError(
            "--sip-register must look like sip:user@host or sip:user@host:port. "
            "The password goes in VOICEAPP_SIP_PASSWORD."
        )
    try:
        return Account(
            uri["user"],
            uri["domain"],
            options.sip_password or "",
            reg_interval=_REGISTER_EVERY_S,
            extra_params=any_number,
        )
    except ValueError as error:
        raise InputError(f"Cannot register as {options.sip_register}: the {error}. Change it.") from None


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
