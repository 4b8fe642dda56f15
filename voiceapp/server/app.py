"""Put the routes and listeners together, and serve until told to stop."""

import asyncio
import logging
import signal
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager, suppress

from aiohttp import web

from voiceapp.call.switchboard import Switchboard
from voiceapp.errors import VoiceAppError
from voiceapp.server import audiosocket, metrics, twilio
from voiceapp.server import web as browser
from voiceapp.server.access import OPTIONS, SWITCHBOARD
from voiceapp.server.admin import grammars, reports
from voiceapp.server.options import ServerOptions
from voiceapp.server.watcher import Watcher

log = logging.getLogger(__name__)

MAX_BODY_BYTES = 16 * 2**20


def make_app(switchboard: Switchboard, options: ServerOptions) -> web.Application:
    app = web.Application(client_max_size=MAX_BODY_BYTES)
    app[SWITCHBOARD], app[OPTIONS] = switchboard, options
    for routes in (
        metrics,
        grammars,
        reports,
        browser,
        audiosocket,
        twilio,
    ):
        routes.add_routes(app)
    return app


async def serve(app: web.Application, watcher: Watcher | None = None) -> None:
    """On SIGTERM or Ctrl-C, calls under way finish first. A second signal stops at once."""
    switchboard, options = app[SWITCHBOARD], app[OPTIONS]
    async with AsyncExitStack() as listeners:
        # Each listener is an async context manager over (switchboard, options).
        if options.audiosocket_port is not None:
            with _binding(options.host, options.audiosocket_port):
                await listeners.enter_async_context(audiosocket.listen(app, options.audiosocket_port))
        if options.sip_port is not None or options.sip_register:
            from voiceapp.server import sip  # It needs an optional extra.

            await listeners.enter_async_context(sip.listen(switchboard, options))
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
        await runner.setup()
        listeners.push_async_callback(runner.cleanup)
        with _binding(options.host, options.port):  # Last, so that /healthz speaks for them all.
            await web.TCPSite(runner, options.host, options.port).start()
        host = f"[{options.host}]" if ":" in options.host else options.host
        log.info("serving", extra={"fields": {"url": f"http://{host}:{runner.addresses[0][1]}/"}})
        if watcher:
            listeners.callback(asyncio.create_task(watcher.run()).cancel)
        await _signalled()
        log.info("closing", extra={"fields": {"calls": len(switchboard.lines)}})
        waits = [asyncio.create_task(switchboard.close()), asyncio.create_task(_signalled())]
        await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)


async def _signalled() -> None:
    received = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        with suppress(NotImplementedError):  # On Windows, Ctrl-C simply interrupts.
            asyncio.get_running_loop().add_signal_handler(number, received.set)
    await received.wait()


@contextmanager
def _binding(host: str, port: int) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise VoiceAppError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Choose another port or --host."
        ) from None
