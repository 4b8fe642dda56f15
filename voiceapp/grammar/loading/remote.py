"""Fetch grammars over HTTP, from allowed hosts only, through a cache on disk."""

import hashlib
import json
import logging
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from email.message import Message
from functools import partial
from http import HTTPStatus
from pathlib import Path
from secrets import token_hex
from urllib.parse import urlsplit

from voiceapp.fetcher import FetchError, StatusError, TooLargeError, fetch
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import read_grammar
from voiceapp.grammar.loading.refreshes import Refreshes
from voiceapp.settings import cache_folder

log = logging.getLogger(__name__)

TIME_LIMIT_S = 3.0
SIZE_LIMIT_BYTES = 8 * 2**20
_RETRY_AFTER_S = 30.0  # So that a dead server costs one caller the time limit, and not every caller.
_CACHE_VERSION = 1
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass(frozen=True)
class _Copy:
    """A grammar as it is cached on disk."""

    content: bytes
    url: str  # After redirects; relative references start from it.
    conditions: dict[str, str]  # The request headers that revalidate it.
    fresh_until: float


class RemoteGrammars:
    """Grammars at URLs. An allowed host is `name`, for any port, or `name:port`."""

    def __init__(self, allowed_hosts: Iterable[str] = ()) -> None:
        self._allowed = {host.lower() for host in allowed_hosts}
        self._refreshes: Refreshes[_Copy] = Refreshes()

    def load(self, url: str, patience_s: float | None = None) -> tuple[bytes, str]:
        """The grammar at `url`, and where it finally came from. After `patience_s`, a cached copy serves."""
        self.check(url)
        path = cache_folder() / "grammars" / hashlib.sha256(url.encode()).hexdigest()
        copy = _load(path)
        if copy is None or copy.fresh_until <= time.time():
            update = partial(self._update, url, copy, path)
            if patience_s is None:
                copy = update()
            else:
                copy = self._refreshes.result(url, update, patience_s, 0 if copy else TIME_LIMIT_S) or copy
        if copy is None:
            raise GrammarError(f"{url} has not arrived yet, so this turn goes without it; check its server")
        self.check(copy.url)
        return copy.content, copy.url

    def check(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            port = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
        except ValueError as error:
            raise GrammarError(f"{url} is not a URL ({error}); correct the reference") from None
        if parts.scheme not in ("http", "https") or parts.username is not None:
            raise GrammarError(f"{url} cannot be fetched; use a plain http or https URL")
        if not {parts.hostname, f"{parts.hostname}:{port}"} & self._allowed:
            raise GrammarError(
                f"{url} is on a host that is not allowed; to trust it, add --allow-host {parts.hostname}"
            )

    def _update(self, url: str, stale: _Copy | None, path: Path) -> _Copy:
        if (copy := self._refresh(url, stale, path)) != stale:
            _save(copy, path)
        return copy

    def _refresh(self, url: str, stale: _Copy | None, path: Path) -> _Copy:
        """Ask the server again, and fall back on the `stale` copy while it is down or sends no grammar."""
        try:
            copy = self._download(url, stale)
        except TooLargeError as error:
            raise GrammarError(f"{url} {error}; split it into several files") from None
        except FetchError as error:
            if withdrawn := _is_withdrawn(error):  # Or it would come back when the server is next down.
                with suppress(OSError):
                    path.unlink()
            if stale is None or withdrawn:
                raise GrammarError(
                    f"{url} cannot be fetched ({error}); check the address and its server"
                ) from None
            log.warning("%s cannot be fetched (%s); using the cached copy.", url, error)
            return replace(stale, fresh_until=time.time() + _RETRY_AFTER_S)
        if stale and stale.content != copy.content and (flaw := _flaw(copy, url)) and not _flaw(stale, url):
            log.warning("%s. Using the cached copy.", flaw)
            return stale
        return copy

    def _download(self, url: str, stale: _Copy | None) -> _Copy:
        reply = fetch(
            url,
            timeout_s=TIME_LIMIT_S,
            max_bytes=SIZE_LIMIT_BYTES,
            conditions=stale.conditions if stale else None,
            check_redirect=self.check,
        )
        if stale and reply.not_modified:
            return replace(stale, fresh_until=_fresh_until(reply.headers))
        return _Copy(reply.content, reply.url, reply.conditions, _fresh_until(reply.headers))


def _is_withdrawn(error: FetchError) -> bool:
    """Whether the server is up and refuses the grammar, as against being down or busy."""
    return (
        isinstance(error, StatusError)
        and error.status < HTTPStatus.INTERNAL_SERVER_ERROR
        and error.status not in _BUSY
    )


def _flaw(copy: _Copy, url: str) -> str | None:
    try:
        read_grammar(copy.content, url)
    except GrammarError as error:
        return str(error)
    return None


def _fresh_until(headers: Message) -> float:
    control = headers.get("Cache-Control", "")
    age = None if "no-cache" in control else re.search(r"\bmax-age=(\d{1,9})", control)
    return time.time() + int(age[1]) if age else 0.0


def _load(path: Path) -> _Copy | None:
    try:
        heading, _, content = path.read_bytes().partition(b"\n")
        fields = json.loads(heading)
        return _Copy(content, **fields) if fields.pop("version") == _CACHE_VERSION else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _save(copy: _Copy, path: Path) -> None:
    heading = {"version": _CACHE_VERSION, **asdict(copy)}
    del heading["content"]
    with suppress(OSError):  # Without a cache it still works, until the server goes down.
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{token_hex(4)}")
        draft.write_bytes(json.dumps(heading).encode() + b"\n" + copy.content)
        draft.replace(path)
