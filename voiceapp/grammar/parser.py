"""Match text against a grammar, and say which rules matched what."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from voiceapp.grammar.chart import Column, Derivation, Trail
from voiceapp.grammar.rules import Tag
from voiceapp.grammar.templates import fill
from voiceapp.grammar.values import RESOLVED, resolve
from voiceapp.grammar.values.errors import ImpossibleValue
from voiceapp.grammar.written import Word, placed_words

_MatchKey = tuple[str, int]


@dataclass(frozen=True)
class Phrase:
    """A rule that matched. `text` is in the grammar's own words, or as written for a built-in rule.

    `value` is what a built-in rule resolves to; or else the rule's last tag, filled in; or else the
    value of the one rule that matched all its words; or else its text.
    """

    rule: str
    text: str
    value: str


def parse(start: Column, text: str, today: date | None = None) -> list[Phrase] | None:
    """Every rule in the likeliest parse, each before those inside it; None if there is no parse."""
    column, words = start, placed_words(text)
    for word in words:
        if (following := word.after(column)) is None:
            return None
        column = following
    try:
        return column.derivation and interpret(column.derivation, text, words, today)
    except ImpossibleValue:
        return None


def interpret(root: Derivation, text: str, words: Sequence[Word], today: date | None) -> list[Phrase] | None:
    """The phrases of a parse of `words`; None if a built-in one has no value. Raises `ImpossibleValue`."""
    # Iterative, because a recursive rule nests as deep as the sentence is long. A match of no words
    # is listed once however many rules share it, or nested empty rules would make billions.
    order: list[_MatchKey] = []
    phrases: dict[_MatchKey, Phrase] = {}
    stack = [(root, False)]
    while stack:
        node, opened = stack.pop()
        if not opened:
            if _key(node) not in phrases:
                order.append(_key(node))
                stack.append((node, True))
                stack.extend((inner, False) for inner in reversed(_inside(node)))
        elif node.builtin:
            if (phrase := _builtin_phrase(node, text, words, today)) is None:
                return None
            phrases[_key(node)] = phrase
        else:
            phrases[_key(node)] = _phrase(node, phrases)
    return [phrases[key] for key in order if phrases[key].rule]


def builtin_inside(node: Derivation) -> str | None:
    """The built-in rule that matched all the words of `node`, if one did."""
    while not node.builtin:
        whole = [inner for inner in _inside(node) if (inner.start, inner.end) == (node.start, node.end)]
        if not whole:
            return None
        node = whole[0]
    return node.rule


def parts(trail: Trail | None) -> list[str | Tag | Derivation]:
    found = []
    while trail:
        found.append(trail.part)
        trail = trail.before
    return found[::-1]


def _key(node: Derivation) -> _MatchKey:
    return node.rule, id(node.trail)


def _inside(node: Derivation) -> list[Derivation]:
    """The matches of the rules directly inside `node`. Those inside a built-in rule are hidden."""
    return [] if node.builtin else [part for part in parts(node.trail) if isinstance(part, Derivation)]


def _phrase(node: Derivation, phrases: dict[_MatchKey, Phrase]) -> Phrase:
    own = [phrases[_key(part)] if isinstance(part, Derivation) else part for part in parts(node.trail)]
    tags = [part.text for part in own if isinstance(part, Tag)]
    spoken = [part for part in own if isinstance(part, str) or (isinstance(part, Phrase) and part.text)]
    text = " ".join(part if isinstance(part, str) else part.text for part in spoken)
    if tags:
        return Phrase(node.rule, text, fill(tags[-1], partial(_values_inside, node, phrases)))
    only = spoken[0] if len(spoken) == 1 else None
    return Phrase(node.rule, text, only.value if isinstance(only, Phrase) else text)


def _values_inside(node: Derivation, phrases: dict[_MatchKey, Phrase], rule: str) -> list[str]:
    values, seen, stack = [], set(), _inside(node)[::-1]
    while stack:
        inner = stack.pop()
        if inner.rule == rule:
            values.append(phrases[_key(inner)].value)
        elif _key(inner) not in seen:
            seen.add(_key(inner))
            stack += reversed(_inside(inner))
    return values


def _builtin_phrase(node: Derivation, text: str, words: Sequence[Word], today: date | None) -> Phrase | None:
    if node.start % 1 or node.end % 1:  # It has only a part of a written word, such as "12oz".
        written = _spoken(node)
    else:
        written = text[words[int(node.start)].start : words[int(node.end) - 1].end]
    if node.rule in RESOLVED:
        value = resolve(node.rule, written, today)
    else:
        value = next((part.text for part in parts(node.trail) if isinstance(part, Tag)), written)
    return None if value is None else Phrase(node.rule, written, value)


def _spoken(node: Derivation) -> str:
    said = (part for part in parts(node.trail) if not isinstance(part, Tag))
    return " ".join(part if isinstance(part, str) else _spoken(part) for part in said)
