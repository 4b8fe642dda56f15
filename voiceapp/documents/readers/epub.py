"""Read an EPUB book: its chapters in reading order, as one document."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from lxml import etree

from voiceapp.documents import limits
from voiceapp.documents.charset import decode
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import outline, tidy
from voiceapp.documents.readers.html.page import shown_blocks
from voiceapp.documents.readers.html.styles import apply_styles
from voiceapp.documents.readers.html.tree import Element, parse
from voiceapp.documents.readers.office import open_archive
from voiceapp.documents.readers.safe_xml import parse_xml
from voiceapp.errors import InputError

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"
# XHTML may close any tag in itself, where HTML would take "<title/>" to be still open.
_SELF_CLOSED = re.compile(r"<(?!(?:br|hr|img|col|input|link|meta)\b)(\w+)(\s[^<>]*)?/>")


def read_epub(file: File) -> Iterator[Document]:
    if not zipfile.is_zipfile(io.BytesIO(file.content)):
        raise InputError("it is damaged or not an EPUB book; export it again")
    with open_archive(file.content) as archive:
        parts = _Parts(archive, file.name)
        path = "".join(parse_xml(parts.text(_CONTAINER)).xpath("(//rootfile/@full-path)[1]"))
        package = parse_xml(parts.text(path))
        chapters = _chapters(package, path)
        if _ENCRYPTION in archive.namelist():  # It also lists fonts, which do no harm.
            locked = parse_xml(parts.text(_ENCRYPTION)).xpath("//CipherReference/@URI")
            if not set(chapters).isdisjoint(map(unquote, locked)):
                raise InputError("it is copy-protected; ask its publisher for a copy without DRM")
        limits.check_size(sum(map(parts.size, chapters)), limits.EPUB_TEXT_BYTES, "has text of")
        # One tree, since a note is often in another file than its reference.
        book = etree.Element("html")
        for chapter in chapters:
            book.extend(_bodies(chapter, parts))
    found = outline(shown_blocks(book)[0], package.findtext("metadata//title") or "")
    date = parse_date(package.findtext("metadata//date") or "")
    subject = tidy(package.findtext("metadata//subject") or "")
    if not found.sections:
        raise InputError("it has no text, perhaps only pictures of pages; export it again with its text")
    yield file.document(found._replace(date=date, category=(subject,) if subject else ()))


class _Parts:
    """The files inside a book. Each is read once, and all within one limit."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._texts: dict[str, str] = {}
        self._bytes_read = 0

    def has(self, path: str) -> bool:
        return path in self._archive.NameToInfo

    def size(self, path: str) -> int:
        if not self.has(path):
            raise InputError(f"it lacks its part {path[:80]!r}; export it again as EPUB")
        return self._archive.getinfo(path).file_size

    def text(self, path: str) -> str:
        if path not in self._texts:
            self._bytes_read += self.size(path)
            limits.check_size(self._bytes_read, limits.EPUB_TEXT_BYTES, "has text of")
            self._texts[path] = decode(self._archive.read(path), self._name)
        return self._texts[path]


def _chapters(package: Element, path: str) -> list[str]:
    """The paths of the pages in the spine, without the table of contents."""
    items = {item.get("id"): item for item in package.iterfind("manifest/item")}
    spine = [items[name] for name in package.xpath("spine/itemref/@idref") if name in items]
    limits.check_count(len(spine), limits.EPUB_CHAPTERS, "chapters")
    contents = {
        _resolve(path, link)
        for link in package.xpath("guide/reference[@type='toc']/@href[not(contains(., '#'))]")
    }
    pages = (
        _resolve(path, item.get("href", ""))
        for item in spine
        if "html" in item.get("media-type", "html") and "nav" not in item.get("properties", "").split()
    )
    return [page for page in dict.fromkeys(pages) if page not in contents]


def _bodies(path: str, parts: _Parts) -> list[Element]:
    """A chapter's body, styled, with ids and links that hold for the whole book."""
    page = parse(_SELF_CLOSED.sub(r"<\1\2></\1>", parts.text(path)))
    sheets = [_resolve(path, link) for link in page.xpath("//link[@rel='stylesheet']/@href")]
    apply_styles(page, [parts.text(sheet) for sheet in dict.fromkeys(sheets) if parts.has(sheet)])
    prefix = path.encode().hex()
    for element in page.xpath("//*[@id or @name or @href or @aria-controls or @aria-labelledby]"):
        for name in {"id", "name", "aria-controls", "aria-labelledby"}.intersection(element.attrib):
            element.set(name, f"{prefix}-{element.get(name)}")
        target, _, place = element.get("href", "").partition("#")
        if place and ":" not in target:
            element.set("href", f"#{_resolve(path, target).encode().hex() if target else prefix}-{place}")
    bodies: list[Element] = page.findall("body")
    for body in bodies:
        body.tag = "div"
    return bodies


def _resolve(base: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(base), unquote(link)))
