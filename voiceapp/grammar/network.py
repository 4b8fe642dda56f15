"""Expand one rule into a transition network. References to other rules stay unexpanded."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple, Protocol

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.rules import (
    Alternatives,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Sequence,
    Special,
    Tag,
    Token,
)
from voiceapp.grammar.walk import IMPOSSIBLE
from voiceapp.text.readings import readings
from voiceapp.text.words import grammar_words

START, END = 0, 1
MAX_REPEATED_ARCS = 100_000

_ANY_WORD = ""
_GARBAGE_WEIGHT = -8.0  # For each word, so that a listed word always beats it.
# As measured with tracemalloc. A fork is a node that jumps leave from.
_BYTES_PER_RULE, _BYTES_PER_ARC, _BYTES_PER_JUMP, _BYTES_PER_FORK = 900, 150, 100, 130


class Arc(NamedTuple):
    """A transition on a word. `text` is what it adds to the parse, in the grammar's spelling."""

    source: int
    word: str
    target: int
    weight: float
    text: str


class Jump(NamedTuple):
    """An epsilon transition, which may carry a tag or enter another rule."""

    target: int
    weight: float
    via: Reference | Tag | None = None


class Network(Protocol):
    """A weighted transition network from `START` to `END`. The weights are log probabilities."""

    def arcs(self, node: int, word: str) -> Iterable[Arc]: ...

    def has_arcs(self, node: int) -> bool: ...

    def jumps(self, node: int) -> Iterable[Jump]: ...

    def words(self, node: int, prefix: str) -> Iterable[str]: ...

    def lookahead(self, node: int, prefix: str) -> float:
        """The best weight among the arcs whose word begins with `prefix`."""


