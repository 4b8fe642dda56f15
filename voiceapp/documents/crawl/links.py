"""Find where a page leads, and what it asks of crawlers."""

import base64
import json
import re
import zlib
from collections.abc import Sequence
from typing import NamedTuple

from lxml import etree

from voiceapp.documents.crawl.addresses import FILE_SUFFIXES, normal, suffix_of
from voiceapp.documents.download import Download
from voiceapp.documents.readers.html.tree import PAGE_END
from voiceapp.fetcher import AGENT

_NAMES_FILE = re.compile(r"\b(?:pdf|docx?|xlsx?|pptx?|msword|officedocument)\b", re.I)
_REFRESH = re.compile(r"""\s*(\d{1,9})[\d.]*\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)""", re.I)
_MOST_REDIRECT_S = 10


class Links(NamedTuple):
    pages: Sequence[str] = ()
    files: Sequence[str] = ()  # Those that look like PDF or Office files.
    canonical: str = ""
    noindex: bool = False
    redirects: bool = False  # The page only sends the browser on.

    def packed(self) -> str:
        """Compressed, since the index keeps them for every page, and a menu may have hundreds."""
        return base64.b64encode(zlib.compress(json.dumps(self).encode())).decode()

    @classmethod
    def unpacked(cls, text: str) -> "Links":
        return cls(*json.loads(zlib.decompress(base64.b64decode(text)))) if text else cls()


def find_links(download: Download) -> Links:
    if download.suffix != ".html":
        return Links()
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True)
    page = etree.fromstring(PAGE_END.sub("", download.file.text()).encode(errors="ignore") + b"\n", parser)
    if page is None:
        return Links()
    base = normal(page.xpath("string(//base/@href)"), download.reply.url) or download.reply.url
    orders = [each for each in download.reply.headers.get_all("X-Robots-Tag", []) if ":" not in each]
    pages, files, canonical, redirects = [], [], "", False
    for element in page.iter("a", "area", "link", "frame", "iframe", "embed", "object", "meta"):
        relations = element.get("rel", "").lower().split()
        url = normal(element.get("href") or element.get("src") or element.get("data") or "", base)
        if element.tag == "meta":
            if element.get("name", "").lower() in ("robots", AGENT):
                orders.append(element.get("content", ""))
            refresh = _REFRESH.match(element.get("content", ""))
            if refresh and element.get("http-equiv", "").lower() == "refresh":
                target = normal(refresh[2], base)
                is_certain = int(refresh[1]) <= _MOST_REDIRECT_S and not element.xpath("ancestor::noscript")
                if is_certain and target != download.url:
                    pages.append(target)
                    redirects = True
        elif element.tag == "link":
            canonical = url if "canonical" in relations else canonical
            pages += [url] if {"canonical", "next"}.intersection(relations) else []
        elif suffix_of(url) in FILE_SUFFIXES:
            files.append(url)
        elif "nofollow" not in relations:
            label = " ".join([element.get("type", ""), element.get("title", ""), *element.itertext()])
            (files if "download" in element.attrib or _NAMES_FILE.search(label) else pages).append(url)
    asked = set(re.split(r"[\s,]+", " ".join(orders).lower()))
    if asked & {"nofollow", "none"}:
        pages, files = [], []
    pages, files = (list(dict.fromkeys(filter(None, each))) for each in (pages, files))
    return Links(pages, files, canonical, bool(asked & {"noindex", "none"}), redirects)
