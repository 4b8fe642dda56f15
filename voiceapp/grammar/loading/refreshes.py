"""Fetch grammars on threads of their own, so that a slow host holds up none of those that answer calls."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Generic, TypeVar
from urllib.parse import urlsplit

T = TypeVar("T")

PATIENCE_S = 0.25  # How long one utterance waits, in all, for grammars that it can do without.
_THREADS, _MOST_PENDING = 4, 64


@dataclass
class _Host:
    slow: bool = False
    down: bool = False


@dataclass
class Refreshes(Generic[T]):
    """At most one fetch of each URL is under way, and it goes on when its callers have stopped waiting."""

    _pending: dict[str, Future[T]] = field(default_factory=dict)
    _hosts: dict[str, _Host] = field(default_factory=dict)
    _pool: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(_THREADS, "grammars"))
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _long_wait: threading.Lock = field(default_factory=threading.Lock)

    def result(self, url: str, fetch: Callable[[], T], patience_s: float, needed_s: float) -> T | None:
        """What `fetch` gives or raises, or None if it is late. A host that was late is not waited for.

        `needed_s` is a longer wait, for a grammar with no cached copy. One thread at a time gets it.
        """
        with self._lock:
            host = self._hosts.setdefault(urlsplit(url).netloc, _Host())
            if url not in self._pending:
                if len(self._pending) >= _MOST_PENDING:
                    return None
                self._pending[url] = self._pool.submit(self._run, url, fetch, host)
            future = self._pending[url]
        if needed_s and not host.down and self._long_wait.acquire(blocking=False):
            try:
                wait([future], needed_s)
            finally:
                self._long_wait.release()
        elif not host.slow and not wait([future], patience_s).done and patience_s > PATIENCE_S / 2:
            host.slow = True
        return future.result() if future.done() else None

    def _run(self, url: str, fetch: Callable[[], T], host: _Host) -> T:
        began, failed = time.monotonic(), True
        try:
            fetched, failed = fetch(), False
            return fetched
        finally:
            host.slow = time.monotonic() - began > PATIENCE_S
            host.down = host.slow and failed
            with self._lock:
                del self._pending[url]
