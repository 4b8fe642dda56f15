"""The rule model that every grammar, written or generated, shares. Names follow SRGS 1.0."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal


@dataclass(frozen=True, slots=True)
class Token:
    """One word, or several that were quoted together, as the grammar spells it."""

    text: str


@dataclass(frozen=True, slots=True)
class Tag:
    """A literal value for the rule that holds it. It is never run."""

    text: str


@dataclass(frozen=True, slots=True)
class Reference:
    """A rule of this grammar, or of the one at `uri`; without `rule`, that grammar's root."""

    rule: str | None
    uri: str | None = None
    fallbacks: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Sequence:
    items: tuple["Expansion", ...]


@dataclass(frozen=True, slots=True)
class Alternatives:
    """One of `items`. Weights are relative; without them, all are equally likely."""

    items: tuple["Expansion", ...]
    weights: tuple[float, ...] | None = None


@dataclass(frozen=True, slots=True)
class Repeat:
    """`item`, from `least` to `most` times. `probability` is that of each optional repetition."""

    item: "Expansion"
    least: int
    most: int | None
    probability: float | None = None


class Special(Enum):
    NULL = "NULL"  # Matches without a word.
    VOID = "VOID"  # Never matches.
    GARBAGE = "GARBAGE"  # Matches any words, or none.


Expansion = Token | Tag | Reference | Sequence | Alternatives | Repeat | Special


@dataclass(frozen=True, slots=True)
class Rule:
    expansion: Expansion
    public: bool = False


@dataclass(frozen=True)
class RuleSet:
    """The content of one grammar file."""

    rules: Mapping[str, Rule] = field(default_factory=dict)
    root: str | None = None
    mode: Literal["voice", "dtmf"] = "voice"
    language: str | None = "en-US"
    base: str | None = None  # What relative references start from, if not the file's own place.


def references(expansion: Expansion) -> Iterator[Reference]:
    match expansion:
        case Reference():
            yield expansion
        case Sequence(items) | Alternatives(items):
            for item in items:
                yield from references(item)
        case Repeat(item):
            yield from references(item)
