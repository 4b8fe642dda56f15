"""The acts: what a caller can be doing in one turn."""

from dataclasses import dataclass
from enum import StrEnum

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.parser import Phrase
from voiceapp.lazy import lazy
from voiceapp.text.stems import is_topic
from voiceapp.understanding.kinds import Wanted, wanted_by


class Command(StrEnum):
    """Managing the call. Each is a rule of grammars/commands.gram."""

    YES = "yes"
    NO = "no"
    NONE = "none"
    MORE = "more"
    NEXT = "next"
    THANKS = "thanks"
    REPEAT = "repeat"
    BACK = "back"
    RESTART = "restart"
    BROWSE = "browse"
    OPERATOR = "operator"
    HELP = "help"
    HELLO = "hello"
    GOODBYE = "goodbye"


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
    leans: bool = False  # Whether the question names no subject of its own.
    wants_person: bool = False
    route: Route | None = None  # Where a router would send this caller.
    doubtful: bool = False  # The recogniser may have forced other words into its grammar.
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

    @property
    def wants_help(self) -> bool:
        return self.wanted is Wanted.HELP

    @property
    def is_topic(self) -> bool:
        return is_topic(self.text)


Act = Question | Pick | Command | NoInput | NoMatch
