"""Turn a server's reply into documents, reading only what has changed."""

import hashlib
import json
import mimetypes
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from voiceapp.documents import outage
from voiceapp.documents.document import Batch, Document
from voiceapp.documents.file import File
from voiceapp.documents.formats import SUFFIXES, read_file
from voiceapp.documents.readers.office import open_archive
from voiceapp.documents.readers.safe_xml import parse_xml
from voiceapp.documents.readers.xml import root_name
from voiceapp.fetcher import Response

_TYPES = {
    "text/html": ".html",
    "application/xhtml+xml": ".html",
    "text/markdown": ".md",
    "application/x-ndjson": ".jsonl",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document": ".docx",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": ".xlsx",
    "application/vnd.openxmlformats-officedocument.presentationml.presentation": ".pptx",
    "application/vnd.oasis.opendocument.text": ".odt",
    "application/vnd.oasis.opendocument.spreadsheet": ".ods",
    "application/vnd.oasis.opendocument.presentation": ".odp",
    "application/epub+zip": ".epub",
}
_MAIN_PARTS = {".docx": "word/document.xml", ".xlsx": "xl/workbook.xml", ".pptx": "ppt/presentation.xml"}


class Version(NamedTuple):
    """What a batch remembers of its download. Fields may be added at the end, since old ones lack some."""

    conditions: Mapping[str, str] = {}
    digest: str = ""
    suffix: str = ""
    links: str = ""  # Of a crawled page, packed.

    @classmethod
    def of(cls, batch: Batch | None) -> "Version":
        return cls(*json.loads(batch.version)) if batch and batch.version else cls()

    def batch(self, documents: tuple[Document, ...]) -> Batch:
        return Batch(json.dumps(self), documents)


def was_page(batch: Batch, url: str) -> bool:
    """Whether a batch came from a web page. Of one that does not record its format, the ids tell."""
    suffix = Version.of(batch).suffix
    return suffix == ".html" if suffix else [document.id for document in batch.documents] == [url]


def place_of(url: str) -> PurePosixPath:
    address = urlsplit(url)
    return PurePosixPath(unquote(address.path).strip("/") or address.hostname or "")


def _kind_of_archive(content: bytes) -> str:
    """The media type of a ZIP file, by the parts that it holds."""
    with suppress(Exception), open_archive(content) as archive:  # Its reader will say what is wrong with it.
        names = archive.namelist()
        if "mimetype" in names:
            with archive.open("mimetype") as member:
                return member.read(100).decode().strip()
        return next((kind for kind, suffix in _TYPES.items() if _MAIN_PARTS.get(suffix) in names), "")
    return ""


@dataclass(frozen=True)
class Download:
    reply: Response
    url: str  # The id of its document.
    place: PurePosixPath

    @property
    def file(self) -> File:
        return File(
            self.reply.content, self.url, self.url, self.place, self.reply.headers.get_content_charset("")
        )

    @cached_property
    def _root(self) -> str:
        return root_name(self.reply.content[:10_000].replace(b"\0", b"").decode("latin-1"))

    @property
    def is_sitemap(self) -> bool:
        return self._root in ("urlset", "sitemapindex")

    @property
    def lists_sitemaps(self) -> bool:
        return self._root == "sitemapindex"

    def listed(self) -> list[str]:
        """The addresses in a sitemap."""
        return list(dict.fromkeys(url.strip() for url in parse_xml(self.file.text()).xpath("*/loc/text()")))

    @cached_property
    def suffix(self) -> str:
        """The format. Servers often label a feed as HTML, and any file as plain text or bytes."""
        opening = self.reply.content[:10_000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n")
        if self._root in ("rss", "feed", "rdf") and opening.startswith(b"<"):
            return ".xml"
        if opening.startswith(b"%PDF-"):
            return ".pdf"
        kind = self.reply.headers.get_content_type()
        named = PurePosixPath(self.reply.headers.get_filename("") or self.place).suffix.lower()
        if opening.startswith(b"PK\3\4") and (named not in SUFFIXES or kind == "text/html"):
            kind = _kind_of_archive(self.reply.content) or kind
        declared = (
            _TYPES.get(kind) or (".xml" if kind.endswith("xml") else mimetypes.guess_extension(kind)) or ""
        )
        if declared in SUFFIXES and declared != ".txt":
            return declared
        return named if named in SUFFIXES else ".html" if self._root == "html" else declared

    @cached_property
    def version(self) -> Version:
        return Version(self.reply.conditions, hashlib.sha256(self.reply.content).hexdigest(), self.suffix)

    def documents(self, old: Batch | None, accept_changes: bool) -> tuple[Document, ...]:
        """Read the documents, or raise `InputError` if they should not replace the `old` ones."""
        was, before = Version.of(old), old.documents if old else ()
        if was.digest == self.version.digest:
            return before
        outage.check_reply(self.reply)
        if accept_changes:
            return tuple(read_file(self.file, self.suffix))
        if old and self.suffix == ".html" and not was_page(old, self.url):
            raise outage.OutageError("it now gives a web page, as servers do when they are down")
        if was.suffix not in ("", self.suffix):
            raise outage.OutageError(f"it is no longer in the format {was.suffix}")
        documents = tuple(read_file(self.file, self.suffix))
        outage.check_documents(before, documents)
        return documents
