"""An Earley chart parser over rule networks, which advances one word at a time.

A rule is loaded only when the parse reaches a reference to it. All references that reach it at the same
word share one `_Invocation`, so recursion of any kind, and ambiguity, stay polynomial.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.network import END, START, Network
from voiceapp.grammar.rules import Reference, Tag
from voiceapp.grammar.walk import IMPOSSIBLE, Successor
from voiceapp.lazy import lazy
from voiceapp.text.readings import readings

log = logging.getLogger(__name__)

MAX_STEPS = 1_000_000  # Along one sentence. Polynomial is not quick when a grammar is wildly ambiguous.


class Subgrammar(NamedTuple):
    """An expanded rule, with a function that resolves its references, or gives None for $VOID."""

    name: str
    network: Network
    resolve: Callable[[Reference], "Subgrammar | None"]
    builtin: bool = False


class Trail(NamedTuple):
    """What a rule has matched so far, as a list linked from the newest part back."""

    part: "str | Tag | Derivation"
    before: "Trail | None"


class Derivation(NamedTuple):
    """A rule's match. `start` and `end` count words; a position inside a word, as in "12oz", ends in .5."""

    rule: str
    trail: Trail | None
    start: float
    end: float
    builtin: bool


@dataclass(eq=False, slots=True)
class _Invocation:
    """A rule entered at one place in the sentence."""

    subgrammar: Subgrammar
    weight: float  # Of the best way in.
    start: float = 0
    callers: list["_Item"] = field(default_factory=list)  # Where each goes on once the rule ends.


class _Item(NamedTuple):
    """An Earley item: a node in an invocation's network, and the best path to it."""

    weight: float  # Of the best path here from the start of the sentence.
    entry: _Invocation
    node: int
    trail: Trail | None

    def derivation(self, end: float) -> Derivation:
        subgrammar = self.entry.subgrammar
        return Derivation(subgrammar.name, self.trail, self.entry.start, end, subgrammar.builtin)

    def resumed(self, done: "_Item", position: float) -> "_Item":
        """Earley's completion: advance this caller past the rule that has ended in `done`."""
        trail = Trail(done.derivation(position), self.trail)
        return _Item(self.weight + done.weight - done.entry.weight, self.entry, self.node, trail)


class _CycleGuard:
    """Frees left-recursive invocations, which are their own callers and so defeat reference counting.

    Every column that may still need them holds the guard. When the last one goes, it breaks the cycles.
    """

    def __init__(self, entries: set[_Invocation]) -> None:
        self._entries = entries

    def __del__(self) -> None:
        for entry in self._entries:
            entry.callers.clear()


class _Walk(NamedTuple):
    """The state that all the columns of one sentence share."""

    top: _Invocation
    lenient: bool
    steps: int = 0
    guards: tuple[_CycleGuard, ...] = ()