class RuleNetwork:
    """The network of a written rule. `name` is what error messages call the rule."""

    def __init__(self, rule: Rule, name: str, mode: str = "voice") -> None:
        self.expansion, self.public, self.mode = rule.expansion, rule.public, mode
        self._name = name
        self._nodes = count(END + 1)
        self._arcs: list[Arc] = []
        self._jumps: dict[int, list[Jump]] = defaultdict(list)
        self._garbage: set[int] = set()
        self._transitions = self._repeated = 0
        self._connect(rule.expansion, START, END, 0.0)
        self._arcs.sort()
        self.size_bytes = (
            _BYTES_PER_RULE
            + _BYTES_PER_ARC * len(self._arcs)
            + _BYTES_PER_JUMP * sum(map(len, self._jumps.values()))
            + _BYTES_PER_FORK * len(self._jumps)
        )

    def arcs(self, node: int, word: str) -> Iterator[Arc]:
        arcs = self._arcs
        place = bisect_left(arcs, (node, word))
        while place < len(arcs) and arcs[place].word == word and arcs[place].source == node:
            yield arcs[place]
            place += 1
        if node in self._garbage:
            yield Arc(node, _ANY_WORD, node, _GARBAGE_WEIGHT, "")

    def has_arcs(self, node: int) -> bool:
        place = bisect_left(self._arcs, (node,))
        return (place < len(self._arcs) and self._arcs[place].source == node) or node in self._garbage

    def jumps(self, node: int) -> Iterable[Jump]:
        return self._jumps.get(node, ())

    def words(self, node: int, prefix: str) -> Iterator[str]:
        return (arc.word for arc in self._leaving(node, prefix))

    def lookahead(self, node: int, prefix: str) -> float:
        otherwise = _GARBAGE_WEIGHT if node in self._garbage else IMPOSSIBLE
        return max((arc.weight for arc in self._leaving(node, prefix)), default=otherwise)

    def _leaving(self, node: int, prefix: str) -> Iterator[Arc]:
        for place in range(bisect_left(self._arcs, (node, prefix)), len(self._arcs)):
            arc = self._arcs[place]
            if arc.source != node or not arc.word.startswith(prefix):
                return
            yield arc

    def _connect(self, expansion: Expansion, source: int, target: int, weight: float) -> None:
        """Add the paths of `expansion`. None of them leads back into `source` or on from `target`."""
        match expansion:
            case Token(text):
                self._spell(text, source, target, weight)
            case Tag() | Reference():
                self._jump(source, Jump(target, weight, expansion))
            case Special.NULL | Sequence(()):
                self._jump(source, Jump(target, weight))
            case Special.VOID:
                self._transitions += 1  # It makes no path, but copies of it count toward the limit.
            case Special.GARBAGE:
                self._garbage.add(loop := next(self._nodes))
                self._jump(source, Jump(loop, weight))
                self._jump(loop, Jump(target, 0.0))
            case Sequence(items):
                for item, (before, after) in zip(items, self._chain(source, target, len(items)), strict=True):
                    self._connect(item, before, after, weight if before == source else 0.0)
            case Alternatives(items, weights):
                shares = weights or (1.0,) * len(items)
                total = sum(shares) or 1.0
                for item, share in zip(items, shares, strict=True):
                    self._connect(item, source, target, weight + _log(share / total))
            case Repeat():
                self._repeat(expansion, source, target, weight)

    def _spell(self, text: str, source: int, target: int, weight: float) -> None:
        parts = grammar_words(text)
        if not parts:  # Punctuation is not spoken.
            self._jump(source, Jump(target, weight))
        for part, (before, after) in zip(parts, self._chain(source, target, len(parts)), strict=False):
            for reading in readings(part):
                for word, (left, right) in zip(
                    reading, self._chain(before, after, len(reading)), strict=True
                ):
                    first = left == source
                    self._arcs.append(Arc(left, word, right, weight if first else 0.0, text if first else ""))
                    self._transitions += 1

    def _repeat(self, repeat: Repeat, source: int, target: int, weight: float) -> None:
        chance = 0.5 if repeat.probability is None else repeat.probability
        again, stop = _log(chance), _log(1 - chance)
        last = node = next(self._nodes)
        self._jump(source, Jump(node, weight))
        for copy in range(max(repeat.least, 1) if repeat.most is None else repeat.most):
            optional = copy >= repeat.least
            if optional:
                self._jump(node, Jump(target, stop))
            transitions, repeated = self._transitions, self._repeated
            last, node = node, next(self._nodes)
            self._connect(repeat.item, last, node, again if optional else 0.0)
            if copy:
                self._repeated = repeated + max(self._transitions - transitions, 1)
            if self._repeated > MAX_REPEATED_ARCS:
                raise GrammarError(
                    f"{self._name} repeats too much: it would grow by over {MAX_REPEATED_ARCS:,} arcs; "
                    "lower the counts, leave the upper one open as in <1->, or repeat a rule reference"
                )
        if repeat.most is not None:
            self._jump(node, Jump(target, 0.0))
        elif repeat.least:  # The last copy is the loop. One more would double at each level of nesting.
            self._jump(node, Jump(target, stop))
            self._jump(node, Jump(last, again))
        else:
            self._jump(node, Jump(last, 0.0))

    def _chain(self, source: int, target: int, links: int) -> Iterator[tuple[int, int]]:
        for _ in range(links - 1):
            yield source, (source := next(self._nodes))
        yield source, target

    def _jump(self, source: int, jump: Jump) -> None:
        self._jumps[source].append(jump)
        self._transitions += 1


def count_items(expansion: Expansion, unrolled: bool = False) -> int:
    """Count an expansion's words, tags, references and groups, with repeats as copies if `unrolled`."""
    match expansion:
        case Sequence(items) | Alternatives(items):
            return 1 + sum(count_items(item, unrolled) for item in items)
        case Repeat(item, least, most):
            return 1 + count_items(item, unrolled) * (max(most or least, 1) if unrolled else 1)
    return 1


def _log(probability: float) -> float:
    """The log of a weight. A weight of zero makes a path unlikely, not illegal (SRGS 2.4.1)."""
    return math.log(max(probability, 1e-9))


def word_choice(phrases: Iterable[str]) -> RuleNetwork:
    """A choice of `phrases`, each with its number as its value."""
    numbered = (
        Sequence((Token(phrase), Tag(str(n)))) for n, phrase in enumerate(phrases) if grammar_words(phrase)
    )
    return RuleNetwork(Rule(Alternatives(tuple(numbered))), "a list of phrases")
