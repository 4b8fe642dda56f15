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
from voiceapp.transports.context import ServerContext, Tasks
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
    """Serve until SIGTERM or Ctrl-C, and let calls under way finish. A second signal cuts them off."""
    switchboard, options = app[SWITCHBOARD], app[OPTIONS]
    server = ServerContext(switchboard, CallerAccess(options), app.router, options.host, options.public_url)
    async with server.resources:
        if call_log := app.get(CALL_LOG):  # First, so that it outlasts the calls of every transport.
            server.resources.enter_context(call_log)
        await start_transports(server, transport_flags)
        port = await server.listen_http(options.port, app)  # Last, so that /healthz speaks for them all.
        signals, chores = _stop_signals(), Tasks()
        server.resources.push_async_callback(chores.cancel)
        if on_ready:
            on_ready(port)
        host = f"[{options.host}]" if ":" in options.host else options.host
        log.info("serving", extra={"fields": {"url": f"http://{host}:{port}/"}})
        if watcher:
            chores.start(watcher.run())
        chores.start(keep_speech_ready(switchboard, call_log.path if call_log else None))
        chores.start(give_back_free_memory())
        await signals.get()
        log.info("closing", extra={"fields": {"calls": len(switchboard.lines)}})
        async with asyncio.TaskGroup() as closing:
            closing.create_task(chores.cancel())
            waits = [closing.create_task(_drain(server)), closing.create_task(signals.get())]
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
            for task in waits:
                task.cancel()


async def _drain(server: ServerContext) -> None:
    await server.switchboard.close()
    await server.endings.all_asked()


def _stop_signals() -> asyncio.Queue[None]:
    """A queue that gets an item for each SIGTERM or Ctrl-C from now on."""
    received: asyncio.Queue[None] = asyncio.Queue()
    for number in (signal.SIGTERM, signal.SIGINT):
        with suppress(NotImplementedError):  # On Windows, Ctrl-C simply interrupts.
            asyncio.get_running_loop().add_signal_handler(number, received.put_nowait, None)
    return received
