"""Turn a record with named fields, from JSON, XML, a table or a feed, into a document."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from html import unescape
from typing import Any, TypeVar

from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Piece, outline, text_of, tidy
from voiceapp.documents.readers.plain import plain_blocks
from voiceapp.errors import InputError
from voiceapp.text.sentences import split_sentences

log = logging.getLogger(__name__)

T = TypeVar("T")

# The names that each field goes by, the likeliest first.
FIELDS = {
    "id": ("id", "faq id", "question id"),
    "title": ("question", "questions", "title", "q", "faq", "headline", "subject"),
    "text": ("text", "answer", "answers", "a", "response", "reply", "body", "content"),
    "category": ("category", "categories", "topic", "section"),
    "date": ("date", "published", "updated", "last updated"),
}
_HTML = re.compile(r"</(?:p|div|li|a|b|i|em|strong|span|td|h[1-6])>|<(?:p|br ?/?)>", re.I)
_MARKDOWN = re.compile(r"\*\*\w[^*\n]*\*\*|\w\]\([^\s)]+\)|^```|^\|? ?:?-{3,}:? ?\|", re.M)
_ENTITY = re.compile(r"&#?\w+;")
_TITLE_WORDS = 8
_MOST_WARNINGS = 10


def field_name(label: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", label.lower()))


def known_fields(record: Mapping[str, Any]) -> dict[str, Any]:
    """The values that `record` has for `FIELDS`, under their first names."""
    plain = {field_name(label): value for label, value in record.items()}
    known = {key: plain[name] for key, names in FIELDS.items() for name in reversed(names) if name in plain}
    return known | {"title": plain["title"]} if {"title", "text"} <= plain.keys() else known


def is_withdrawn(record: Mapping[str, Any]) -> bool:
    """Whether an export marks a record as one that its readers are not shown."""
    given = {field_name(re.sub("^is(?=[A-Z_])", "", key)): value for key, value in record.items()}
    flags = {key: str(value).strip().lower() for key, value in given.items() if isinstance(value, str | int)}
    return (
        any(flags.get(name) in ("true", "yes", "1") for name in ("hidden", "draft", "deleted", "archived"))
        or any(flags.get(name) in ("false", "no", "0") for name in ("published", "visible"))
        or flags.get("status") in ("draft", "hidden", "deleted", "trash", "unpublished", "archived")
    )


def read_each(
    entries: Iterable[tuple[int, T]], read: Callable[[int, T], Document], name: str, unit: str
) -> Iterator[Document]:
    """Read numbered entries, such as lines. A bad one is named and skipped."""
    bad = 0
    for number, entry in entries:
        try:
            yield read(number, entry)
        except InputError as error:
            bad += 1
            if bad <= _MOST_WARNINGS:
                log.warning("Skipped %s, %s %d: %s.", name, unit, number, error)
    if bad > _MOST_WARNINGS:
        log.warning("Skipped %d more bad %ss of %s.", bad - _MOST_WARNINGS, unit, name)


def read_records(records: Iterable[Any], file: File) -> Iterator[Document]:
    """Make a document of each record in a file. One that has no id is named by its number."""
    return read_each(
        enumerate(records, 1),
        lambda number, record: record_document(record, f"{file.id}:{number}", file.category),
        file.name,
        "record",
    )


def record_document(given_record: Any, default_id: str, default_category: tuple[str, ...]) -> Document:
    if not isinstance(given_record, dict):
        raise InputError('it is not a JSON object; write it as {"id": ..., "title": ..., "text": ...}')
    if is_withdrawn(given_record):
        raise InputError("it is marked as a draft, hidden or deleted; publish it if callers should hear it")
    record = known_fields(given_record)
    if "text" not in record and (
        others := sorted(key for key in given_record if not known_fields({key: ""}))
    ):
        raise InputError(f'it has no "text" field; rename the one that holds the text ({", ".join(others)})')
    text = record.get("text")
    paragraphs = text if isinstance(text, list) else [text]
    blocks = marked_up_blocks("\n\n".join(_string(paragraph, "text") for paragraph in paragraphs))
    title, sections, *_ = outline(blocks, one_line(_string(record.get("title"), "title")))
    if not title and not sections:
        raise InputError('it has no words; fill in its "text"')
    if not title:
        opening = sections[0].heading or split_sentences(sections[0].blocks[0].text)[0]
        title = " ".join(opening.split()[:_TITLE_WORDS]).rstrip(".,;:")
    given = record.get("category")
    names = given if isinstance(given, list) else given.split("/") if isinstance(given, str) else [given]
    # An odd category is no reason to lose the document.
    names = [name.get("name") if isinstance(name, dict) else name for name in names]
    names = [name for name in names if not isinstance(name, list | dict | bool)]
    category = tuple(filter(None, (tidy(_string(name, "category")) for name in names)))
    document_id = _string(record.get("id"), "id").encode(errors="replace").decode().strip()
    date = parse_date(str(record.get("date", "")))
    return Document(document_id or default_id, title, sections, category or default_category, date)


def _string(value: Any, field: str) -> str:
    if isinstance(value, list | dict | bool):
        raise InputError(f'its "{field}" is not text; give a string')
    if isinstance(value, float) and value.is_integer():  # Data frames export 7 as 7.0.
        value = int(value)
    return "" if value is None or value != value else str(value)  # They export a gap as NaN.


def marked_up_blocks(text: str) -> list[Piece]:
    """Parse a field as Markdown, HTML or plain text. Exports from a help desk or a wiki keep their markup."""
    if _MARKDOWN.search(text):
        from voiceapp.documents.readers.markdown import markdown_blocks

        return markdown_blocks(text)
    if _HTML.search(text):
        from voiceapp.documents.readers.html import html_blocks

        return html_blocks(re.sub(r"\n\s*\n", "<p>", text))
    return plain_blocks(_unescape(text))


def one_line(text: str) -> str:
    """The text of a short field, without its markup."""
    if _HTML.search(text) or _MARKDOWN.search(text):
        return " ".join(map(text_of, marked_up_blocks(text)))
    return _unescape(text)


def _unescape(text: str) -> str:
    # Only with the semicolon: unescape() alone would also turn "cut&copy" into a copyright sign.
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)
