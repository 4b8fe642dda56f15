"""Fetch grammars over HTTP, from allowed hosts only, through a cache on disk."""

import hashlib
import json
import logging
import re
import threading
import time
import urllib.request
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from secrets import token_hex
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import read_grammar
from voiceapp.settings import cache_folder

log = logging.getLogger(__name__)

TIME_LIMIT_S = 3.0
SIZE_LIMIT_BYTES = 8 * 2**20
_RETRY_AFTER_S = 30.0  # So that a dead server costs one caller the time limit, and not every caller.
_CACHE_VERSION = 1
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass(frozen=True)
class _Copy:
    content: bytes
    url: str  # After redirects; relative references start from it.
    conditions: dict[str, str]  # The request headers that revalidate it.
    fresh_until: float


class Fetcher:
    """An allowed host is `name`, for any port, or `name:port`."""

    def __init__(self, allowed_hosts: Iterable[str] = ()) -> None:
        self._allowed = {host.lower() for host in allowed_hosts}

    def fetch(self, url: str) -> tuple[bytes, str]:
        """The grammar at `url`, and where it finally came from."""
        self.check(url)
        path = cache_folder() / "grammars" / hashlib.sha256(url.encode()).hexdigest()
        copy = cached = _load(path)
        if copy is None or copy.fresh_until <= time.time():
            copy = self._refresh(url, copy, path)
        if copy != cached:
            _save(copy, path)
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

    def _refresh(self, url: str, stale: _Copy | None, path: Path) -> _Copy:
        reply = self._in_time(url, stale)
        if isinstance(reply, _Copy):
            changed = stale and stale.content != reply.content
            if stale and changed and (flaw := _flaw(reply, url)) and not _flaw(stale, url):
                log.warning("%s. Using the cached copy.", flaw)
                return stale
            return reply
        if isinstance(reply, GrammarError):
            raise reply
        cause = f"no whole reply in {TIME_LIMIT_S:g} s" if isinstance(reply, TimeoutError) else reply
        withdrawn = (
            isinstance(reply, HTTPError)
            and reply.code < HTTPStatus.INTERNAL_SERVER_ERROR
            and reply.code not in _BUSY
        )
        if withdrawn:  # Or it would come back the next time that the server is down.
            with suppress(OSError):
                path.unlink()
        if stale is None or withdrawn:
            raise GrammarError(f"{url} cannot be fetched ({cause}); check the address and its server")
        log.warning("%s cannot be fetched (%s); using the cached copy.", url, cause)
        return replace(stale, fresh_until=time.time() + _RETRY_AFTER_S)

    def _in_time(self, url: str, stale: _Copy | None) -> _Copy | Exception:
        # A socket's timeout starts anew with every byte, so the limit on the whole is kept from outside.
        outcome: Future[_Copy | Exception] = Future()

        def request() -> None:
            try:
                outcome.set_result(self._request(url, stale))
            except (GrammarError, OSError, HTTPException, ValueError) as error:
                outcome.set_result(error)
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=request, daemon=True).start()
        try:
            return outcome.result(TIME_LIMIT_S)
        except TimeoutError:
            return TimeoutError()

    def _request(self, url: str, stale: _Copy | None) -> _Copy:
        deadline = time.monotonic() + TIME_LIMIT_S
        request = urllib.request.Request(
            quote(url, safe="%/:?=&[]@+,;~"), headers=stale.conditions if stale else {}
        )
        try:
            with urllib.request.build_opener(_CheckedRedirects(self)).open(
                request, timeout=TIME_LIMIT_S
            ) as reply:
                content = bytearray()
                while block := reply.read1(2**16):
                    content += block
                    if len(content) > SIZE_LIMIT_BYTES:
                        raise GrammarError(
                            f"{url} is over {SIZE_LIMIT_BYTES >> 20} MB; split it into several files"
                        )
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if reply.length:
                    raise HTTPException("the reply was cut off")
                return _Copy(
                    bytes(content), reply.url, _conditions(reply.headers), _fresh_until(reply.headers)
                )
        except HTTPError as error:
            error.close()
            if stale and error.code == HTTPStatus.NOT_MODIFIED:
                return replace(stale, fresh_until=_fresh_until(error.headers))
            raise


class _CheckedRedirects(urllib.request.HTTPRedirectHandler):
    def __init__(self, fetcher: Fetcher) -> None:
        self._fetcher = fetcher

    def redirect_request(self, *arguments: Any) -> urllib.request.Request | None:
        _, reply, *_, url = arguments
        reply.close()  # Or urllib would read its body, however large.
        self._fetcher.check(url)
        return super().redirect_request(*arguments)


def _flaw(copy: _Copy, url: str) -> str | None:
    try:
        read_grammar(copy.content, url)
    except GrammarError as error:
        return str(error)
    return None


def _conditions(headers: Message) -> dict[str, str]:
    validators = {"If-None-Match": headers["ETag"], "If-Modified-Since": headers["Last-Modified"]}
    return {name: value for name, value in validators.items() if value}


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
