"""Read the documents at a URL: one file, a feed's items or a sitemap's pages."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field

from voiceapp.documents import limits, outage
from voiceapp.documents.client import Client, is_gone
from voiceapp.documents.document import Batch
from voiceapp.documents.download import Download, Version, place_of
from voiceapp.errors import InputError
from voiceapp.fetcher import host_of

log = logging.getLogger(__name__)


@dataclass
class _Site:
    """The state of reading one source URL, and the pages that its sitemaps list.

    `batches` is keyed by origin: the chain of URLs that led to a page, joined by spaces.
    """

    earlier: Mapping[str, Batch]
    client: Client
    accept_changes: bool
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
            is_kept = False if depth and is_gone(error) else self._keep(origin)
            outage.skip_address(url, error, is_kept)

    def _read(self, url: str, origin: str, host: str, depth: int) -> None:
        def check_redirect(target: str) -> None:
            if host and host_of(target) != host:
                raise InputError(
                    f"it redirects to {target}, off its site; if you trust that, give it as a source"
                )

        old = self.earlier.get(origin)
        reply = self.client.get(url, Version.of(old).conditions, check_redirect)
        download = Download(reply, url, place_of(url))
        if reply.not_modified:
            self.batches[origin] = self.earlier[origin]
        elif download.is_sitemap:
            self._read_sitemap(download, origin, host_of(reply.url), depth)
        else:
            self.batches[origin] = download.version.batch(download.documents(old, self.accept_changes))

    def _read_sitemap(self, sitemap: Download, origin: str, host: str, depth: int) -> None:
        limits.check_count(depth + 1, limits.SITEMAP_DEPTH, "levels of sitemaps")
        listed = sitemap.listed()
        own = [url for url in listed if host_of(url) == host]
        limits.check_count(len(self.seen.union(own)) - 1, limits.SITE_PAGES, "pages")
        if foreign := len(listed) - len(own):
            self.failures += foreign
            log.warning("Skipped %d addresses in %s that are not on %s.", foreign, sitemap.url, host)
        self.batches[origin] = Batch("", ())  # No version: its pages may change while it does not.
        late = 0
        for url in own:
            if url not in self.seen and self.client.stopped:
                late += 1
                self._keep(f"{origin} {url}")
            elif url not in self.seen:
                self.read(url, f"{origin} {url}", host, depth + 1)
        if late:
            self.failures += late
            log.warning("Skipped %d pages of %s, since %s.", late, sitemap.url, self.client.stopped)

    def _keep(self, origin: str) -> bool:
        """Keep what an origin gave earlier, and return whether that holds any document."""
        kept = _under(origin, self.earlier)
        self.batches |= kept
        return any(batch.documents for batch in kept.values())


def read_site(url: str, earlier: Mapping[str, Batch], accept_changes: bool) -> tuple[dict[str, Batch], int]:
    """Read a source URL, and count the failures. A page that fails keeps its documents from `earlier`."""
    old = _under(url, earlier)
    site = _Site(old, Client(limits.SITEMAP_GAP_S, limits.SITE_S), accept_changes)
    site.read(url, url, "", 0)
    if accept_changes:
        return site.batches, site.failures
    return outage.unless_most_are_lost(url, old, outage.without_stand_ins(old, site.batches)), site.failures


def _under(origin: str, batches: Mapping[str, Batch]) -> dict[str, Batch]:
    """The batch of an origin, and those of its pages if it is a sitemap."""
    if origin not in batches:
        return {}
    below = [] if batches[origin].documents else [each for each in batches if each.startswith(f"{origin} ")]
    return {each: batches[each] for each in (origin, *below)}
