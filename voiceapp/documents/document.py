"""What every format is read into: plain text, ready to index and to say."""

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
