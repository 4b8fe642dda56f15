"""Read RTF, as plain text with its headings marked."""

import re
from collections.abc import Iterator
from itertools import accumulate

from striprtf.striprtf import rtf_to_text

from voiceapp.documents import limits
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Heading, Piece, table_row
from voiceapp.documents.readers.plain import laid_out, plain_blocks
from voiceapp.errors import InputError

_BRACE = re.compile(r"\\.|([{}])", re.S)
_OUTLINE_LEVEL = re.compile(r"\\outlinelevel([0-5]) ?")
_CELL_END = re.compile(r"\\cell\b ?")
_CREATED = re.compile(r"\\creatim\s*\\yr(\d+)\s*\\mo(\d+)\s*\\dy(\d+)")
# Private characters carry the structure through the library, which keeps only text.
_HEADING, _CELL = "\ue000", "\ue001"


def read_rtf(file: File) -> Iterator[Document]:
    source = file.text() if not file.content.isascii() or b"\0" in file.content[:9] else file.content.decode()
    if not source.lstrip().startswith("{\\rtf"):
        raise InputError("it is not RTF; open it and save it again, or correct its extension")
    depths = list(accumulate(1 if brace == "{" else -1 for brace in _BRACE.findall(source) if brace))
    limits.check_nesting(max(depths))
    if min(depths) > 0:
        raise InputError("it is cut off; open it and save it again")
    marked = _OUTLINE_LEVEL.sub(lambda level: " " + _HEADING * (int(level[1]) + 1), source)
    text = rtf_to_text(_CELL_END.sub(f" {_CELL}", marked), errors="replace")  # type: ignore[no-untyped-call]
    # RTF writes a character beyond 16 bits as two halves.
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    created = _CREATED.search(source)
    found = laid_out(list(_chunks(text)))
    yield file.document(found._replace(date=parse_date("-".join(created.groups())) if created else None))


def _chunks(text: str) -> Iterator[list[Piece]]:
    labels: list[str] | None = None
    for line in text.split("\n"):
        level = max(map(len, re.findall(f"{_HEADING}+", line)), default=0)
        line = line.replace(_HEADING, "").strip()
        if _CELL not in line:
            labels = None
            yield [Heading(level, line)] if level and line else plain_blocks(line)
            continue
        cells = [cell.strip() for cell in line.split(_CELL)[:-1]]
        if labels is None and len(cells) > 1 and not re.search(r"[\d:.]", line):
            labels = cells
        else:
            labels = labels or []
            yield [table_row(labels, cells)]
