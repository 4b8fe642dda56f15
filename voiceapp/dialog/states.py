"""The dialog's states, events and actions."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from voiceapp.search.findings import Findings, Hit, Level, Route
from voiceapp.understanding.context import Context

MOST_CHOICES = 3  # More than a listener can hold in mind.

Status = Literal["prompt", "answer", "clarify", "no_match", "no_speech", "goodbye", "transfer"]


@dataclass(frozen=True)
class Search:
    """Look this up, and report back with `Findings`."""

    text: str


@dataclass(frozen=True)
class Browse:
    """Report back with this folder's `Level`."""

    folder: int = 0


@dataclass(frozen=True)
class Open:
    """Report back with this document, as a `Hit`."""

    document: int


@dataclass(frozen=True)
class Choice:
    name: str
    target: Hit | Route | Search | Browse | Open


@dataclass(frozen=True)
class Reply:
    status: Status
    say: str
    choices: tuple[Choice, ...] = ()
    source: Hit | None = None
    target: str = ""  # Of a transfer.


Action = Reply | Search | Browse | Open


class Command(StrEnum):
    """Each is a rule of grammars/commands.gram."""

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
    place: int | None  # In `Choosing.choices`; None if the words fit none of them, or several.
    doubtful: bool = False


@dataclass(frozen=True)
class NoInput:
    """The caller said nothing."""


@dataclass(frozen=True)
class NoMatch:
    """The caller spoke, but no words could be made out."""


@dataclass(frozen=True)
class KeyPress:
    digit: str


@dataclass(frozen=True)
class TransferFailed:
    pass


class Farewell(StrEnum):
    """Why a call must end that neither side has ended. Each names a prompt."""

    IDLE = "idle"
    TOO_LONG = "too_long"
    SHUTDOWN = "shutdown"


Event = Command | KeyPress | TransferFailed | Farewell | Pick | Findings | Level | Hit | NoInput | NoMatch


@dataclass(frozen=True)
class Asking:
    """Waiting for a question."""


@dataclass(frozen=True)
class Choosing:
    """Waiting for a pick among `offered`; where that is one choice, for a yes or a no."""

    choices: tuple[Choice, ...]
    first: int = 0  # Those before it have been turned down.
    otherwise: Findings | None = None  # What to go on with once they all have.

    @property
    def offered(self) -> tuple[Choice, ...]:
        return self.choices[self.first : self.first + MOST_CHOICES]

    @property
    def held_back(self) -> tuple[Choice, ...]:
        return self.choices[self.first + MOST_CHOICES :]

    def pick(self, number: int) -> Pick:
        """One of those on offer, counted from one as the caller does."""
        return Pick(self.first + number - 1 if 1 <= number <= len(self.offered) else None)


@dataclass(frozen=True)
class Answered:
    source: Hit
    unread: tuple[str, ...]
    others: tuple[Choice, ...]
    offers_more: bool = False  # Whether a yes or a no is about hearing more.


@dataclass(frozen=True)
class Ended:
    pass


Stage = Asking | Choosing | Answered | Ended


@dataclass(frozen=True)
class State:
    stage: Stage
    reply: Reply  # The one that opened this stage, for "repeat".
    history: tuple[tuple[Stage, Reply], ...] = ()  # For "back".
    silences: int = 0  # These two count failures in a row.
    misses: int = 0
    knows_more: bool = False  # Whether the caller has been told about "more".
    context: Context = field(default_factory=Context)

    @property
    def offered(self) -> tuple[Choice, ...]:
        return self.stage.offered if isinstance(self.stage, Choosing) else ()

    @property
    def ended(self) -> bool:
        return isinstance(self.stage, Ended)
