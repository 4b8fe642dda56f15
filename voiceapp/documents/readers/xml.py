"""Read XML of any vocabulary: a feed, a list of records, or one document."""

import re
from collections.abc import Iterator
from html import escape

from lxml import etree

from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import outline
from voiceapp.documents.raised import raised
from voiceapp.documents.readers.html import Element, html_blocks, read_html
from voiceapp.documents.readers.records import field_name, is_withdrawn, known_fields, read_records
from voiceapp.documents.readers.safe_xml import parse_xml
from voiceapp.errors import InputError

_ROOT = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([\w.-]+)", re.S)
_HEADINGS = {"title", "heading", "head", "question", "h1", "h2", "h3", "h4"}
_PROSE = {"p", "para", "simpara", "paragraph", "li", "listitem", "text", "body", "content", "answer"}
_LEFT_OUT = {"programlisting", "screen", "indexterm", "script", "style", "date", "pubdate"}
_WRAPPERS = {"table": "table", "tgroup": "table", "thead": "thead", "row": "tr", "tr": "tr", "th": "th"}
_WRAPPERS |= dict.fromkeys(("td", "entry"), "td") | dict.fromkeys(("li", "listitem", "step"), "li")
_WRAPPERS |= dict.fromkeys(("ol", "orderedlist", "procedure", "steps", "substeps"), "ol")
_WRAPPERS |= dict.fromkeys(("ul", "itemizedlist"), "ul") | dict.fromkeys(("note", "aside", "tip"), "aside")
_KEPT = ("rowspan", "colspan", "start")
_FOOTNOTES = ("footnote", "fn")
_BOOLEANS = {"true": "yes", "false": "no"}
# As HTML, DocBook, DITA and TEI mark it.
_WITHDRAWN = """.//del | .//strike | .//line-through | .//para/remark | .//draft-comment
    | .//s[../text()[normalize-space()]] | .//*[@revisionflag='deleted' or @audience='internal']
    | .//*[@role='strikethrough' or @rend='strikethrough']"""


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
    _drop_withdrawn(root)
    _read_raised(root)
    if records := _records(root):
        return read_records(records, file)
    dates = root.xpath("@date | date/text() | pubdate/text() | *[contains(name(), 'info')]/date/text()")
    found = outline(html_blocks(_html(root, 0)))
    return iter([file.document(found._replace(date=parse_date(dates[0]) if dates else None))])


def _records(element: Element) -> list[dict[str, str]]:
    fields = known_fields({child.tag: child for child in element})
    if {"title", "text"} <= fields.keys() and sum(child.tag == fields["text"].tag for child in element) == 1:
        record = {key: "".join(child.itertext()) for key, child in fields.items()}
        if len(fields["text"]):
            record["text"] = f"<p>{_html(fields['text'], 1)}"
        flags = {"hidden": "yes"} if is_withdrawn({child.tag: child.text for child in element}) else {}
        return [known_fields(element.attrib) | record | flags]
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
        return f"<h{level}>{_inline(element)}</h{level}>"
    if _is_row(element):
        if is_withdrawn({child.tag: child.text for child in element}):
            return ""
        pairs = [*element.items(), *((child.tag, child.text or "") for child in element)]
        pairs = [(field_name(name).capitalize(), value.strip()) for name, value in pairs if "}" not in name]
        labels = "".join(f"<th>{escape(name)}</th>" for name, _ in pairs)
        cells = "".join(f"<td>{escape(_BOOLEANS.get(value, value))}</td>" for _, value in pairs)
        return f"<table><tr>{labels}</tr><tr>{cells}</tr></table>"
    is_mixed = tag in ("p", "para") or bool(element.xpath("text()[normalize-space()]"))
    deeper = depth + (not tag.endswith("info"))  # DocBook keeps a part's title in its <info>.
    parts, notes = [escape(element.text or "")], []
    for child in element:
        is_inline = (
            is_mixed
            and child.tag not in _PROSE | _LEFT_OUT | {"br"}
            and not child.xpath(".//para | .//p | li")
        )
        if child.tag in _FOOTNOTES:
            notes.append(f"<aside>{_inline(child)}</aside>")
        else:
            parts.append(_inline(child) if is_inline else _html(child, deeper))
        parts.append(escape(child.tail or ""))
    wrapper = _WRAPPERS.get(tag, "div")
    spans = f' rowspan="{int(more) + 1}"' if (more := element.get("morerows", "")[:3]).isdecimal() else ""
    spans += "".join(f' {name}="{escape(element.get(name))}"' for name in _KEPT if element.get(name))
    return "".join(parts) if tag == "tbody" else f"<{wrapper}{spans}>{''.join(parts + notes)}</{wrapper}>"


def _inline(element: Element) -> str:
    return escape("".join(element.itertext()))


def _read_raised(root: Element) -> None:
    for element in root.xpath(".//sup | .//superscript"):
        before = element.xpath("string(preceding::text()[1])")
        element.text = raised(before, "".join(element.itertext()), element.tail or "")
        del element[:]
    etree.strip_tags(root, "sup", "superscript")


def _drop_withdrawn(root: Element) -> None:
    for element in root.xpath(_WITHDRAWN) + [each for each in root.iter() if is_withdrawn(each.attrib)]:
        if element is not root:
            element.tag = "withdrawn"
    etree.strip_elements(root, "withdrawn", with_tail=False)


def _is_row(element: Element) -> bool:
    tags = [child.tag.lower() for child in element]
    if element.xpath("text()[normalize-space()] | */*") or len(tags) != len(set(tags)):
        return False
    is_prose = not (_PROSE | _HEADINGS).isdisjoint([element.tag.lower(), *tags])
    return not is_prose and len(tags) + len(element.attrib) > 1
