"""What a search finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from voiceapp.search.query import Query
from voiceapp.weights import Features


@dataclass(frozen=True)
class Hit:
    """A document, with the passages of it that fit a query best."""

    document: int
    passages: Mapping[int, float]  # Best first, each with its log probability against the best.
    query: Query | None = None  # None where the caller browsed to it.
    probability: float = 1.0  # That this is the document meant, if any is.
    relevance: float = 1.0  # The probability that it is on the caller's topic at all.
    features: Features = field(default_factory=dict)  # What that was judged on.

    @property
    def passage(self) -> int:
        return next(iter(self.passages))

    @property
    def is_subject(self) -> bool:
        """Whether it was under discussion. That page comes first for nearly anything, which says little."""
        return self.query is not None and self.query.question.subject == self.document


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
