"""Read XML of any vocabulary: a feed, a list of records, or one document."""

import re
from collections.abc import Iterator
from html import escape

from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import outline, table_row
from voiceapp.documents.readers.html import Element, html_blocks, read_html
from voiceapp.documents.readers.records import field_name, known_fields, read_each, record_document
from voiceapp.documents.readers.safe_xml import parse_xml
from voiceapp.errors import InputError

_ROOT = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([\w.-]+)", re.S)
_HEADINGS = {"title", "heading", "head", "question", "h1", "h2", "h3", "h4"}
_PROSE = {"p", "para", "simpara", "paragraph", "li", "listitem", "text", "body", "content", "answer"}
_LEFT_OUT = {"programlisting", "screen", "indexterm", "footnote", "script", "style", "date", "pubdate"}
_TABLE_TAGS = {"table": "table", "tgroup": "table", "thead": "thead", "row": "tr", "tr": "tr", "th": "th"}


def root_name(text: str) -> str:
    return next((found[1].lower() for found in _ROOT.finditer(text[:10_000]) if found[1]), "")


def read_xml(file: File) -> Iterator[Document]:
    text = file.text()
    kind = root_name(text)
    if kind in ("rss", "feed", "rdf"):
        from voiceapp.documents.readers.feeds import read_feed

        return read_feed(text, file)
    if kind in ("urlset", "sitemapindex"):
        raise InputError("it is a sitemap; give its URL to read the pages that it lists")
    if kind == "html":
        return iter([file.document(read_html(text))])
    root = parse_xml(text)
    if records := _records(root):
        return read_each(
            enumerate(records, 1),
            lambda number, record: record_document(record, f"{file.id}:{number}", file.category),
            file.name,
            "record",
        )
    dates = root.xpath("@date | date/text() | pubdate/text() | *[contains(name(), 'info')]/date/text()")
    found = outline(html_blocks(_html(root, 0)))
    return iter([file.document(found._replace(date=parse_date(dates[0]) if dates else None))])


def _records(element: Element) -> list[dict[str, str]]:
    fields = known_fields({child.tag: child for child in element})
    if {"title", "text"} <= fields.keys() and sum(child.tag == fields["text"].tag for child in element) == 1:
        record = {key: "".join(child.itertext()) for key, child in fields.items()}
        if len(fields["text"]):
            record["text"] = f"<p>{_html(fields['text'], 1)}"
        return [known_fields(element.attrib) | record]
    if element.tag.lower() in _PROSE or any(child.tag.lower() in _PROSE for child in element):
        return []
    return [record for child in element for record in _records(child)]


def _html(element: Element, depth: int) -> str:
    """Convert an element of an unknown vocabulary to HTML.

    Structure is told from shape: markup amid text is inline, and a group of plain values is a row.
    """
    tag = element.tag.lower()
    if tag in _LEFT_OUT:
        return ""
    if tag in _HEADINGS and not element.xpath("para | p | title"):
        level = min(max(depth, 1), 6)
        return f"<h{level}>{escape(''.join(element.itertext()))}</h{level}>"
    if _is_row(element):
        pairs = [*element.items(), *((child.tag, child.text or "") for child in element)]
        pairs = [(field_name(name).capitalize(), value.strip()) for name, value in pairs if "}" not in name]
        return f"<p>{escape(table_row(*zip(*pairs, strict=True)).text)}</p>" if pairs else ""
    is_mixed = tag in ("p", "para") or bool(element.xpath("text()[normalize-space()]"))
    deeper = depth + (not tag.endswith("info"))  # DocBook keeps a part's title in its <info>.
    parts = [escape(element.text or "")]
    for child in element:
        is_inline = (
            is_mixed
            and child.tag not in _PROSE | _LEFT_OUT | {"br"}
            and not child.xpath(".//para | .//p | li")
        )
        parts += [
            escape("".join(child.itertext())) if is_inline else _html(child, deeper),
            escape(child.tail or ""),
        ]
    wrapper = "td" if tag in ("td", "entry") else _TABLE_TAGS.get(tag, "div")
    return "".join(parts) if tag == "tbody" else f"<{wrapper}>{''.join(parts)}</{wrapper}>"


def _is_row(element: Element) -> bool:
    tags = [child.tag.lower() for child in element]
    if element.xpath("text()[normalize-space()] | */*") or len(tags) != len(set(tags)):
        return False
    is_prose = not (_PROSE | _HEADINGS).isdisjoint([element.tag.lower(), *tags])
    return not is_prose and len(tags) + len(element.attrib) > 1
