"""What a site tells crawlers: its robots.txt (RFC 9309) and its sitemaps."""

from collections.abc import Callable
from http import HTTPStatus
from urllib.parse import urljoin

from protego import Protego  # The standard library's parser knows neither wildcards nor the longest match.

from voiceapp.documents import limits
from voiceapp.documents.client import Client, UnfetchedError
from voiceapp.documents.crawl.addresses import Scope, normal
from voiceapp.documents.download import Download, place_of
from voiceapp.errors import InputError
from voiceapp.fetcher import AGENT

_MOST_BYTES = 512 * 1024  # RFC 9309, 2.5.


class Robots:
    """Fetches each host's robots.txt once, and slows the client to its Crawl-delay."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._rules: dict[str, Protego] = {}

    def allow(self, url: str) -> bool:
        return bool(self._rules_for(url).can_fetch(url, AGENT))

    def listed_pages(self, scope: Scope, check_redirect: Callable[[str], None]) -> tuple[list[str], bool]:
        """The pages in the site's sitemaps, and whether every sitemap that there is could be read."""
        home = f"{scope.scheme}://{scope.host}"
        named = [normal(each, home) for each in self._rules_for(home).sitemaps]
        sitemaps = list(dict.fromkeys(filter(None, map(scope.own, named))))
        sitemaps = sitemaps or list(
            dict.fromkeys([f"{home}/sitemap.xml", f"{home}{scope.folder}/sitemap.xml"])
        )
        pages: list[str] = []
        is_whole = True
        for count, url in enumerate(sitemaps):  # It grows as sitemaps list others.
            if count == limits.CRAWL_SITEMAPS or self._client.stopped:
                return pages, False
            if not self.allow(url):
                continue
            try:
                sitemap = Download(self._client.get(url, None, check_redirect), url, place_of(url))
                listed = (
                    [scope.own(normal(each, url)) for each in sitemap.listed()] if sitemap.is_sitemap else []
                )
            except InputError as error:
                is_whole &= _is_absent(error)
                continue
            if sitemap.lists_sitemaps:
                sitemaps += [
                    each for each in listed[: limits.CRAWL_SITEMAPS] if each and each not in sitemaps
                ]
            else:
                pages += filter(scope.holds, listed)
        return pages, is_whole

    def _rules_for(self, url: str) -> Protego:
        address = urljoin(url, "/robots.txt")
        if address not in self._rules:
            try:
                content = self._client.get(address).content[:_MOST_BYTES]
            except InputError as error:
                if not _is_absent(error):  # RFC 9309, 2.3.1.4.
                    raise InputError(f"no page may be crawled until {address} answers, and {error}") from None
                content = b""
            self._rules[address] = Protego.parse(content.decode("utf-8-sig", errors="replace"))
            self._client.gap_s = max(self._client.gap_s, self._rules[address].crawl_delay(AGENT) or 0)
        return self._rules[address]


def _is_absent(error: InputError) -> bool:
    status = error.status if isinstance(error, UnfetchedError) else 0
    return 300 <= status < 500 and status != HTTPStatus.TOO_MANY_REQUESTS
