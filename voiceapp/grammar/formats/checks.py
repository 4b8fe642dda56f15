"""The checks and constructors that the grammar readers share."""

import math
import re
from collections.abc import Container, Iterable
from typing import NamedTuple, Protocol

from voiceapp.grammar.rules import Alternatives, Expansion, Reference, Repeat, Rule, Sequence, Special

MAX_DEPTH = 100  # Rules are expanded by recursion.
KEY_NAMES = {"star": "*", "pound": "#"}

_MEDIA_TYPES = {"gram": "application/srgs", "grxml": "application/srgs+xml"}


class Located(Protocol):
    """Anything with a line and a column, such as a lexeme."""

    @property
    def line(self) -> int | None: ...

    @property
    def column(self) -> int | None: ...


class Position(NamedTuple):
    line: int
    column: int


TOP = Position(1, 1)


class Fault(Exception):
    """A mistake at a line and column. The reader's entry point adds the file's name."""

    def __init__(self, place: Located, message: str) -> None:
        super().__init__(f"{place.line}:{place.column}: {message}")


class Definition(NamedTuple):
    place: Located
    name: str
    rule: Rule


def plain_lines(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))


def sequence(items: list[Expansion]) -> Expansion:
    if len(items) > 1:
        return Sequence(tuple(items))
    return items[0] if items else Special.NULL


def choice(parts: list[tuple[float | None, Expansion]]) -> Expansion:
    weights, items = zip(*parts, strict=True)
    if len(items) == 1:
        return parts[0][1]
    if not any(weights):
        return Alternatives(items)
    return Alternatives(items, tuple(weight or 1.0 for weight in weights))  # SRGS 2.4.1.


def checked_weight(place: Located, weight: float) -> float:
    if weight == 0:
        raise Fault(place, "a weight is zero; make it positive, or remove the alternative")
    if not 0 < weight < math.inf:
        raise Fault(place, "a weight is out of range; give a positive number such as 2.5")
    return weight


def checked_repeat(place: Located, written: str, repeat: Repeat) -> Repeat:
    if repeat.most is not None and repeat.most < repeat.least:
        raise Fault(place, f"the repeat {written} runs backwards; put the smaller count first")
    if repeat.probability is not None and not 0 <= repeat.probability <= 1:
        raise Fault(place, f"the probability of the repeat {written} is out of range; give one from 0 to 1")
    return repeat


def srgs_reference(place: Located, target: str, media_type: str) -> Reference:
    uri, _, rule = target.strip().partition("#")
    if not uri and not rule:
        raise Fault(place, "the reference is empty; name a file, as in file.gram or file.gram#rule")
    implied = _MEDIA_TYPES.get(uri.rpartition(".")[2].lower())
    if implied and media_type in _MEDIA_TYPES.values() and media_type != implied:
        raise Fault(place, f"{uri} is not of type {media_type}; give the type {implied}, or none")
    return Reference(rule or None, uri or None)


def check_srgs_name(place: Located, name: str) -> None:
    if name in Special.__members__:
        raise Fault(place, f"${name} is a special rule; give yours another name")
    if not name.isidentifier():  # SRGS 3.1 bars ".", ":" and "-".
        raise Fault(place, f"${name} is not a rule name; use a letter, then letters, digits or _")


def check_depth(place: Located, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise Fault(place, f"the rule nests over {MAX_DEPTH} levels deep; give the inner part its own rule")


def collect_rules(definitions: Iterable[Definition], notation: str = "${}") -> dict[str, Rule]:
    """Check the definitions, and key them by name. `notation` is how the format writes a rule's name."""
    rules: dict[str, Rule] = {}
    for place, name, rule in definitions:
        if name in rules:
            raise Fault(place, f"the rule {notation.format(name)} is defined twice; rename one, or join them")
        check_depth(place, _depth(rule.expansion))
        rules[name] = rule
    if not rules:
        raise Fault(TOP, "the grammar has no rules; add a public one")
    return rules


def check_defined(place: Located, name: str, rules: Container[str], notation: str = "rule ${}") -> None:
    if name not in rules:
        raise Fault(place, f"the {notation.format(name)} is not defined; define it, or correct the name")


def _depth(expansion: Expansion) -> int:
    depth, level = -1, [expansion]
    while level:
        depth, outer, level = depth + 1, level, []
        for each in outer:
            if isinstance(each, Repeat):
                level.append(each.item)
            elif isinstance(each, Sequence | Alternatives):
                level.extend(each.items)
    return depth
