"""Rule probabilities that depend on where the rule is used (BBN, section 3.1).

A rule is a network, so a production is the choice of a transition at one of its nodes. Its
context is the chain of references through which the rule was entered.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from weakref import WeakValueDictionary

from voiceapp.grammar.chart import Column, Derivation, Subgrammar
from voiceapp.grammar.network import Arc, Jump, Network
from voiceapp.grammar.parser import parts
from voiceapp.grammar.rules import Reference, Tag
from voiceapp.grammar.written import Word
from voiceapp.lm.backoff import Backoff, History

_DEPTH = 2  # References that a context remembers. The limit also keeps recursive rules finite.

_Production = Arc | Jump


@dataclass(frozen=True)
class _CallSite(Reference):
    """A reference, with its place in the calling rule."""

    node: int = 0
    jump: Jump | None = None


class Productions:
    """Production probabilities learnt from examples, backing off to the weights written in the grammar."""

    def __init__(self) -> None:
        self.choices: dict[tuple[Network, int], Backoff[_Production]] = {}
        self._entered: WeakValueDictionary[tuple[Network, History], _InContext] = WeakValueDictionary()

    def observe(self, rule: Subgrammar, words: Iterable[Word]) -> None:
        """Count the choices in the likeliest parse of `words`."""
        trace = _Trace()
        column: Column | None = Column.first(trace.of(rule))
        for word in words:
            column = column and word.after(column)
        stack: list[tuple[Derivation, History]] = []
        if column and column.derivation:
            stack.append((column.derivation, ()))
        while stack:
            derivation, context = stack.pop()
            for part in parts(derivation.trail):
                mark = (
                    part.rule
                    if isinstance(part, Derivation)
                    else part.text
                    if isinstance(part, Tag)
                    else part
                )
                network, node, choice = trace.steps[int(mark)]
                self.choices.setdefault((network, node), Backoff()).observe(context, choice)
                if isinstance(part, Derivation) and part.start < part.end:
                    stack.append((part, _deeper(context, network, node, choice)))

    def weighted(self, rule: Subgrammar, context: History = ()) -> Subgrammar:
        """`rule` with learnt weights. Those it refers to are still expanded only on entry."""
        network = self._entered.setdefault((rule.network, context), _InContext(self, rule.network, context))
        return Subgrammar(rule.name, network, partial(self._enter, rule, context))

    def _enter(self, caller: Subgrammar, context: History, call: Reference) -> Subgrammar | None:
        inner = _called(caller, call)
        assert isinstance(call, _CallSite) and call.jump
        return inner and self.weighted(inner, _deeper(context, caller.network, call.node, call.jump))


def _deeper(context: History, network: Network, node: int, choice: _Production) -> History:
    return (*context, (network, node, choice))[-_DEPTH:]


def _called(caller: Subgrammar, call: Reference) -> Subgrammar | None:
    assert isinstance(call, _CallSite) and call.jump and isinstance(call.jump.via, Reference)
    return caller.resolve(call.jump.via)


class _InContext:
    """The network of a rule, weighted for one context."""

    def __init__(self, productions: Productions, written: Network, context: History) -> None:
        self._choices, self._written, self._context = productions.choices, written, context
        self.words, self.has_arcs = written.words, written.has_arcs
        self._jumps: dict[int, list[Jump]] = {}

    def arcs(self, node: int, word: str) -> Iterator[Arc]:
        return (arc._replace(weight=self._weight(node, arc)) for arc in self._written.arcs(node, word))

    def jumps(self, node: int) -> Iterable[Jump]:
        if node not in self._jumps:
            self._jumps[node] = [
                Jump(
                    jump.target,
                    self._weight(node, jump),
                    _CallSite(None, node=node, jump=jump) if isinstance(jump.via, Reference) else None,
                )
                for jump in self._written.jumps(node)
            ]
        return self._jumps[node]

    def lookahead(self, node: int, prefix: str) -> float:
        best = self._written.lookahead(node, prefix)
        if math.isinf(best) or not (choices := self._choices.get((self._written, node))):
            return best
        seen = (each for each in choices.counts[()] if isinstance(each, Arc) and each.word.startswith(prefix))
        unseen = self._weight(node, Jump(-1, best))
        return max([unseen, *(self._weight(node, arc) for arc in seen)])

    def _weight(self, node: int, choice: _Production) -> float:
        choices = self._choices.get((self._written, node))
        if not choices:
            return choice.weight
        return math.log(choices.probability(self._context, choice, math.exp(choice.weight)))


class _Trace:
    """Wraps rules so that a parse records the number of each production, in place of words and tags."""

    def __init__(self) -> None:
        self.steps: list[tuple[Network, int, _Production]] = []
        self._marks: dict[tuple[Network, int, _Production], str] = {}
        self._networks: dict[Network, _Traced] = {}

    def mark(self, network: Network, node: int, choice: _Production) -> str:
        step = (network, node, choice)
        if step not in self._marks:
            self._marks[step] = str(len(self.steps))
            self.steps.append(step)
        return self._marks[step]

    def of(self, rule: Subgrammar, name: str = "") -> Subgrammar:
        network = self._networks.setdefault(rule.network, _Traced(self, rule.network))
        return Subgrammar(name, network, partial(self._enter, rule))

    def _enter(self, caller: Subgrammar, call: Reference) -> Subgrammar | None:
        inner = _called(caller, call)
        return inner and self.of(inner, call.rule or "")


class _Traced:
    """A network whose transitions are labelled for a `_Trace`."""

    def __init__(self, trace: _Trace, written: Network) -> None:
        self._written = written
        self._mark = partial(trace.mark, written)
        self.words, self.lookahead, self.has_arcs = written.words, written.lookahead, written.has_arcs

    def arcs(self, node: int, word: str) -> Iterator[Arc]:
        return (arc._replace(text=self._mark(node, arc)) for arc in self._written.arcs(node, word))

    def jumps(self, node: int) -> Iterator[Jump]:
        for jump in self._written.jumps(node):
            mark = self._mark(node, jump)
            yield jump._replace(
                via=_CallSite(mark, node=node, jump=jump) if isinstance(jump.via, Reference) else Tag(mark)
            )
