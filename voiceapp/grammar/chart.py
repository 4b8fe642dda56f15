"""Walk rules that refer to rules, with Earley's algorithm over their networks.

A rule is asked for only when a walk reaches a reference to it. All references that reach it at
the same word share one `_Entry`, so recursion of any kind, and ambiguity, stay polynomial.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

from voiceapp.grammar.network import END, START, Network
from voiceapp.grammar.rules import Reference, Tag
from voiceapp.grammar.walk import IMPOSSIBLE, Step
from voiceapp.text.readings import readings


class Subgrammar(NamedTuple):
    """An expanded rule, with the means to follow its references. None stands for $VOID."""

    name: str
    network: Network
    resolve: Callable[[Reference], "Subgrammar | None"]


class Trail(NamedTuple):
    """What a rule has matched so far, as a list linked from the newest part back."""

    part: "str | Tag | Derivation"
    before: "Trail | None"


class Derivation(NamedTuple):
    rule: str
    trail: Trail | None


@dataclass(eq=False, slots=True)
class _Entry:
    """A rule entered at one place in the sentence."""

    subgrammar: Subgrammar
    weight: float  # Of the best way in.
    callers: list["_Item"] = field(default_factory=list)  # Where each goes on once the rule ends.


class _Item(NamedTuple):
    weight: float  # Of the best path here from the start of the sentence.
    entry: _Entry
    node: int
    trail: Trail | None

    def resumed(self, done: "_Item") -> "_Item":
        """This caller, after the rule that it waited for has ended in `done`."""
        trail = Trail(Derivation(done.entry.subgrammar.name, done.trail), self.trail)
        return _Item(self.weight + done.weight - done.entry.weight, self.entry, self.node, trail)


class Column:
    """Every place in the grammar that the words so far can lead to: a `State` of a strict grammar."""

    def __init__(self, seeds: list[_Item], top: _Entry) -> None:
        self._seeds = seeds
        self._top = top
        self._weight = max(item.weight for item in seeds)

    @classmethod
    def first(cls, root: Subgrammar) -> "Column":
        top = _Entry(root, 0.0)
        return cls([_Item(0.0, top, START, None)], top)

    def advance(self, word: str) -> Step | None:
        seeds = [item for reading in readings(word) for item in self._scan(reading)]
        if not seeds:
            return None
        column = Column(seeds, self._top)
        return Step(column._weight - self._weight, column)

    def lookahead(self, prefix: str) -> float:
        best = IMPOSSIBLE
        for beginning in {reading[0] for reading in readings(prefix)}:
            for weight, entry, node, _ in self._items.values():
                best = max(best, weight + entry.subgrammar.network.lookahead(node, beginning))
        return best - self._weight

    def words(self, prefix: str) -> Iterator[str]:
        for entry, node in self._items:
            yield from entry.subgrammar.network.words(node, prefix)

    @property
    def final(self) -> float:
        done = self._items.get((self._top, END))
        return done.weight - self._weight if done else IMPOSSIBLE

    @property
    def derivation(self) -> Derivation | None:
        """The likeliest parse of the words so far, if they make a sentence."""
        done = self._items.get((self._top, END))
        return done and Derivation(self._top.subgrammar.name, done.trail)

    def _scan(self, words: tuple[str, ...]) -> list[_Item]:
        seeds = [
            _Item(weight + arc.weight, entry, arc.target, Trail(arc.text, trail) if arc.text else trail)
            for weight, entry, node, trail in self._items.values()
            for arc in entry.subgrammar.network.arcs(node, words[0])
        ]
        return Column(seeds, self._top)._scan(words[1:]) if seeds and words[1:] else seeds

    @cached_property
    def _items(self) -> dict[tuple[_Entry, int], _Item]:
        """Close the seeds over jumps, best first, so that each place is settled once."""
        items: dict[tuple[_Entry, int], _Item] = {}
        entered: dict[tuple[str, Network], _Entry] = {}
        order = count()  # Ties go to the path that the grammar lists first.
        agenda = [(-item.weight, next(order), item) for item in self._seeds]
        heapify(agenda)
        while agenda:
            item = heappop(agenda)[-1]
            if items.setdefault((item.entry, item.node), item) is item:
                for successor in _successors(item, items, entered):
                    heappush(agenda, (-successor.weight, next(order), successor))
        return items


def _successors(
    item: _Item, items: dict[tuple[_Entry, int], _Item], entered: dict[tuple[str, Network], _Entry]
) -> Iterable[_Item]:
    weight, entry, node, trail = item
    if node == END:
        yield from (caller.resumed(item) for caller in entry.callers)
    for target, cost, via in entry.subgrammar.network.jumps(node):
        if not isinstance(via, Reference):
            yield _Item(weight + cost, entry, target, Trail(via, trail) if via else trail)
        elif subgrammar := entry.subgrammar.resolve(via):
            caller = _Item(weight + cost, entry, target, trail)
            key = (subgrammar.name, subgrammar.network)
            if key not in entered:
                entered[key] = _Entry(subgrammar, caller.weight)
                yield _Item(caller.weight, entered[key], START, None)
            entered[key].callers.append(caller)
            if done := items.get((entered[key], END)):  # It has already matched no words at all.
                yield caller.resumed(done)
