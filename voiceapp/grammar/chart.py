"""Walk rules that refer to rules, with Earley's algorithm over their networks.

A rule is asked for only when a walk reaches a reference to it. All references that reach it at
the same word share one `_Entry`, so recursion of any kind, and ambiguity, stay polynomial.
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
    """An expanded rule, with the means to follow its references. None stands for $VOID."""

    name: str
    network: Network
    resolve: Callable[[Reference], "Subgrammar | None"]
    builtin: bool = False


class Trail(NamedTuple):
    """What a rule has matched so far, as a list linked from the newest part back."""

    part: "str | Tag | Derivation"
    before: "Trail | None"


class Derivation(NamedTuple):
    """A rule's match. Its ends count words, and one that falls inside a word, as in "12oz", is a half."""

    rule: str
    trail: Trail | None
    start: float
    end: float
    builtin: bool


@dataclass(eq=False, slots=True)
class _Entry:
    """A rule entered at one place in the sentence."""

    subgrammar: Subgrammar
    weight: float  # Of the best way in.
    start: float = 0
    callers: list["_Item"] = field(default_factory=list)  # Where each goes on once the rule ends.


class _Item(NamedTuple):
    weight: float  # Of the best path here from the start of the sentence.
    entry: _Entry
    node: int
    trail: Trail | None

    def derivation(self, end: float) -> Derivation:
        subgrammar = self.entry.subgrammar
        return Derivation(subgrammar.name, self.trail, self.entry.start, end, subgrammar.builtin)

    def resumed(self, done: "_Item", position: float) -> "_Item":
        """This caller, after the rule that it waited for has ended in `done`."""
        trail = Trail(done.derivation(position), self.trail)
        return _Item(self.weight + done.weight - done.entry.weight, self.entry, self.node, trail)


class _Knot:
    """Left-recursive entries are their own callers, so counting references never frees them.

    Every column that may still need them holds their knot, and the last to go unties it.
    """

    def __init__(self, entries: set[_Entry]) -> None:
        self._entries = entries

    def __del__(self) -> None:
        for entry in self._entries:
            entry.callers.clear()


class _Walk(NamedTuple):
    """What a column hands on to those that follow it."""

    top: _Entry
    lenient: bool
    steps: int = 0
    knots: tuple[_Knot, ...] = ()


class Column:
    """Every place in the grammar that the words so far can lead to: a `State` of a strict grammar."""

    def __init__(self, seeds: list[_Item], walk: _Walk, position: float = 0) -> None:
        self._position = position
        self._seeds = seeds
        self._walk = walk
        self._weight = max(item.weight for item in seeds)

    @classmethod
    def first(cls, root: Subgrammar, lenient: bool = False) -> "Column":
        """A `lenient` walk that takes too many steps comes to a dead end, instead of raising."""
        top = _Entry(root, 0.0)
        return cls([_Item(0.0, top, START, None)], _Walk(top, lenient))

    def advance(self, word: str, spelling: tuple[str, ...] = ()) -> Successor | None:
        """`spelling` is one more way to read the word."""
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
        """Of the rules that the root refers to, those that end here."""
        top = self._walk.top
        ended = (entry for entry, node in self._items if node == END)
        return {
            entry.subgrammar.name for entry in ended if any(caller.entry is top for caller in entry.callers)
        }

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
            for weight, entry, node, trail in self._items.values()
            for arc in entry.subgrammar.network.arcs(node, words[0])
        ]
        if seeds and words[1:]:
            return Column(seeds, self._walk, int(self._position) + 0.5)._scan(words[1:])
        return seeds

    @lazy
    def _items(self) -> dict[tuple[_Entry, int], _Item]:
        closure, walk = _Closure(self._position), self._walk
        steps = walk.steps + closure.settle(self._seeds, MAX_STEPS - walk.steps)
        tangled = _tangled(set(closure.entered.values()))
        self._walk = walk._replace(
            steps=steps, knots=(*walk.knots, _Knot(tangled)) if tangled else walk.knots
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
    """All that some items lead to without a word. It is found best first, so each place is settled once."""

    def __init__(self, position: float) -> None:
        self._position = position
        self.items: dict[tuple[_Entry, int], _Item] = {}
        self.entered: dict[tuple[str, Network], _Entry] = {}
        self._agenda: list[tuple[float, int, _Item, Reference | None]] = []
        self._steps = 0

    def settle(self, seeds: Iterable[_Item], most_steps: int) -> int:
        """Returns the steps taken, and stops once they are over `most_steps`."""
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
            self.entered[key] = _Entry(subgrammar, caller.weight, self._position)
            self._push(_Item(caller.weight, self.entered[key], START, None))
        self.entered[key].callers.append(caller)
        if done := self.items.get((self.entered[key], END)):  # It has already matched no words at all.
            self._push(caller.resumed(done, self._position))


def _tangled(entries: set[_Entry]) -> set[_Entry]:
    """Those that a cycle of callers holds: what is left after peeling off each that no other holds."""
    holds = Counter(caller.entry for entry in entries for caller in entry.callers)
    loose = [entry for entry in entries if entry not in holds]
    for entry in loose:
        for caller in entry.callers:
            holds[caller.entry] -= 1
            if not holds[caller.entry] and caller.entry in entries:
                loose.append(caller.entry)
    return entries.difference(loose)
