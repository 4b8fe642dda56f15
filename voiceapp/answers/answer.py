"""What the dialog is given to say."""

from dataclasses import dataclass
from enum import Enum, auto

from voiceapp.search.findings import Hit
from voiceapp.understanding.acts import Question

NO_DOCUMENT = -1  # In the hit behind an answer that the operator wrote.


@dataclass(frozen=True)
class Source:
    """A document that was found, with all that it takes to name it and to show it."""

    hit: Hit
    id: str
    title: str
    heading: str = ""
    excerpt: str = ""
    terms: tuple[str, ...] = ()  # The passage's index terms as it spells them, the most telling first.

    @property
    def document(self) -> int | None:
        return None if self.hit.document == NO_DOCUMENT else self.hit.document


@dataclass(frozen=True)
class Part:
    """As much as is read out at once."""

    text: str
    quotes: tuple[str, ...] = ()  # The sentences behind it, as the document has them.
    unfinished: bool = False  # Whether the caller needs the next part too.
    items: tuple[int, int] | None = None  # Where it stops inside a list: the items read, and all of them.


@dataclass(frozen=True)
class Answer:
    """The words that answer, and then the rest of their page, for a caller who wants more."""

    source: Source
    parts: tuple[Part, ...]
    is_opening: bool = False  # Whether it is how a page or section starts, rather than one fact.


class Verdict(Enum):
    ANSWERED = auto()
    TOPIC_ONLY = auto()  # One document is on the topic, but seems not to hold the answer.
    UNSURE = auto()  # Of which document is meant.
    NOT_COVERED = auto()


@dataclass(frozen=True)
class Answers:
    """What the documents have on one question."""

    question: Question
    verdict: Verdict
    ranked: tuple[Source, ...] = ()
    likely: tuple[Source, ...] = ()  # Those worth offering, without near-duplicates.
    answer: Answer | None = None  # From the first of them, where the verdict is ANSWERED.
    missing: str = ""  # The caller's words for what a page on the topic does not mention.
    closest: Source | None = None  # Of what is not covered: a document that a caller may mean all the same.
    instead: Question | None = None  # A less likely hypothesis that the documents do answer.
    terms: tuple[str, ...] = ()  # The search terms.
    subtopics: tuple[str, ...] = ()  # Index terms that divide a topic too broad to list.
    fix: str = ""  # The id of the operator's fix that decided this.
