"""Rewrite a grammar so that it refers to one large rule only once.

Sphinx copies a rule for each reference to it, and the carrier phrases refer to the topics dozens of
times. A loop of "lead-in, topic, link, topic, ..., ending" takes every sentence that they take. It
takes more too, since it forgets which lead-in goes with which link or ending.
"""

from dataclasses import replace
from functools import cache, reduce
from typing import NamedTuple

from voiceapp.grammar.formats.checks import sequence
from voiceapp.grammar.formats.transforms import Names, called, parts
from voiceapp.grammar.rules import (
    Alternatives,
    Expansion,
    Reference,
    Repeat,
    Rule,
    RuleSet,
    Sequence,
    Special,
)

NULL, VOID = Special.NULL, Special.VOID


class _Segments(NamedTuple):
    """What an expansion matches without the large rule, and before, between and after its uses."""

    without: Expansion
    before: Expansion = VOID
    between: Expansion = VOID
    after: Expansion = VOID


def looped(rules: RuleSet, large: str) -> RuleSet:
    """Rewrite `rules` to refer to `large` once. They need a root, and no recursion outside `large`."""

    @cache
    def uses(expansion: Expansion) -> bool:
        return any(name == large or uses(rules.rules[name].expansion) for name in called(expansion))

    @cache
    def cut(expansion: Expansion) -> _Segments:
        match expansion if uses(expansion) else None:
            case Reference(str(name)):
                return (
                    _Segments(VOID, NULL, VOID, NULL) if name == large else cut(rules.rules[name].expansion)
                )
            case Sequence(items):
                return reduce(_joined, map(cut, items), _Segments(NULL))
            case Alternatives(items, weights):
                columns = zip(*map(cut, items), strict=True)
                return _Segments(*(_either(*column, weights=weights) for column in columns))
            case Repeat(item, least, most):
                return _repeated(cut(item), least, most)
        return _Segments(expansion)

    root, loop = str(rules.root), Names(rules.rules).new(f"{large}_loop")
    without, before, between, after = cut(rules.rules[root].expansion)
    content = {
        **rules.rules,
        root: Rule(_either(without, _then(before, Reference(loop))), public=True),
        loop: Rule(_then(Reference(large), _either(after, _then(between, Reference(loop))))),
    }
    reached = {root: content[root]}
    for rule in (pending := [content[root]]):
        for part in parts(rule.expansion):
            if isinstance(part, Reference) and part.rule and part.rule not in reached:
                pending.append(reached.setdefault(part.rule, content[part.rule]))
    return replace(rules, rules=reached)


def _joined(first: _Segments, second: _Segments) -> _Segments:
    return _Segments(
        _then(first.without, second.without),
        _either(first.before, _then(first.without, second.before)),
        _either(first.between, _then(first.after, second.before), second.between),
        _either(_then(first.after, second.without), second.after),
    )


def _repeated(item: _Segments, least: int, most: int | None) -> _Segments:
    if most == 1:
        return item if least else item._replace(without=_either(item.without, NULL))
    filler = NULL if item.without is VOID else Repeat(item.without, 0, None)
    return _Segments(
        _then(item.without, filler) if least else filler,
        _then(filler, item.before),
        _either(item.between, _then(item.after, filler, item.before)),
        _then(item.after, filler),
    )


def _then(*items: Expansion) -> Expansion:
    return VOID if VOID in items else sequence([item for item in items if item is not NULL])


def _either(*items: Expansion, weights: tuple[float, ...] | None = None) -> Expansion:
    shares: dict[Expansion, float] = {}
    for item, weight in zip(items, weights or (1.0,) * len(items), strict=True):
        if item is not VOID:
            shares[item] = shares.get(item, 0.0) + weight
    if len(shares) < 2:
        return next(iter(shares), VOID)
    return Alternatives(tuple(shares), weights and tuple(shares.values()))