class Column:
    """A column of the chart: every item that the words so far lead to. It is a strict `GrammarState`."""

    def __init__(self, seeds: list[_Item], walk: _Walk, position: float = 0) -> None:
        self._position = position
        self._seeds = seeds
        self._walk = walk
        self._weight = max(item.weight for item in seeds)

    @classmethod
    def first(cls, root: Subgrammar, lenient: bool = False) -> "Column":
        """The column before any word. If `lenient`, too many steps give a dead end instead of an error."""
        top = _Invocation(root, 0.0)
        return cls([_Item(0.0, top, START, None)], _Walk(top, lenient))

    def advance(self, word: str, spelling: tuple[str, ...] = ()) -> Successor | None:
        """Scan one word, in any of its readings. `spelling` is one more way to read it."""
        ways = (*readings(word), spelling) if spelling else readings(word)
        seeds = [item for reading in ways for item in self._scan(reading)]
        if not seeds:
            return None
        column = Column(seeds, self._walk, self._position + 1)
        return Successor(column._weight - self._weight, column)

    def after(self, words: Iterable[str]) -> "Column | None":
        column = self
        for word in words:
            if (step := column.advance(word)) is None:
                return None
            assert isinstance(step.state, Column)
            column = step.state
        return column

    @property
    def rules(self) -> set[str]:
        """The names of the rules that end here, among those that the root refers to."""
        top = self._walk.top
        ended = (entry for entry, node in self._items if node == END)
        return {
            entry.subgrammar.name for entry in ended if any(caller.entry is top for caller in entry.callers)
        }

    def lookahead(self, prefix: str) -> float:
        best = IMPOSSIBLE
        for beginning in {reading[0] for reading in readings(prefix)}:
            for weight, entry, node, _ in self._scanning:
                best = max(best, weight + entry.subgrammar.network.lookahead(node, beginning))
        return best - self._weight

    def words(self, prefix: str) -> Iterator[str]:
        for _, entry, node, _ in self._scanning:
            yield from entry.subgrammar.network.words(node, prefix)

    @property
    def final(self) -> float:
        done = self._items.get((self._walk.top, END))
        return done.weight - self._weight if done else IMPOSSIBLE

    @property
    def derivation(self) -> Derivation | None:
        """The likeliest parse of the words so far, if they make a sentence."""
        done = self._items.get((self._walk.top, END))
        return done and done.derivation(self._position)

    def _scan(self, words: tuple[str, ...]) -> list[_Item]:
        seeds = [
            _Item(weight + arc.weight, entry, arc.target, Trail(arc.text, trail) if arc.text else trail)
            for weight, entry, node, trail in self._scanning
            for arc in entry.subgrammar.network.arcs(node, words[0])
        ]
        if seeds and words[1:]:
            return Column(seeds, self._walk, int(self._position) + 0.5)._scan(words[1:])
        return seeds

    @lazy
    def _scanning(self) -> list[_Item]:
        """The items that can take a word. Most only lead on to others."""
        return [item for item in self._items.values() if item.entry.subgrammar.network.has_arcs(item.node)]

    @lazy
    def _items(self) -> dict[tuple[_Invocation, int], _Item]:
        closure, walk = _Closure(self._position), self._walk
        steps = walk.steps + closure.settle(self._seeds, MAX_STEPS - walk.steps)
        cyclic = _held_by_cycles(set(closure.entered.values()))
        self._walk = walk._replace(
            steps=steps, guards=(*walk.guards, _CycleGuard(cyclic)) if cyclic else walk.guards
        )
        if steps <= MAX_STEPS:
            return closure.items
        message = (
            f"The grammar takes over {MAX_STEPS:,} steps for one sentence; "
            "give its rules fewer ways to match the same words, or shorten the sentence"
        )
        if not walk.lenient:
            raise GrammarError(message)
        log.warning("%s", message)
        return {}


class _Closure:
    """The epsilon closure of some items. It is found best first, so each item is settled once."""

    def __init__(self, position: float) -> None:
        self._position = position
        self.items: dict[tuple[_Invocation, int], _Item] = {}
        self.entered: dict[tuple[str, Network], _Invocation] = {}
        self._agenda: list[tuple[float, int, _Item, Reference | None]] = []
        self._steps = 0

    def settle(self, seeds: Iterable[_Item], most_steps: int) -> int:
        """Compute the closure, and return the steps taken. It stops once they are over `most_steps`."""
        for seed in seeds:
            self._push(seed)
        while self._agenda and self._steps <= most_steps:
            _, _, item, reference = heappop(self._agenda)
            if reference:
                self._call(item, reference)
            elif self.items.setdefault((item.entry, item.node), item) is item:
                self._leave(item)
        return self._steps

    def _push(self, item: _Item, reference: Reference | None = None) -> None:
        self._steps += 1  # It also breaks ties, in favour of the path that was found first.
        if reference or (item.entry, item.node) not in self.items:
            heappush(self._agenda, (-item.weight, self._steps, item, reference))

    def _leave(self, item: _Item) -> None:
        weight, entry, node, trail = item
        if node == END:
            for caller in entry.callers:
                self._push(caller.resumed(item, self._position))
        for target, cost, via in entry.subgrammar.network.jumps(node):
            if isinstance(via, Reference):  # It waits its turn, so that a rule's first caller is its best.
                self._push(_Item(weight + cost, entry, target, trail), via)
            else:
                self._push(_Item(weight + cost, entry, target, Trail(via, trail) if via else trail))

    def _call(self, caller: _Item, reference: Reference) -> None:
        subgrammar = caller.entry.subgrammar.resolve(reference)
        if subgrammar is None:
            return
        key = (subgrammar.name, subgrammar.network)
        if key not in self.entered:
            self.entered[key] = _Invocation(subgrammar, caller.weight, self._position)
            self._push(_Item(caller.weight, self.entered[key], START, None))
        self.entered[key].callers.append(caller)
        if done := self.items.get((self.entered[key], END)):  # It has already matched no words at all.
            self._push(caller.resumed(done, self._position))


def _held_by_cycles(entries: set[_Invocation]) -> set[_Invocation]:
    """The invocations that a cycle of callers keeps alive, found by peeling off those that none holds."""
    holds = Counter(caller.entry for entry in entries for caller in entry.callers)
    loose = [entry for entry in entries if entry not in holds]
    for entry in loose:
        for caller in entry.callers:
            holds[caller.entry] -= 1
            if not holds[caller.entry] and caller.entry in entries:
                loose.append(caller.entry)
    return entries.difference(loose)
