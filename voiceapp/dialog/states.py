"""The dialog's states, events and actions."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from voiceapp.search.findings import Findings, Hit

Status = Literal["prompt", "answer", "clarify", "no_match", "no_speech", "goodbye"]


@dataclass(frozen=True)
class Search:
    """Look this up, and report back with `Findings`."""

    text: str


@dataclass(frozen=True)
class Choice:
    name: str
    target: Hit | Search


@dataclass(frozen=True)
class Reply:
    status: Status
    say: str
    choices: tuple[Choice, ...] = ()
    source: Hit | None = None


Action = Reply | Search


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
    HELP = "help"
    HELLO = "hello"
    GOODBYE = "goodbye"


@dataclass(frozen=True)
class Pick:
    number: int  # From one, as the caller counts.


@dataclass(frozen=True)
class NoInput:
    """The caller said nothing."""


@dataclass(frozen=True)
class NoMatch:
    """The caller spoke, but no words could be made out."""


Event = Command | Pick | Findings | NoInput | NoMatch


@dataclass(frozen=True)
class Asking:
    """Waiting for a question."""


@dataclass(frozen=True)
class Choosing:
    """Waiting for a pick among `offered`; where that is one choice, for a yes or a no."""

    offered: tuple[Choice, ...]
    held_back: tuple[Choice, ...] = ()


@dataclass(frozen=True)
class Answered:
    source: Hit
    unread: tuple[str, ...]
    others: tuple[Choice, ...]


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

    @property
    def ended(self) -> bool:
        return isinstance(self.stage, Ended)
