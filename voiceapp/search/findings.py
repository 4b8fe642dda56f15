"""What a search hands to the dialog."""

from collections.abc import Mapping
from dataclasses import dataclass

from voiceapp.grammar.parser import Phrase


@dataclass(frozen=True)
class Hit:
    """A document, by the passage of it that fits a query best."""

    id: str
    title: str
    heading: str
    sentences: tuple[str, ...]  # The passage's, and then some of the rest of the document.
    lead: int = 0  # The sentence that answers.
    excerpt: str = ""
    terms: tuple[str, ...] = ()  # The passage's index terms as it spells them, the most telling first.
    probability: float = 1.0  # That this is the document meant, if any is.
    relevance: float = 0.0  # Log odds, roughly, that it has to do with the query at all.


@dataclass(frozen=True)
class Route:
    name: str
    target: str


@dataclass(frozen=True)
class Findings:
    query: str
    terms: tuple[str, ...] = ()
    hits: tuple[Hit, ...] = ()
    subtopics: tuple[str, ...] = ()  # Index terms that divide a topic too broad to list.
    doubtful: bool = False  # The recogniser may have forced other words into its grammar.
    phrases: tuple[Phrase, ...] = ()
    wants_person: bool = False
    route: Route | None = None  # Where a router would send this caller.


@dataclass(frozen=True)
class Level:
    """What is directly in one folder: the number of each folder and document, by name."""

    folders: Mapping[str, int]
    documents: Mapping[str, int]
