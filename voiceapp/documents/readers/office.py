"""Open the ZIP archive of an Office or OpenDocument file, within limits on its size."""

import io
import logging
import posixpath
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from lxml import etree

from voiceapp.documents import limits
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.old_office import COMPOUND_FILE
from voiceapp.documents.outline import Piece, outline
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.safe_xml import local_name
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_SAFELY = {"resolve_entities": False, "no_network": True, "remove_comments": True, "remove_pis": True}


def open_archive(content: bytes) -> zipfile.ZipFile:
    if content.startswith(COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("it is encrypted; save a copy without the password")
        raise InputError("it is in an old Office format; open it and save it as .docx, .xlsx or .pptx")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except zipfile.BadZipFile:
        raise InputError("it is damaged or not an Office file; open it and save it again") from None
    members = archive.infolist()
    limits.check_count(len(members), limits.ARCHIVE_MEMBERS, "parts")
    # The declared sizes can be trusted, because zipfile reads no further than they say.
    limits.check_size(sum(member.file_size for member in members), limits.EXPANDED_BYTES, "expands to")
    if any(member.flag_bits & 1 for member in members):
        raise InputError("it is encrypted; save a copy without the password")
    return archive


class Package:
    """The XML parts of one file, with no namespace on any name. A relationship's `r:id` becomes `rid`."""

    def __init__(self, file: File) -> None:
        self.file = file
        self._archive = open_archive(file.content)
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._archive.infolist()}
        self._tags = self._characters = self._cells = 0
        self._warned: set[str] = set()

    def content(self, name: str) -> bytes:
        if (member := self._members.get(name.lower())) is None:
            return b""
        limits.check_size(member.file_size, limits.PART_BYTES, "has a part that expands to")
        return self._archive.read(member)

    def part(self, name: str) -> Element:
        """A whole part, which is an empty element if it is missing."""
        content = self.content(name).lstrip() or b"<missing/>"
        self._tags += content.count(b"<") + content.count(b'="')
        limits.check_count(self._tags, limits.XML_MARKUP, "XML tags and attributes")
        root = etree.fromstring(content, etree.XMLParser(**_SAFELY))
        etree.strip_tags(root, etree.Entity)
        return _without_namespaces(root)

    def stream(self, name: str, *tags: str) -> Iterator[Element]:
        """The elements with these tags, one at a time, for a part that may be too large to hold."""
        if name.lower() not in self._members:
            return
        parser = etree.XMLPullParser(tag=[f"{{*}}{tag}" for tag in tags], **_SAFELY)
        held = 0
        with self._archive.open(self._members[name.lower()]) as source:
            while chunk := source.read(2**16):
                held += chunk.count(b"<") + chunk.count(b'="')
                limits.check_count(held, limits.XML_MARKUP, "XML tags and attributes")
                parser.feed(chunk)
                for _, element in parser.read_events():
                    yield _without_namespaces(element)
                    element.clear()
                    while element.getprevious() is not None:
                        del element.getparent()[0]
                    held = 0
        parser.close()

    def links(self, name: str = "") -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by the reference's id."""
        folder, base = posixpath.split(name)
        return {
            link.get("Id"): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target", ""))))[1:],
            )
            for link in self.part(posixpath.join(folder, "_rels", f"{base}.rels"))
        }

    def linked(self, name: str, kind: str) -> str:
        return next((target for each, target in self.links(name).values() if each == kind), "")

    def count_characters(self, characters: int) -> None:
        """Count text as it is read, since a small file can repeat one long string without end."""
        self._characters += characters
        limits.check_count(self._characters, limits.OFFICE_CHARACTERS, "characters")

    def count_cells(self, cells: int) -> None:
        self._cells += cells
        limits.check_count(self._cells, limits.TABLE_CELLS, "cells")

    def warn(self, doubt: str) -> None:
        if doubt not in self._warned:
            self._warned.add(doubt)
            log.warning("In %s, %s.", self.file.name, doubt)

    def document(self, pieces: list[Piece]) -> Document:
        """Make the file one document, with the date and category in its properties."""
        given = {each.tag: each.text or "" for each in self.part("docProps/core.xml")}
        given |= {each.tag: each.text or "" for each in self.part("meta.xml").iterfind("meta/*")}
        found = outline(pieces)
        if not found.title:  # The property comes second, since it often stays from a template.
            title = given.get("title", "")
            found = outline(pieces, "" if title == "PowerPoint Presentation" else title)
        date = parse_date(given.get("created") or given.get("creation-date", ""))
        category = tuple(filter(None, [given.get("category", "").strip()]))
        return self.file.document(found._replace(date=date, category=category))


def whole(text: str | None, default: int = 0) -> int:
    """An attribute as a whole number."""
    try:
        return int(text or "")
    except ValueError:
        return default


def _without_namespaces(root: Element) -> Element:
    for element in root.iter("*"):
        element.tag = local_name(element.tag)
        for name, value in element.items():
            if name[0] == "{":
                element.set("r" * ("/relationships}" in name) + local_name(name), value)
    return root
