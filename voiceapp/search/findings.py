"""What a search finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from voiceapp.search.query import Query


@dataclass(frozen=True)
class Hit:
    """A document, by the passage of it that fits a query best."""

    passage: int
    query: Query | None = None  # None where the caller browsed to it.
    probability: float = 1.0  # That this is the document meant, if any is.
    relevance: float = 0.0  # Log odds, roughly, that it has to do with the query at all.
    leads: bool = False  # Whether it is the best for its query.


@dataclass(frozen=True)
class Findings:
    query: Query
    hits: tuple[Hit, ...] = ()
    subtopics: tuple[str, ...] = ()  # Index terms that divide a topic too broad to list.


@dataclass(frozen=True)
class Level:
    """What is directly in one folder: the number of each folder and document, by name."""

    folders: Mapping[str, int]
    documents: Mapping[str, int]
