"""What a fixes file holds. Each value checks itself, and raises an `InputError` that a clerk can act on."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from voiceapp.errors import InputError
from voiceapp.text.words import words

_MOST_WORDINGS = 50
_LONGEST_WORDING = 1000
_LONGEST_ANSWER = 4000
_LONGEST_NAME = 100
_LONGEST_NOTICE = 500
_ID = re.compile(r"[A-Za-z0-9_-]{0,40}")
_TARGET = re.compile(r"[\w +*#().,:;=@/-]{0,200}")
_UNSAYABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Kind(StrEnum):
    """What a fix does. Each is also its key in the file."""

    PASSAGE = "passage"
    ANSWER = "answer"
    NOT_COVERED = "not_covered"
    TRANSFER = "transfer"


@dataclass(frozen=True)
class Passage:
    """A passage as it stood when it was chosen. `fixes.passages` makes one, and finds it again."""

    document: str  # Its id.
    text: str
    heading: str = ""


@dataclass(frozen=True)
class Transfer:
    name: str  # As in "Shall I put you through to the tax office?"
    # A number, an extension, a sip: address or a route of the settings. If it is empty, the operator.
    target: str = ""


@dataclass(frozen=True)
class Fix:
    """A question in one or more wordings, and exactly one of the four things to do about it."""

    wordings: tuple[str, ...]
    passage: Passage | None = None
    answer: str = ""
    not_covered: bool = False
    transfer: Transfer | None = None
    id: str = ""  # A draft has none. Saving gives it one.

    def __post_init__(self) -> None:
        if not 0 < len(self.wordings) <= _MOST_WORDINGS:
            raise InputError(f"A fix needs a question, in 1 to {_MOST_WORDINGS} wordings.")
        wordings = (sayable(each, "A question", _LONGEST_WORDING) for each in self.wordings)
        object.__setattr__(self, "wordings", tuple(dict.fromkeys(wordings)))
        if sum(bool(getattr(self, kind)) for kind in Kind) != 1:
            raise InputError(f"A fix needs exactly one of these: {', '.join(Kind)}.")
        if self.answer:
            object.__setattr__(self, "answer", sayable(self.answer, "An answer", _LONGEST_ANSWER))
        if self.transfer:
            name, target = sayable(self.transfer.name, "Whom to put through to"), self.transfer.target.strip()
            if not _TARGET.fullmatch(target):
                raise InputError("A transfer's target must be a number, an extension or a sip: address.")
            object.__setattr__(self, "transfer", Transfer(name, target))
        if not _ID.fullmatch(self.id):
            raise InputError("A fix's id must be at most 40 letters, digits and hyphens.")

    @property
    def question(self) -> str:
        return self.wordings[0]

    @property
    def kind(self) -> Kind:
        return next(kind for kind in Kind if getattr(self, kind))

    @property
    def revision(self) -> str:
        """Changes whenever the fix does. An editor hands back the one that it was shown."""
        return hashlib.sha256(ascii(self).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Notice:
    """Words that follow the greeting."""

    text: str
    until: datetime | None = None  # Without a zone, it is in the settings' time zone. None: until removed.

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", sayable(self.text, "A notice", _LONGEST_NOTICE))

    def holds_at(self, now: datetime) -> bool:
        """`now` is `datetime.now(config.time_zone)`."""
        if self.until is None:
            return True
        return now.timestamp() < self.until.replace(tzinfo=self.until.tzinfo or now.tzinfo).timestamp()


@dataclass(frozen=True)
class Contents:
    fixes: tuple[Fix, ...] = ()
    notice: Notice | None = None
    respellings: Mapping[str, str] = field(default_factory=dict)  # How to say each word.


def sayable(text: str, what: str, longest: int = _LONGEST_NAME) -> str:
    """`text` on one line, if it has words and is short enough."""
    text = " ".join(_UNSAYABLE.sub(" ", text).split())
    if len(text) > longest:
        raise InputError(f"{what} can have at most {longest} characters. Shorten it.")
    if not words(text):
        raise InputError(f"{what} is empty. Write it in words.")
    return text


def wording_key(text: str) -> str:
    """What two wordings share if they differ only in capitals and punctuation."""
    return " ".join(words(text))
