"""Fetch one URL over HTTP, within limits on time and size. Documents and grammars both come this way."""

import gzip
import io
import threading
import time
import urllib.request
import zlib
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException
from http.cookiejar import CookieJar
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit

from voiceapp.settings import RELEASE

AGENT = "voiceapp"  # Its name in requests, and so in a robots.txt.
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_GZIP_MAGIC = b"\x1f\x8b"


class FetchError(Exception):
    """A URL could not be fetched. The message is only the cause; the caller knows the cure."""


class StatusError(FetchError):
    """The server answered with an error status."""

    def __init__(self, status: int, retry_after: str = "") -> None:
        super().__init__(f"the server answered {status}")
        self.status = status
        self.retry_after = retry_after


class TooLargeError(FetchError):
    """The content is over the size limit, as sent or once decompressed."""


@dataclass(frozen=True)
class Response:
    url: str  # After redirects.
    headers: Message
    content: bytes  # Decompressed.
    status: int

    @property
    def not_modified(self) -> bool:
        """Whether a conditional request found no change, so that there is no content."""
        return self.status == HTTPStatus.NOT_MODIFIED

    @property
    def conditions(self) -> dict[str, str]:
        """The request headers that ask for this URL again only if it has changed."""
        return {ask: self.headers[given] for given, ask in _VALIDATORS.items() if self.headers[given]}


def is_url(name: str) -> bool:
    return name.lower().startswith(("http://", "https://"))


def host_of(url: str) -> str:
    """The host of an HTTP URL, with any port, or "" for anything else."""
    try:
        return urlsplit(url).netloc.lower() if is_url(url) else ""
    except ValueError:
        return ""


def fetch(
    url: str,
    *,
    timeout_s: float,
    max_bytes: int,
    conditions: Mapping[str, str] | None = None,
    check_redirect: Callable[[str], None] = lambda url: None,
    cookies: CookieJar | None = None,
) -> Response:
    """GET `url`, or raise `FetchError`. `timeout_s` covers the whole exchange, redirects included.

    `conditions` come from an earlier `Response`. `check_redirect` sees each redirect's target before it is
    requested, and refuses it by raising an error of its own, which reaches the caller.
    """
    outcome: Future[Response] = Future()

    def request() -> None:
        try:
            outcome.set_result(_get(url, timeout_s, max_bytes, conditions or {}, check_redirect, cookies))
        except Exception as error:
            outcome.set_exception(error)

    # A socket's timeout starts anew with every byte, so the limit on the whole is kept from outside.
    threading.Thread(target=request, daemon=True).start()
    try:
        return outcome.result(timeout_s)
    except HTTPError as error:
        error.close()
        if conditions and error.code == HTTPStatus.NOT_MODIFIED:
            return Response(error.url, error.headers, b"", error.code)
        raise StatusError(error.code, error.headers.get("Retry-After", "")) from None
    except TimeoutError:
        raise FetchError(f"no whole reply in {timeout_s:g} s") from None
    except (OSError, HTTPException, ValueError, EOFError, zlib.error) as error:
        raise FetchError(str(getattr(error, "reason", error))) from None


def _get(
    url: str,
    timeout_s: float,
    max_bytes: int,
    conditions: Mapping[str, str],
    check_redirect: Callable[[str], None],
    cookies: CookieJar | None,
) -> Response:
    _check_scheme(url)
    deadline = time.monotonic() + timeout_s
    headers = {"User-Agent": f"{AGENT}/{RELEASE}", "Accept-Encoding": "gzip", **conditions}
    request = urllib.request.Request(quote(url, safe="%/:?#=&[]@+,;~!$'()*"), headers=headers)
    opener = urllib.request.build_opener(
        _Redirects(check_redirect), urllib.request.HTTPCookieProcessor(cookies)
    )
    with opener.open(request, timeout=timeout_s) as reply:
        _check_size(reply.length or 0, max_bytes, "is")
        received = bytearray()
        while block := reply.read1(2**16):
            received += block
            _check_size(len(received), max_bytes, "is")
            if time.monotonic() > deadline:
                raise TimeoutError
        if reply.length:
            raise FetchError("the reply was cut off")
    content = bytes(received)
    for _ in range(2):  # A sitemap.xml.gz may be compressed once more on the way.
        if content.startswith(_GZIP_MAGIC):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(max_bytes + 1)
            _check_size(len(content), max_bytes, "expands to")
    return Response(reply.url, reply.headers, content, reply.status)


def _check_scheme(url: str) -> None:
    if not is_url(url):  # urllib would open file: and ftp: too.
        raise FetchError(f"{url} is not an http or https URL")


def _check_size(size_bytes: int, max_bytes: int, verb: str) -> None:
    if size_bytes > max_bytes:
        raise TooLargeError(f"{verb} over {max_bytes >> 20} MB")


class _Redirects(urllib.request.HTTPRedirectHandler):
    def __init__(self, check: Callable[[str], None]) -> None:
        self._check = check

    def redirect_request(self, *arguments: Any) -> urllib.request.Request | None:
        _, reply, *_, url = arguments
        reply.close()  # Or urllib would read its body, however large.
        self._check(url)
        _check_scheme(url)
        return super().redirect_request(*arguments)
