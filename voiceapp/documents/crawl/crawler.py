"""Follow the links under one address, nearest first, and take each page once."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from voiceapp.documents import limits, outage
from voiceapp.documents.client import Client, is_gone
from voiceapp.documents.crawl.addresses import (
    FILE_SUFFIXES,
    TEXT_SUFFIXES,
    Scope,
    is_worth_asking,
    normal,
    suffix_of,
)
from voiceapp.documents.crawl.bounds import Bounds
from voiceapp.documents.crawl.links import Links, find_links
from voiceapp.documents.crawl.repeats import FILE, PAGE
from voiceapp.documents.crawl.robots import Robots
from voiceapp.documents.document import Batch, Document
from voiceapp.documents.download import Download, Version, was_page
from voiceapp.documents.web import read_site
from voiceapp.errors import InputError
from voiceapp.fetcher import AGENT, Response
from voiceapp.progress import Progress

log = logging.getLogger(__name__)

_MOST_NAMED = 5
_LEAST_CANONICAL_WORDS = 0.8
_FORBIDDEN = "robots.txt forbids them"
_NOINDEX = 'they are marked "noindex"'
_ELSEWHERE = "they are files on other sites, which you can give as sources"
_TOO_DEEP = "they are too many links away, which --max-depth can change"
_TOO_MANY = "the crawl has as many pages as it may, which --max-pages can change"


class _KnownPageError(InputError):
    """A redirect leads to a page that the crawl has already asked for."""


def crawl_site(
    url: str, earlier: Mapping[str, Batch], accept_changes: bool, bounds: Bounds, progress: Progress
) -> tuple[dict[str, Batch], int]:
    """Crawl from `url`, and count the failures. A feed, sitemap or file is read as it is without a crawl."""
    if url in earlier and not was_page(earlier[url], url) and not accept_changes:
        return read_site(url, earlier, accept_changes)  # A feed that is down may give a page.
    if not (start := normal(url)):
        raise InputError(f"{url} is not a web address; write it like https://example.org/help.")
    prefixes = (f"{PAGE} {start} ", f"{FILE} {start} ")
    kept = {origin: batch for origin, batch in earlier.items() if origin.startswith(prefixes)}
    old = {origin.split()[2]: batch for origin, batch in kept.items()}
    crawl = _Crawl(start, old, accept_changes, bounds)
    try:
        if not crawl.begin() and not old:
            return read_site(url, earlier, accept_changes)
    except InputError as error:
        if not kept and url in earlier:
            kept = {url: earlier[url]}
        outage.skip_address(url, error, bool(kept))
        return kept, 1
    crawl.go_on(progress)
    pages = crawl.pages if accept_changes else outage.without_stand_ins(old, crawl.pages)
    pages = _each_once(pages)
    if not accept_changes:
        pages = outage.unless_most_are_lost(url, old, pages)
    origins = {page: f"{PAGE if _is_page(batch) else FILE} {start} {page}" for page, batch in pages.items()}
    origins |= {
        page: origin for origin, batch in kept.items() if pages.get(page := origin.split()[2]) is batch
    }
    return {origins[page]: pages[page] for page in sorted(pages)}, crawl.failures


class _Crawl:
    """The state of one crawl. `old` and `pages` are keyed by a page's normal address."""

    def __init__(self, start: str, old: Mapping[str, Batch], accept_changes: bool, bounds: Bounds) -> None:
        self.pages: dict[str, Batch] = {}
        self.failures = 0
        self._start, self._old, self._accept_changes, self._bounds = start, old, accept_changes, bounds
        self._client = Client(limits.CRAWL_GAP_S, bounds.max_minutes * 60)
        self._robots = Robots(self._client)
        self._scope = Scope.of(start, start)
        self._found: set[str] = {start}
        self._asked: set[str] = {start}
        self._waiting: list[str] = []
        self._left_out: dict[str, list[str]] = defaultdict(list)  # By the reason.
        self._has_gaps = False  # A page that failed may be the only one that links to others.

    def begin(self) -> bool:
        """Take the first page, wherever its redirects lead. False if it is not a web page."""
        self._check_allowed(self._start)
        reply = self._client.get(self._start, None, self._check_allowed)
        outage.check_reply(reply)
        landing = normal(reply.url) or self._start
        asked, self._scope = self._scope, Scope.of(self._start, landing)
        was_there = self._start in self._old or f"{self._start}/" in self._old
        if was_there and self._scope.folder != asked.folder and not self._accept_changes:
            raise outage.OutageError(f"it now leads to {landing}")
        download = Download(reply, landing, self._scope.place(landing))
        if download.is_sitemap or download.suffix != ".html":
            return False
        self._found.add(landing)
        self._asked.add(landing)
        self._visit(landing, reply)
        listed, is_whole = self._robots.listed_pages(self._scope, self._check_own)
        self._has_gaps |= not is_whole
        self._follow(Links(listed))
        return True

    def go_on(self, progress: Progress) -> None:
        """Visit the pages that links lead to, a level at a time, and warn of those that are left out."""
        depth = 0
        while level := self._next_level():
            depth += 1
            if depth > self._bounds.max_depth:
                self._left_out[_TOO_DEEP] += level
                break
            for url in progress(level, total=len(level), description=f"Crawling level {depth}"):
                if url in self._asked:
                    continue
                if not self._robots.allow(url):
                    self._left_out[_FORBIDDEN].append(url)
                elif len(self._asked) >= self._bounds.max_pages:
                    self._left_out[_TOO_MANY].append(url)
                elif self._client.stopped:
                    self._left_out[self._client.stopped].append(url)
                else:
                    self._asked.add(url)
                    self._visit(url)
        if self._left_out.keys() - {_FORBIDDEN, _NOINDEX, _ELSEWHERE} and not self._accept_changes:
            unasked = self._old.keys() - self._asked - set(self._left_out.get(_FORBIDDEN, ()))
            self.pages |= {url: self._old[url] for url in sorted(unasked)}
        for reason, urls in self._left_out.items():
            named = ", ".join(urls[:_MOST_NAMED]) + (" and more" if len(urls) > _MOST_NAMED else "")
            log.warning("Left out addresses (%d), since %s: %s.", len(urls), reason, named)

    def _next_level(self) -> list[str]:
        if self._has_gaps and not self._waiting:
            self._follow(Links(files=list(self._old)))
        level, self._waiting = self._waiting, []
        return level

    def _visit(self, url: str, reply: Response | None = None) -> None:
        def check_redirect(target: str) -> None:
            self._check_own(target)
            # A site may send a new visitor round for a cookie, and back.
            if (page := self._scope.own(normal(target))) != url and page in self.pages:
                raise _KnownPageError

        page = url
        try:
            reply = reply or self._client.get(url, Version.of(self._old.get(url)).conditions, check_redirect)
            page = self._scope.own(normal(reply.url)) or url
            if reply.not_modified and page != url:  # The conditions were another page's.
                reply = self._client.get(page, None, self._check_own)
            if reply.not_modified:
                self.pages[url] = self._old[url]
                self._follow(Links.unpacked(Version.of(self._old[url]).links))
            else:
                self._take(Download(reply, page, self._scope.place(page)), url)
        except _KnownPageError:
            pass
        except InputError as error:
            self.failures += 1
            had = next((each for each in (page, url) if each in self._old and not is_gone(error)), "")
            if had:
                self.pages[had], self._has_gaps = self._old[had], True
            outage.skip_address(url, error, bool(had and self._old[had].documents))

    def _take(self, download: Download, asked: str) -> None:
        url = download.url
        old = self._old[url] if url in self._old and self._old[url].documents else None
        if download.suffix not in FILE_SUFFIXES and not (
            download.suffix in TEXT_SUFFIXES and self._scope.holds(url)
        ):
            if asked in self._old and not self._accept_changes:
                raise outage.OutageError(f"it now leads to something else, at {url}")
            return
        self._found.add(url)
        self._asked.add(url)
        outage.check_reply(download.reply)
        links = find_links(download)
        version = download.version._replace(links=links.packed())
        self._follow(links)
        documents: tuple[Document, ...] = ()
        if links.noindex and not links.redirects:
            if old and not self._accept_changes:  # Error pages are often marked so.
                download.documents(old, accept_changes=False)
            self._left_out[_NOINDEX].append(url)
        elif not links.redirects:
            documents = download.documents(old, self._accept_changes)
        self.pages[url] = version.batch(tuple(_addressed(each, url) for each in documents))

    def _follow(self, links: Links) -> None:
        for link in [*filter(self._scope.holds, links.pages), *links.files]:
            url = self._scope.own(link)
            if (url or link) in self._found:
                continue
            self._found.add(url or link)
            if url and is_worth_asking(url):
                self._waiting.append(url)
            elif suffix_of(link) in FILE_SUFFIXES and not url:
                self._left_out[_ELSEWHERE].append(link)

    def _check_own(self, target: str) -> None:
        if not self._scope.own(normal(target)):
            raise InputError(
                f"it redirects to {target}, off its site; if you trust that, give it as a source"
            )
        self._check_allowed(self._scope.own(normal(target)))

    def _check_allowed(self, url: str) -> None:
        if normal(url) and not self._robots.allow(url):
            raise InputError(f'robots.txt forbids {url}; ask the site\'s keeper to allow "{AGENT}" there')


