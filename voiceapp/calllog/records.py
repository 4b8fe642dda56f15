"""The records that are written to the call log."""

from dataclasses import dataclass
from enum import StrEnum


class QuestionOutcome(StrEnum):
    """What became of a question. Turns that ask none, such as "repeat", have no outcome."""

    ANSWERED = "answered"  # At once, or after a choice.
    TRANSFERRED = "transferred"  # As the caller wished.
    OFFERED = "offered"  # The caller neither took a choice nor turned them down.
    DECLINED = "declined"
    NO_MATCH = "no_match"


@dataclass(frozen=True)
class CallStarted:
    call: str
    channel: str
    at: float


@dataclass(frozen=True)
class Exchanged:
    call: str
    number: int
    at: float
    status: str
    heard: str
    spoken: bool
    reply: str
    outcome: QuestionOutcome | None = None
    doc: str | None = None
    title: str | None = None
    kind: str | None = None  # Of the reply.
    feedback_id: str | None = None


@dataclass(frozen=True)
class Settled:
    """A later turn has shown what became of the question in turn `number`."""

    call: str
    number: int
    outcome: QuestionOutcome
    doc: str | None = None
    title: str | None = None


@dataclass(frozen=True)
class Rated:
    """The caller has said whether a reply helped."""

    feedback_id: str
    helped: bool


@dataclass(frozen=True)
class CallEnded:
    call: str
    at: float
    reason: str


Record = CallStarted | Exchanged | Settled | Rated | CallEnded
