"""The dialog's states, the events that it takes, and its replies."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from voiceapp.answers.answer import Answer, Answers, Part, Source
from voiceapp.search.findings import Level
from voiceapp.tts.delivery import Delivery
from voiceapp.understanding.acts import Command, Doubted, Homophones, NoInput, NoMatch, Pick, Question, Route
from voiceapp.understanding.context import Context
from voiceapp.understanding.menu import Menu, Phase

MOST_CHOICES = 3  # More than a listener can hold in mind.

Status = Literal["prompt", "answer", "clarify", "no_match", "no_speech", "goodbye", "transfer"]


@dataclass(frozen=True)
class Folder:
    number: int


@dataclass(frozen=True)
class Listed:
    """A document that is offered by its place in the folders."""

    document: int


@dataclass(frozen=True)
class Choice:
    name: str
    target: Source | Route | Command | Question | Folder | Listed
    leads_to: Source | None = None  # The document that a question would be answered from.

    @property
    def source(self) -> Source | None:
        return self.target if isinstance(self.target, Source) else self.leads_to


class ReplyKind(StrEnum):
    """What a reply does, whatever its wording."""

    ANSWER = "answer"
    CHOICES = "choices"
    TOPIC_ONLY = "topic_only"  # A page on the topic is offered, though it seems to lack the answer.
    NOT_COVERED = "not_covered"
    NOT_UNDERSTOOD = "not_understood"
    NO_INPUT = "no_input"
    OUT_OF_CHOICES = "out_of_choices"  # The caller has turned them all down.
    TRANSFER = "transfer"  # As the caller wished.
    EMERGENCY = "emergency"
    PROMPT = "prompt"


_STATUSES: dict[ReplyKind, Status] = {
    ReplyKind.ANSWER: "answer",
    ReplyKind.CHOICES: "clarify",
    ReplyKind.TOPIC_ONLY: "clarify",
    ReplyKind.NOT_COVERED: "no_match",
    ReplyKind.NOT_UNDERSTOOD: "no_match",
    ReplyKind.NO_INPUT: "no_speech",
}


@dataclass(frozen=True)
class Reply:
    """A reply that ends the call keeps the kind of what led to that, such as one miss too many."""

    kind: ReplyKind
    say: str
    choices: tuple[Choice, ...] = ()
    source: Source | None = None
    quotes: tuple[str, ...] = ()  # The source's sentences that it reads.
    target: str = ""  # Of a transfer.
    hangs_up: bool = False
    slowly: bool = False  # So that it can be written down.

    @property
    def status(self) -> Status:
        return (
            "transfer" if self.target else "goodbye" if self.hangs_up else _STATUSES.get(self.kind, "prompt")
        )


@dataclass(frozen=True)
class TransferFailed:
    pass


@dataclass(frozen=True)
class Fault:
    """The service itself failed in a turn."""


class Farewell(StrEnum):
    """Why a call must end that neither side has ended. Each names a prompt."""

    IDLE = "idle"
    TOO_LONG = "too_long"
    SHUTDOWN = "shutdown"


@dataclass(frozen=True)
class InTurn:
    """What was found for two questions, or for several choices, to be said one after the other."""

    found: tuple[Answers | Answer, ...]


@dataclass(frozen=True)
class Dictation:
    """A detail that the caller asked to hear again."""

    text: str  # Empty if they asked for a spelling, and it is unclear of what.


# An act that needs the index arrives as what was found for it.
Found = Answers | Answer | InTurn | Dictation | Level
Event = Command | Doubted | Homophones | Pick | NoInput | NoMatch | Found | TransferFailed | Fault | Farewell


@dataclass(frozen=True)
class Asking:
    """Waiting for a question."""

    is_last_call: bool = False  # Whether the caller seemed to be leaving, and has been asked.


@dataclass(frozen=True)
class Choosing:
    """Waiting for a pick among `offered`; where that is one choice, for a yes or a no."""

    choices: tuple[Choice, ...]
    first: int = 0  # Those before it have been turned down.
    otherwise: Answers | None = None  # What to go on with once they all have.

    @property
    def offered(self) -> tuple[Choice, ...]:
        return self.choices[self.first : self.first + MOST_CHOICES]

    @property
    def held_back(self) -> tuple[Choice, ...]:
        return self.choices[self.first + MOST_CHOICES :]


@dataclass(frozen=True)
class Answered:
    source: Source
    unread: tuple[Part, ...]
    others: tuple[Choice, ...]
    read: tuple[Part, ...] = ()  # The newest first.
    offers_more: bool = False  # Whether a yes or a no is about hearing more.


@dataclass(frozen=True)
class Ended:
    pass


Stage = Asking | Choosing | Answered | Ended


@dataclass(frozen=True)
class State:
    stage: Stage
    reply: Reply  # The one that opened this stage.
    aside: Reply | None = None  # What has been told since, such as a phone number.
    history: tuple[tuple[Stage, Reply], ...] = ()  # For "back".
    silences: int = 0  # These two count failures in a row.
    misses: int = 0
    faults: int = 0  # Of the service itself, in the whole call.
    answers: int = 0
    hints: int = 0  # How often the caller has been told about "more".
    # How many a caller has had who asked the line to wait. None if they did not ask.
    reminders: int | None = None
    delivery: Delivery = field(default_factory=Delivery)
    context: Context = field(default_factory=Context)

    @property
    def offered(self) -> tuple[Choice, ...]:
        return self.stage.offered if isinstance(self.stage, Choosing) else ()

    @property
    def last_told(self) -> Reply:
        """What "repeat" says again. A reprompt or a pleasantry is not worth that."""
        return self.aside or self.reply

    @property
    def ended(self) -> bool:
        return isinstance(self.stage, Ended)

    @property
    def last_answer(self) -> Answered | None:
        stages = (self.stage, *(stage for stage, _ in reversed(self.history)))
        return next((stage for stage in stages if isinstance(stage, Answered)), None)

    @property
    def menu(self) -> Menu:
        if not isinstance(stage := self.stage, Choosing):
            if isinstance(stage, Answered):
                return Menu(Phase.ANSWERED, no_is_safe=stage.offers_more)
            return Menu()
        return Menu(
            Phase.CHOOSING if len(stage.offered) > 1 else Phase.CONFIRMING,
            tuple(choice.name for choice in stage.choices),
            range(stage.first, stage.first + len(stage.offered)),
            is_final=isinstance(stage.offered[0].target, Route | Command),
            no_is_safe=True,
        )
