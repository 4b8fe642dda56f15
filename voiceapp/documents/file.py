"""`File`, the input of every reader: a file's bytes and name, from disk or from the web."""

import logging
import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from voiceapp.documents.charset import decode
from voiceapp.documents.document import Document
from voiceapp.documents.outline import Outline, tidy, visible
from voiceapp.errors import InputError

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class File:
    content: bytes = field(repr=False)
    name: str  # For messages.
    id: str
    place: PurePosixPath  # Within its source. It gives the title and category where the content has none.
    charset: str = ""  # As a server declared it.

    @property
    def category(self) -> tuple[str, ...]:
        return self.place.parent.parts

    @property
    def title(self) -> str:
        name = self.place.stem
        if name.lower() in ("index", "_index", "readme"):  # Such a page is about its folder.
            name = self.place.parent.name or name
        name = re.sub(r"^0\d*[-_. ]+(?=[^\W\d])", "", name)  # A number that only orders the files.
        name = tidy(re.sub(r"[-_]|%20|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)) or self.id
        return name[0].upper() + name[1:]

    def text(self) -> str:
        text = visible(decode(self.content, self.name, self.charset))
        if not text.strip():
            raise InputError("it is empty; add text or remove it")
        return text

    def document(self, outline: Outline) -> Document:
        """Make the whole file one document. Its path supplies a missing title or category."""
        title, sections, date, category, doubts = outline
        for doubt in doubts:
            log.warning("Check %s: %s.", self.name, doubt)
        if not title and not sections:
            raise InputError("it has no text to read out; add some or remove it")
        return Document(self.id, title or self.title, sections, category or self.category, date)
