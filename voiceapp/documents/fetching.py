"""Fetches one URL, within limits on time and size, and never anything but HTTP."""

import gzip
import io
import threading
import time
import urllib.request
import zlib
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit

from voiceapp.documents import limits
from voiceapp.errors import InputError
from voiceapp.grammar.loading.sources import is_url
from voiceapp.settings import RELEASE


class GoneError(InputError):
    """The server is up, and says that there is no such page."""


@dataclass(frozen=True)
class Response:
    url: str  # After redirects.
    headers: Message
    content: bytes


def host_of(url: str) -> str:
    """With any port. Empty for what is no web address."""
    try:
        return urlsplit(url).netloc.lower() if is_url(url) else ""
    except ValueError:
        return ""


def fetch(url: str, conditions: Mapping[str, str], only_host: str = "") -> Response | None:
    """None if the `conditions`, which are request headers, show that nothing has changed."""
    outcome: Future[Response | None] = Future()

    def request() -> None:
        try:
            outcome.set_result(_request(url, conditions, only_host))
        except Exception as error:
            outcome.set_exception(error)

    # A socket's timeout starts anew with every byte, so the limit on the whole is kept from outside.
    threading.Thread(target=request, daemon=True).start()
    try:
        return outcome.result(limits.DOWNLOAD_S)
    except HTTPError as error:
        error.close()
        if conditions and error.code == HTTPStatus.NOT_MODIFIED:
            return None
        kind = GoneError if error.code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE) else InputError
        raise kind(f"the server answered {error.code}; check the address and its server") from None
    except TimeoutError:
        raise InputError(f"no whole reply came in {limits.DOWNLOAD_S:g} s; check its server") from None
    except (OSError, HTTPException, ValueError, EOFError, zlib.error) as error:
        cause = getattr(error, "reason", error)
        raise InputError(f"it cannot be fetched ({cause}); check the address and its server") from None


def _request(url: str, conditions: Mapping[str, str], only_host: str) -> Response:
    deadline = time.monotonic() + limits.DOWNLOAD_S
    headers = {"User-Agent": f"voiceapp/{RELEASE}", "Accept-Encoding": "gzip", **conditions}
    request = urllib.request.Request(quote(url, safe="%/:?#=&[]@+,;~!$'()*"), headers=headers)
    with urllib.request.build_opener(_Redirects(only_host)).open(request, timeout=limits.DOWNLOAD_S) as reply:
        limits.check_size(reply.length or 0, limits.DOWNLOAD_BYTES)
        received = bytearray()
        while block := reply.read1(2**16):
            received += block
            limits.check_size(len(received), limits.DOWNLOAD_BYTES)
            if time.monotonic() > deadline:
                raise TimeoutError
        if reply.length:
            raise HTTPException("the reply was cut off")
    content = bytes(received)
    for _ in range(2):  # A sitemap.xml.gz may be compressed once more on the way.
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.DOWNLOAD_BYTES + 1)
            limits.check_size(len(content), limits.DOWNLOAD_BYTES, "expands to")
    return Response(reply.url, reply.headers, content)


class _Redirects(urllib.request.HTTPRedirectHandler):
    def __init__(self, only_host: str) -> None:
        self._only_host = only_host

    def redirect_request(self, *arguments: Any) -> urllib.request.Request | None:
        _, reply, *_, url = arguments
        reply.close()  # Or urllib would read its body, however large.
        if not is_url(url) or self._only_host not in ("", host_of(url)):
            raise InputError(f"it redirects to {url}, off its site; if you trust that, give it as a source")
        return super().redirect_request(*arguments)
