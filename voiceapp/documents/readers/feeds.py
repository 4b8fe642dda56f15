"""Read an RSS or Atom feed: one document an item."""

import io
from collections.abc import Iterator
from typing import Any

import feedparser

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.records import read_each, record_document
from voiceapp.documents.readers.safe_xml import without_entities
from voiceapp.errors import InputError


def read_feed(text: str, file: File) -> Iterator[Document]:
    # A stream, because feedparser would take a string for a path or a URL to open.
    # Its sanitizer would strip the very attributes and styles that hide text.
    stream = io.BytesIO(without_entities(text).encode())
    feed = feedparser.parse(stream, resolve_relative_uris=False, sanitize_html=False)
    # Sloppy feeds are common and are read. One that was cut off would silently lose items.
    if feed.bozo and not any(end in text[-2000:].lower() for end in ("</rss>", "feed>", "rdf>")):
        raise InputError("the feed is cut off or damaged; check what produces it")
    limits.check_count(len(feed.entries), limits.FEED_ITEMS, "items")
    return read_each(
        ((number, item) for number, item in enumerate(feed.entries, 1) if _is_published(item)),
        lambda number, item: record_document(_record(item), f"{file.id}:{number}", ()),
        file.name,
        "item",
    )


def _is_published(item: Any) -> bool:
    """Whether an item is no draft. Atom marks one as RFC 5023 says, and WordPress by its status."""
    return bool(item.get("app_draft") != "yes" and item.get("wp_status", "publish") == "publish")


def _record(item: Any) -> dict[str, Any]:
    texts = [content.value for content in item.get("content", [])] + [item.get("summary", "")]
    return {
        "id": item.get("id") or item.get("link"),
        "title": item.get("title"),
        "text": max(texts, key=len),
        "category": [tag.get("label") or tag.get("term") for tag in item.get("tags", [])[:1]],
        "date": item.get("published") or item.get("updated"),
    }
