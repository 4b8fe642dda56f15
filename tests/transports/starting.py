"""Start transports in the test's own process, with no models behind them."""

import asyncio
from types import SimpleNamespace

from aiohttp import web

from voiceapp.call.config import Config
from voiceapp.server.access import CallerAccess
from voiceapp.server.options import ServerOptions
from voiceapp.transports.context import ServerContext
from voiceapp.transports.registry import start_transports


def with_transports(visit=None, options=None, config=Config(), answer=None, **flags):
    """Start the transports on loopback, return `await visit(base_url)`, and stop them."""

    async def run():
        app, given = web.Application(), options or ServerOptions()
        switchboard = SimpleNamespace(accepting=True, answer=answer, agent=SimpleNamespace(config=config))
        server = ServerContext(switchboard, CallerAccess(given), app.router, given.host, given.public_url)
        async with server.resources:
            await start_transports(server, flags)
            return visit and await visit(f"http://127.0.0.1:{await server.listen_http(0, app)}")

    return asyncio.run(run())
