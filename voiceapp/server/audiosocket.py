"""The AudioSocket listener, and the route where Asterisk's dialplan asks whom to transfer to."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from aiohttp import web

from voiceapp.server.access import OPTIONS, SWITCHBOARD, refusal
from voiceapp.transports.audiosocket import AudioSocketChannel, read_call_id

log = logging.getLogger(__name__)

_TARGETS = web.AppKey("asterisk_targets", dict[str, str])
_MAX_TARGETS = 1000  # The dialplan asks at once, so only the latest matter.
_OPENING_S, _PARTING_S = 5.0, 1.0


def add_routes(app: web.Application) -> None:
    app[_TARGETS] = {}
    app.router.add_get("/asterisk/transfer/{uuid}", _transfer_target)


@asynccontextmanager
async def listen(app: web.Application, port: int) -> AsyncIterator[None]:
    calls: set[asyncio.Task[None]] = set()

    def on_connection(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        calls.add(call := asyncio.create_task(_connection(app, reader, writer)))
        call.add_done_callback(calls.discard)

    server = await asyncio.start_server(on_connection, app[OPTIONS].host, port)
    log.info("audiosocket", extra={"fields": {"port": server.sockets[0].getsockname()[1]}})
    try:
        yield
    finally:
        server.close()
        for call in calls:
            call.cancel()
        await asyncio.gather(*calls, return_exceptions=True)


async def _connection(
    app: web.Application, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    try:
        with suppress(OSError, asyncio.IncompleteReadError):
            peer = writer.get_extra_info("peername")
            if peer and app[OPTIONS].allows_peer(peer[0]):
                await _answer(app, reader, writer)
            elif peer:
                log.warning("peer_refused", extra={"fields": {"peer": peer[0], "cure": "--allow-peer"}})
    finally:
        writer.transport.abort()  # A polite close would wait for ever on a peer that does not read.


async def _answer(app: web.Application, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    call_id = await asyncio.wait_for(read_call_id(reader), _OPENING_S)
    if call_id is None:
        return
    targets = app[_TARGETS]
    targets.pop(str(call_id), None)  # A dialplan may send one call here twice.
    async with AudioSocketChannel(reader, writer) as channel:
        await app[SWITCHBOARD].answer(channel, "audiosocket")
        if channel.target:
            targets[str(call_id)] = channel.target
            if len(targets) > _MAX_TARGETS:
                del targets[next(iter(targets))]
        await channel.drain()
    # Closing with audio unread resets the connection, which Asterisk takes for an error.
    async with asyncio.timeout(_PARTING_S):
        while await reader.read(2**16):
            await asyncio.sleep(0.02)


async def _transfer_target(request: web.Request) -> web.Response:
    if not (request.remote and request.app[OPTIONS].allows_peer(request.remote)):
        raise refusal(web.HTTPForbidden, f"{request.remote} may not ask. Add --allow-peer {request.remote}.")
    return web.Response(text=request.app[_TARGETS].get(request.match_info["uuid"].lower(), ""))
