"""Build the HTTP application, start the transports, and serve until told to stop."""

import asyncio
import logging
import signal
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web

from voiceapp.call.switchboard import Switchboard
from voiceapp.server import feedback, metrics, pages, topics
from voiceapp.server.access import CALL_LOG, OPTIONS, SWITCHBOARD, CallerAccess
from voiceapp.server.admin import documents, drafts, fixes, grammars, reports, tries
from voiceapp.server.idle import keep_speech_ready
from voiceapp.server.memory import give_back_free_memory
from voiceapp.server.options import ServerOptions
from voiceapp.server.watcher import Watcher
from voiceapp.transports.context import ServerContext
from voiceapp.transports.registry import FlagValues, start_transports

log = logging.getLogger(__name__)

MAX_BODY_BYTES = 16 * 2**20


def make_app(switchboard: Switchboard, options: ServerOptions) -> web.Application:
    app = web.Application(client_max_size=MAX_BODY_BYTES)
    app[SWITCHBOARD], app[OPTIONS] = switchboard, options
    for routes in (documents, feedback, metrics, grammars, reports, tries, fixes, drafts, pages, topics):
        routes.add_routes(app)
    return app


async def serve(
    app: web.Application,
    transport_flags: FlagValues,
    watcher: Watcher | None = None,
    on_ready: Callable[[int], None] | None = None,
) -> None:
    """Serve until SIGTERM or Ctrl-C, and let calls under way finish. A second signal stops at once."""
    switchboard, options = app[SWITCHBOARD], app[OPTIONS]
    server = ServerContext(switchboard, CallerAccess(options), app.router, options.host, options.public_url)
    async with server.resources:
        await start_transports(server, transport_flags)
        port = await server.listen_http(options.port, app)  # Last, so that /healthz speaks for them all.
        if on_ready:
            on_ready(port)
        host = f"[{options.host}]" if ":" in options.host else options.host
        log.info("serving", extra={"fields": {"url": f"http://{host}:{port}/"}})
        if watcher:
            server.resources.callback(asyncio.create_task(watcher.run()).cancel)
        call_log = app[CALL_LOG].path if CALL_LOG in app else None
        filling = asyncio.create_task(keep_speech_ready(switchboard, call_log))
        server.resources.callback(asyncio.create_task(give_back_free_memory()).cancel)
        await _signalled()
        filling.cancel()
        log.info("closing", extra={"fields": {"calls": len(switchboard.lines)}})
        waits = [asyncio.create_task(_drain(server)), asyncio.create_task(_signalled())]
        await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)


async def _drain(server: ServerContext) -> None:
    await server.switchboard.close()
    await server.endings.all_asked()


async def _signalled() -> None:
    received = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        with suppress(NotImplementedError):  # On Windows, Ctrl-C simply interrupts.
            asyncio.get_running_loop().add_signal_handler(number, received.set)
    await received.wait()
