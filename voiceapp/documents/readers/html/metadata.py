"""Read what a page says about itself: its date, its category and its schema.org questions."""

import datetime
import json
import re
from collections.abc import Iterator
from typing import Any

from voiceapp.documents.dates import parse_date
from voiceapp.documents.outline import tidy
from voiceapp.documents.readers.html.tree import Element

_DATE_NAMES = (
    "article:published_time",
    "datepublished",
    "date",
    "dc.date",
    "dcterms.date",
    "dcterms.issued",
    "pubdate",
)
_PUBLISHED = re.compile(r'"datePublished"\s*:\s*"([^"]*)')
_LINKED_DATA = "//script[contains(@type, 'ld+json')]/text()"
_WRAPPING = re.compile(r"\A[^\[{]*(?:\[CDATA\[[^\[{]*)?")


def category(page: Element) -> tuple[str, ...]:
    return tuple(filter(None, map(tidy, page.xpath("//meta[@property='article:section']/@content")[:1])))


def date(page: Element) -> datetime.date | None:
    given = {}
    for meta in page.iter("meta"):
        name = meta.get("property") or meta.get("name") or meta.get("itemprop") or ""
        given[name.lower()] = meta.get("content", "")
    linked_data = " ".join(page.xpath(_LINKED_DATA))
    # Any other <time> may as well be that of an event which the page announces.
    times = page.xpath("//time[@pubdate or @itemprop='datePublished' or ancestor::header]/@datetime")
    candidates = [*(given.get(name, "") for name in _DATE_NAMES), *_PUBLISHED.findall(linked_data), *times]
    return next(filter(None, map(parse_date, candidates)), None)


def linked_questions(page: Element, doubts: list[str]) -> Iterator[tuple[str, str]]:
    """Each question in the page's JSON-LD with its accepted answer, both as HTML."""
    for script in page.xpath(_LINKED_DATA):
        if "acceptedAnswer" not in script:
            continue
        try:
            # Templates leave line ends inside strings, and comments or a semicolon around the whole.
            data, _ = json.JSONDecoder(strict=False).raw_decode(_WRAPPING.sub("", script))
            nodes = list(_nodes(data))
        except (ValueError, RecursionError):
            doubts.append("its FAQ data is not valid JSON and was left out; correct it")
            continue
        by_id = {str(node["@id"]): node for node in nodes if "@id" in node and "text" in node}
        for node in nodes:
            question = node.get("name") or node.get("text")
            answers = [
                by_id.get(str(each.get("@id")), each).get("text") if isinstance(each, dict) else each
                for each in _listed(node.get("acceptedAnswer"))
            ]
            if isinstance(question, str) and (texts := [each for each in answers if isinstance(each, str)]):
                yield question, "\n\n".join(texts)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _nodes(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for each in value:
            yield from _nodes(each)
