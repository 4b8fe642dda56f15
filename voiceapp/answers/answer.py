"""What the dialog is given to say."""

from dataclasses import dataclass

from voiceapp.understanding.acts import Question


@dataclass(frozen=True)
class Answer:
    """The words that one document has for the caller."""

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
class Answers:
    """What the documents have on one question, best first."""

    question: Question
    terms: tuple[str, ...] = ()  # The search terms.
    ranked: tuple[Answer, ...] = ()
    subtopics: tuple[str, ...] = ()  # Index terms that divide a topic too broad to list.
