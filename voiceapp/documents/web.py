"""Read the documents at a URL: one file, a feed's items or a sitemap's pages."""

import hashlib
import json
import logging
import mimetypes
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from voiceapp.documents import limits
from voiceapp.documents.document import Batch
from voiceapp.documents.file import File
from voiceapp.documents.formats import SUFFIXES, read_file
from voiceapp.documents.readers.safe_xml import parse_xml
from voiceapp.documents.readers.xml import root_name
from voiceapp.errors import InputError
from voiceapp.fetcher import FetchError, Response, StatusError, TooLargeError, fetch, host_of

log = logging.getLogger(__name__)

_SITEMAPS = ("urlset", "sitemapindex")
_TYPES = {
    "text/html": ".html",
    "application/xhtml+xml": ".html",
    "text/markdown": ".md",
    "application/x-ndjson": ".jsonl",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document": ".docx",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": ".xlsx",
}


class _GoneError(InputError):
    """The server is up, and says that there is no such page."""


@dataclass
class Site:
    """The state of reading one source URL, and the pages that its sitemaps list.

    `batches` is keyed by origin: the chain of URLs that led to a page, joined by spaces.
    """

    earlier: Mapping[str, Batch]
    deadline: float
    batches: dict[str, Batch] = field(default_factory=dict)
    failures: int = 0
    seen: set[str] = field(default_factory=set)

    def read(self, url: str, origin: str, host: str, depth: int) -> None:
        self.seen.add(url)
        try:
            self._read(url, origin, host, depth)
        except InputError as error:
            self.failures += 1
            # A listed page that is gone was deleted. The operator's own address may only be down.
            kept = 0 if depth and isinstance(error, _GoneError) else self._keep(origin)
            log.warning("Skipped %s: %s.%s", url, error, " What it held before is kept." if kept else "")

    def _read(self, url: str, origin: str, host: str, depth: int) -> None:
        old = self.earlier.get(origin)
        conditions, digest = json.loads(old.version) if old and old.version else ({}, "")
        reply = _fetch(url, conditions, host)
        if reply.not_modified:
            self.batches[origin] = self.earlier[origin]
            return
        address = urlsplit(url)
        place = PurePosixPath(unquote(address.path).strip("/") or address.hostname or "")
        file = File(reply.content, url, url, place, reply.headers.get_content_charset(""))
        root = root_name(reply.content[:10_000].replace(b"\0", b"").decode("latin-1"))
        if root in _SITEMAPS:
            self._read_sitemap(file, origin, host_of(reply.url), depth)
            return
        suffix = _suffix(reply, place, root)
        if old and suffix == ".html" and [document.id for document in old.documents] != [url]:
            raise InputError("it now gives a web page, as servers do when they are down; check its server")
        new_digest = hashlib.sha256(reply.content).hexdigest()
        documents = old.documents if old and digest == new_digest else tuple(read_file(file, suffix))
        self.batches[origin] = Batch(json.dumps([reply.conditions, new_digest]), documents)

    def _read_sitemap(self, file: File, origin: str, host: str, depth: int) -> None:
        limits.check_count(depth + 1, limits.SITEMAP_DEPTH, "levels of sitemaps")
        listed = dict.fromkeys(url.strip() for url in parse_xml(file.text()).xpath("*/loc/text()"))
        own = [url for url in listed if host_of(url) == host]
        limits.check_count(len(self.seen.union(own)) - 1, limits.SITE_PAGES, "pages")
        if foreign := len(listed) - len(own):
            self.failures += foreign
            log.warning("Skipped %d addresses in %s that are not on %s.", foreign, file.name, host)
        self.batches[origin] = Batch("", ())  # No version: its pages may change while it does not.
        late = 0
        for url in own:
            if url not in self.seen and time.monotonic() > self.deadline:
                late += 1
                self._keep(f"{origin} {url}")
            elif url not in self.seen:
                self.read(url, f"{origin} {url}", host, depth + 1)
        if late:
            self.failures += late
            log.warning("Skipped %d pages of %s, since a site may take %g s.", late, file.name, limits.SITE_S)

    def _keep(self, origin: str) -> int:
        if (old := self.earlier.get(origin)) is None:
            return 0
        below = [] if old.documents else [each for each in self.earlier if each.startswith(f"{origin} ")]
        self.batches |= {each: self.earlier[each] for each in (origin, *below)}
        return len(old.documents) + len(below)


def read_site(url: str, earlier: Mapping[str, Batch]) -> Site:
    """Read a source URL. A page that fails is logged, and keeps its documents from `earlier`."""
    site = Site(earlier, time.monotonic() + limits.SITE_S)
    site.read(url, url, "", 0)
    return site


def _fetch(url: str, conditions: Mapping[str, str], only_host: str) -> Response:
    """Fetch within the limits for documents. With `only_host`, refuse a redirect to any other host."""

    def check_redirect(target: str) -> None:
        if only_host and host_of(target) != only_host:
            raise InputError(
                f"it redirects to {target}, off its site; if you trust that, give it as a source"
            )

    try:
        return fetch(
            url,
            timeout_s=limits.DOWNLOAD_S,
            max_bytes=limits.DOWNLOAD_BYTES,
            conditions=conditions,
            check_redirect=check_redirect,
        )
    except TooLargeError as error:
        raise InputError(f"it {error}; split it into smaller parts") from None
    except FetchError as error:
        is_gone = isinstance(error, StatusError) and error.status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
        kind = _GoneError if is_gone else InputError
        raise kind(f"it cannot be fetched ({error}); check the address and its server") from None


def _suffix(reply: Response, place: PurePosixPath, root: str) -> str:
    """Choose a reply's format. Servers often label a feed as HTML, and any file as plain text or bytes."""
    kind, named = reply.headers.get_content_type(), place.suffix.lower()
    if root in ("rss", "feed", "rdf") and reply.content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n").startswith(
        b"<"
    ):
        return ".xml"
    declared = _TYPES.get(kind) or (".xml" if kind.endswith("xml") else mimetypes.guess_extension(kind)) or ""
    if declared in SUFFIXES and declared != ".txt":
        return declared
    return named if named in SUFFIXES else ".html" if root == "html" else declared
