"""Read JSON and JSON Lines. A record, such as `{id, title, text}`, is a document."""

import json
from collections.abc import Iterator
from typing import Any

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Heading, Piece, list_item, outline, table_row
from voiceapp.documents.readers.records import (
    field_name,
    is_withdrawn,
    known_fields,
    marked_up_blocks,
    one_line,
    read_each,
    read_records,
    record_document,
)
from voiceapp.errors import InputError

_STEPS = ("steps", "instructions", "directions", "procedure")


def read_json(file: File) -> Iterator[Document]:
    """Read JSON or JSON Lines. The content decides, since each gets saved under the other's name."""
    text = file.text()
    is_named_json = file.place.suffix.lower() == ".json"
    try:
        value = json.loads(text, strict=False)
    except RecursionError:
        limits.check_nesting(limits.NESTING + 1)
    except json.JSONDecodeError as error:
        if is_named_json and error.msg != "Extra data":
            raise InputError(f"it is not valid JSON ({error.msg}, line {error.lineno}); correct it") from None
    else:
        if is_named_json or isinstance(value, list) or "\n" in text.strip():
            return _documents(value, file)
    return _read_lines(text, file)


def _read_lines(text: str, file: File) -> Iterator[Document]:
    # Not splitlines(): a JSON string may hold U+2028. Joined files keep their byte-order marks.
    lines = enumerate((line.lstrip("\ufeff").strip() for line in text.split("\n")), 1)
    return read_each(
        ((number, line) for number, line in lines if line),
        lambda number, line: record_document(_parse_line(line), f"{file.id}:{number}", file.category),
        file.name,
        "line",
    )


def _parse_line(line: str) -> Any:
    try:
        return json.loads(line.removesuffix(","), strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not valid JSON ({getattr(error, 'msg', 'too large')}); "
            'write each document on one line, as {"id": ..., "title": ..., "text": ...}'
        ) from None


def _documents(value: Any, file: File) -> Iterator[Document]:
    records = list(_records(value, 0))
    if not records:
        return iter([file.document(outline(list(_labelled(value, "", 0)), file.title))])
    return read_records(records, file)


def _is_record(value: Any) -> bool:
    text = known_fields(value).get("text") if isinstance(value, dict) else None
    return isinstance(text, str) or (isinstance(text, list) and all(isinstance(part, str) for part in text))


def _records(value: Any, depth: int) -> Iterator[Any]:
    """Find the records at any depth, since exports wrap them, as in `{"faqs": [...]}`."""
    limits.check_nesting(depth)
    if _is_record(value):
        yield value
    elif isinstance(value, list) and any(map(_is_record, value)):
        yield from value
    elif isinstance(value, list | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _records(part, depth + 1)


def _labelled(value: Any, label: str, depth: int) -> Iterator[Piece]:
    """Read data that holds no records like a table, each value with its name."""
    if isinstance(value, list):
        if label:
            yield Heading(depth + 1, label)
        for number, item in enumerate(value, 1):
            if label and isinstance(item, str):
                yield list_item(one_line(item), number if label.lower() in _STEPS else 0)
            else:
                yield from _labelled(item, "", depth + 1)
    elif isinstance(value, dict):
        if is_withdrawn(value):
            return
        if label:
            yield Heading(depth + 1, label)
        flat = {key: part for key, part in value.items() if not isinstance(part, list | dict)}
        yield table_row([_label(key) for key in flat], [one_line(_said(part)) for part in flat.values()])
        for key, part in value.items():
            if key not in flat:
                yield from _labelled(part, _label(key), depth + 1)
    else:
        yield from marked_up_blocks(_said(value))


def _label(key: str) -> str:
    return key if " " in key else field_name(key).capitalize()


def _said(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
