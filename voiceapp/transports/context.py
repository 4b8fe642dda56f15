"""What the server hands to each transport: the switchboard, the access rules, and ways to listen."""

import asyncio
import ipaddress
import logging
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import AbstractContextManager, AsyncExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Protocol

from aiohttp import web
from aiohttp.http import HttpProcessingError

from voiceapp.call.switchboard import Switchboard
from voiceapp.errors import VoiceAppError
from voiceapp.transports.endings import Endings

log = logging.getLogger(__name__)

ConnectionHandler = Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]


def _unless_junk(record: logging.LogRecord) -> bool:
    """Sum up a request that is not HTTP. aiohttp would log a traceback with its bytes, and so any token."""
    if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
        log.warning("bad_message", extra={"fields": {"channel": "http", "cure": "Send plain HTTP/1.1."}})
        return False
    return True


_http_log = log.getChild("http")
_http_log.addFilter(_unless_junk)


class AccessRules(Protocol):
    """Who may call."""

    def require_caller(self, request: web.Request) -> None:
        """Raise an HTTP error unless the request's token and origin allow it to start a call."""

    def require_origin(self, request: web.Request) -> None:
        """Raise an HTTP error if the request comes from a page of a site that may not call."""

    def client_share(self, request: web.Request, max_calls: int) -> AbstractContextManager[bool]:
        """Count a call against its client while it lasts. It yields False if the client has too many."""

    def allows_peer(self, address: str) -> bool:
        """For protocols that have no token: whether `--allow-peer` covers this IP address."""


class Tasks:
    """Tasks that end together. Unlike in a task group, one that fails does not stop the others."""

    def __init__(self) -> None:
        self._tasks: set[asyncio.Task[None]] = set()

    def start(self, work: Coroutine[object, object, None]) -> None:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)

    async def cancel(self) -> None:
        """Cancel them all, and wait until they have cleaned up."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)


@dataclass(frozen=True)
class ServerContext:
    """A transport adds routes to `router` or opens a port, and gives each call to `switchboard`."""

    switchboard: Switchboard
    access: AccessRules
    router: web.UrlDispatcher  # Of the server's HTTP port.
    host: str  # The address to listen on.
    public_url: str | None = None  # The server as seen through a proxy.
    resources: AsyncExitStack = field(default_factory=AsyncExitStack)  # Closed when the server stops.
    endings: Endings = field(default_factory=Endings)

    def admits(self, peer: str | None) -> bool:
        """Whether this IP address may call. A refusal is logged."""
        if peer and self.access.allows_peer(peer):
            return True
        log.warning("peer_refused", extra={"fields": {"peer": peer, "cure": "--allow-peer"}})
        return False

    async def listen_tcp(self, port: int, handle: ConnectionHandler) -> int:
        """Run `handle` on each connection from an admitted peer, and then close it. Return the port."""

        async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            try:
                with suppress(OSError, asyncio.IncompleteReadError):
                    if (peer := writer.get_extra_info("peername")) and self.admits(peer[0]):
                        await handle(reader, writer)
            finally:
                writer.transport.abort()  # A polite close would wait for ever on a peer that does not read.

        calls = Tasks()
        with self._explaining_failure(port):
            listener = await asyncio.start_server(lambda *pair: calls.start(serve(*pair)), self.host, port)
        self.resources.push_async_callback(calls.cancel)
        self.resources.callback(listener.close)
        return int(listener.sockets[0].getsockname()[1])

    async def listen_http(self, port: int, app: web.Application) -> int:
        """Serve `app`, whose handlers must check access themselves. Return the port."""
        runner = web.AppRunner(app, access_log=None, logger=_http_log, shutdown_timeout=1)
        await runner.setup()
        self.resources.push_async_callback(runner.cleanup)
        with self._explaining_failure(port):
            await web.TCPSite(runner, self.host, port).start()
        return int(runner.addresses[0][1])

    @contextmanager
    def _explaining_failure(self, port: int) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise VoiceAppError(
                f"Cannot listen on {self.host} port {port}: {error.strerror}. Choose another port or --host."
            ) from None


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
