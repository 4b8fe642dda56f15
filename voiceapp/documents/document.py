"""`Document` and its sections: the plain text that every format is read into."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Section:
    heading: str  # "" where there is none.
    paragraphs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Document:
    id: str
    title: str
    sections: tuple[Section, ...]
    category: tuple[str, ...] = ()  # From the broadest to the narrowest.
    date: datetime.date | None = None  # When it was published, if it says.


@dataclass(frozen=True, slots=True)
class Batch:
    """The documents of one file or URL. While its `version` is the same, so are they."""

    version: str
    documents: tuple[Document, ...]
