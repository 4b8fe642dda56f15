"""Reads JSON Lines: one document a line, as `{id, title, text}` with an optional `category`."""

import json
import logging
import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any

from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.outline import Block, outline, tidy
from voiceapp.documents.plain import plain_blocks
from voiceapp.errors import InputError
from voiceapp.text.sentences import split_sentences

logger = logging.getLogger(__name__)

_FIELDS = {"id", "title", "text", "category", "date"}
_HTML = re.compile(r"</(?:p|div|li|a|b|i|em|strong|span|td|h[1-6])>|<(?:p|br ?/?)>", re.I)
_MARKDOWN = re.compile(r"\*\*\w[^*\n]*\*\*|\w\]\([^\s)]+\)|^```|^\|? ?:?-{3,}:? ?\|", re.M)
_ENTITY = re.compile(r"&#?\w+;")
_TITLE_WORDS = 8
_MOST_WARNINGS = 10


def read_jsonl(text: str, path: Path, file_id: str, category: tuple[str, ...]) -> Iterator[Document]:
    """`file_id` and `category` are the file's own, and serve the lines that give none."""
    bad_lines = 0
    # Not splitlines(): a JSON string may hold U+2028. Joined files keep their byte-order marks.
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.lstrip("\ufeff").strip():
            try:
                yield _document(_record(line), f"{file_id}:{number}", category)
            except InputError as error:
                bad_lines += 1
                if bad_lines <= _MOST_WARNINGS:
                    logger.warning("Skipped %s, line %d: %s.", path, number, error)
    if bad_lines > _MOST_WARNINGS:
        logger.warning("Skipped %d more bad lines of %s.", bad_lines - _MOST_WARNINGS, path)


def _record(line: str) -> dict[str, Any]:
    cure = 'write each document on one line, as {"id": ..., "title": ..., "text": ...}'
    try:
        record = json.loads(line.removesuffix(","), strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({getattr(error, 'msg', 'too large')}); {cure}") from None
    if not isinstance(record, dict):
        raise InputError(f"it is not a JSON object; {cure}")
    record = {key.strip().lower(): value for key, value in record.items()}
    if "text" not in record and (others := sorted(record.keys() - _FIELDS)):
        raise InputError(f'it has no "text" field; rename the one that holds the text ({", ".join(others)})')
    return record


def _document(record: dict[str, Any], default_id: str, default_category: tuple[str, ...]) -> Document:
    text = record.get("text")
    paragraphs = text if isinstance(text, list) else [text]
    blocks = _blocks("\n\n".join(_string(paragraph, "text") for paragraph in paragraphs))
    title, sections, *_ = outline(blocks, _title(_string(record.get("title"), "title")))
    if not title and not sections:
        raise InputError('it has no words; fill in its "text"')
    if not title:
        opening = sections[0].heading or split_sentences(sections[0].paragraphs[0])[0]
        title = " ".join(opening.split()[:_TITLE_WORDS]).rstrip(".,;:")
    given = record.get("category")
    names = given if isinstance(given, list) else _string(given, "category").split("/")
    category = tuple(filter(None, (tidy(_string(name, "category")) for name in names)))
    document_id = _string(record.get("id"), "id").encode(errors="replace").decode().strip()
    date = parse_date(_string(record.get("date"), "date"))
    return Document(document_id or default_id, title, sections, category or default_category, date)


def _string(value: Any, field: str) -> str:
    if isinstance(value, list | dict | bool):
        raise InputError(f'its "{field}" is not text; give a string')
    if isinstance(value, float) and value.is_integer():  # Data frames export 7 as 7.0.
        value = int(value)
    return "" if value is None or value != value else str(value)  # They export a gap as NaN.


def _blocks(text: str) -> list[Block]:
    """Exports from a help desk or a wiki keep their markup."""
    if _MARKDOWN.search(text):
        from voiceapp.documents.markdown import markdown_blocks

        return markdown_blocks(text)
    if _HTML.search(text):
        from voiceapp.documents.html import html_blocks

        return html_blocks(re.sub(r"\n\s*\n", "<p>", text))
    return plain_blocks(_unescape(text))


def _title(text: str) -> str:
    if _HTML.search(text) or _MARKDOWN.search(text):
        return " ".join(block if isinstance(block, str) else block.text for block in _blocks(text))
    return _unescape(text)


def _unescape(text: str) -> str:
    # Only with the semicolon: unescape() alone would also turn "cut&copy" into a copyright sign.
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)