def _is_page(batch: Batch) -> bool:
    return Version.of(batch).suffix == ".html"


def _addressed(document: Document, url: str) -> Document:
    """Make the id of a record in a file a web address too."""
    if document.id == url or document.id.startswith(f"{url}#"):
        return document
    return replace(document, id=f"{url}#{document.id.removeprefix(f'{url}:')}")


def _each_once(pages: Mapping[str, Batch]) -> dict[str, Batch]:
    """Drop the pages that are copies, or that name another as the canonical one."""
    texts = {url: outage.text_of(batch.documents) for url, batch in pages.items()}
    once = dict(pages)
    for url, batch in pages.items():
        canonical = Links.unpacked(Version.of(batch).links).canonical
        # Some sites name their home page as every page's canonical one, so the two must be alike.
        if canonical != url and canonical in once and texts[url] and texts[canonical]:
            title = pages[canonical].documents[0].title
            is_alike = outage.shared_words(texts[url], texts[canonical]) >= _LEAST_CANONICAL_WORDS
            if title == batch.documents[0].title or (is_alike and title in texts[url]):
                del once[url]
    shortest: dict[str, str] = {}
    for url in sorted(once, key=lambda url: (len(url), url)):
        if texts[url] and shortest.setdefault(texts[url], url) != url:
            del once[url]
    return once
