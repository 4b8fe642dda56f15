"""The acts: what a caller can be doing in one turn."""

from dataclasses import dataclass
from enum import StrEnum

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.parser import Phrase
from voiceapp.lazy import lazy
from voiceapp.text.chunker import noun_phrases
from voiceapp.text.stems import is_topic
from voiceapp.understanding.kinds import Wanted, wanted_by


class Command(StrEnum):
    """Managing the call. Each names a rule of commands.gram, a list of examples.toml, or both."""

    YES = "yes"
    NO = "no"
    NONE = "none"
    MORE = "more"
    NEXT = "next"
    THANKS = "thanks"
    NOTED = "noted"
    REPEAT = "repeat"
    BACK = "back"
    RESTART = "restart"
    BROWSE = "browse"
    OPERATOR = "operator"
    HELP = "help"
    HELLO = "hello"
    GOODBYE = "goodbye"
    CHOICES = "choices"
    BOTH = "both"
    STOP = "stop"
    WAIT = "wait"
    SLOWER = "slower"
    FASTER = "faster"
    LOUDER = "louder"
    QUIETER = "quieter"
    IDENTITY = "identity"
    TOPICS = "topics"
    FRUSTRATION = "frustration"
    LANGUAGE = "language"
    DANGER = "danger"


FINAL_COMMANDS = (Command.GOODBYE, Command.NO, Command.OPERATOR)


@dataclass(frozen=True)
class Doubted:
    """A command that would end or transfer the call, and that the caller may not have meant."""

    command: Command


@dataclass(frozen=True)
class Pick:
    """Choosing from the menu."""

    place: int | None  # Among the menu's names; None if the words fit none of them, or several.
    doubtful: bool = False


@dataclass(frozen=True)
class NoInput:
    """The caller said nothing."""


@dataclass(frozen=True)
class NoMatch:
    """The caller spoke, but no words could be made out."""


@dataclass(frozen=True)
class Restriction:
    """Which documents may be given at all."""

    days: range | None = None  # Date ordinals.
    folder: int | None = None
    without: str = ""  # What the caller does not want.


@dataclass(frozen=True)
class Route:
    name: str
    target: str


@dataclass(frozen=True)
class Question:
    """Asking about something, with the restrictions and referents resolved."""

    contents: tuple[Hypothesis, ...]  # What each hypothesis asks about, without the phrase that carried it.
    restriction: Restriction = Restriction()
    # Topics joined by a connector. With "and", a passage on all of them is better than one on each.
    topics: tuple[str, ...] = ()
    wants_all_topics: bool = False
    subject: int | None = None  # The document under discussion.
    is_elliptical: bool = False  # Whether it asks the last question again, of something else.
    leans: bool = False  # Whether the question names no subject of its own.
    own_words: str = ""  # Of a later question: what was said, before the call so far filled it in.
    last_read: str = ""  # From the document under discussion.
    wants_person: bool = False
    route: Route | None = None  # Where a router would send this caller.
    doubtful: bool = False  # The recogniser may have forced other words into its grammar.
    may_be_danger: bool = False  # It is too like a report of an emergency to go without a warning.
    phrases: tuple[Phrase, ...] = ()  # The operator's rules that matched.

    @classmethod
    def about(cls, text: str, restriction: Restriction = Restriction()) -> "Question":
        return cls((Hypothesis(text, 1.0),), restriction)

    @property
    def text(self) -> str:
        return self.contents[0].text

    @lazy
    def wanted(self) -> Wanted:
        return wanted_by(self.text)

    @lazy
    def noun_phrases(self) -> list[str]:
        return noun_phrases(self.text)

    @property
    def wants_help(self) -> bool:
        return self.wanted is Wanted.HELP

    @property
    def is_topic(self) -> bool:
        return is_topic(self.text)


@dataclass(frozen=True)
class Questions:
    """Two questions in one breath."""

    first: Question
    second: Question


@dataclass(frozen=True)
class Homophones:
    """Sentences of the operator's grammars that sound the same, and mean different things."""

    meanings: dict[str, Question]  # By the sentence.


class DetailKind(StrEnum):
    PHONE = "phone"
    EMAIL = "email"
    WEB = "web"
    STREET = "street"
    AMOUNT = "amount"
    STEP = "step"
    WORD = "word"


@dataclass(frozen=True)
class Detail:
    """Asking for one thing from what was just read, in order to write it down."""

    kind: DetailKind
    question: Question  # What to search for, if that page does not have it.
    which: str = ""  # The step's number, or the word.
    spelt: bool = False
    again: bool = False  # Whether the caller believes that it has been said.


Act = Question | Questions | Homophones | Detail | Pick | Command | Doubted | NoInput | NoMatch
