"""Rewrite rules into the narrower forms that some formats ask for."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.checks import sequence
from voiceapp.grammar.rules import Alternatives, Expansion, Reference, Repeat, RuleSet, Sequence, Special

MAX_UNROLLED_PARTS = 200_000  # In one repeat.

_MAX_NESTED_COPIES = 20

Warn = Callable[[str], None]


class Names:
    """Gives out rule names that are legal in every format, and never one that is `taken` or was given."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._uses = dict.fromkeys((*Special.__members__, *taken), 1)

    def new(self, wish: str) -> str:
        stem = "".join(letter if f"a{letter}".isidentifier() else "_" for letter in wish)
        name = stem = stem if stem.isidentifier() else f"rule_{stem}"
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem}_{self._uses[stem]}"
        self._uses[name] = 1
        return name


def parts(expansion: Expansion) -> Iterator[Expansion]:
    """The expansion and all that it holds."""
    stack = [expansion]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, Repeat):
            stack.append(part.item)
        elif isinstance(part, Sequence | Alternatives):
            stack.extend(part.items)


def rewritten(expansion: Expansion, change: Callable[[Expansion], Expansion]) -> Expansion:
    """Apply `change` to every part, from the inside out."""
    if isinstance(expansion, Repeat):
        expansion = replace(expansion, item=rewritten(expansion.item, change))
    elif isinstance(expansion, Sequence | Alternatives):
        expansion = replace(expansion, items=tuple([rewritten(item, change) for item in expansion.items]))
    return change(expansion)


def renamed(rules: RuleSet, spell: Callable[[str], str] = str) -> RuleSet:
    """The same grammar under legal names. It must not refer to another."""
    unique = Names()
    names = {name: unique.new(spell(name)) for name in rules.rules}

    def rename(part: Expansion) -> Expansion:
        if not isinstance(part, Reference):
            return part
        if part.uri or part.rule not in names:
            raise GrammarError(f"The grammar refers to {part.uri or part.rule}, outside it; bundle it first")
        return Reference(names[part.rule])

    content = {
        names[name]: replace(rule, expansion=rewritten(rule.expansion, rename))
        for name, rule in rules.rules.items()
    }
    return replace(rules, rules=content, root=rules.root and names[rules.root])


def capitalised(name: str) -> str:
    """Respell a rule's name in ASCII, beginning with a capital letter."""
    plain = re.sub(r"[^A-Za-z0-9]", "_", name)
    return plain[0].upper() + plain[1:] if plain[:1].isalpha() else f"Rule{plain}"


def unrolled(expansion: Expansion, warn: Warn) -> Expansion:
    """Write out counted repeats, leaving only 0-1, 0- and 1-, without probabilities."""
    return rewritten(expansion, lambda part: _unroll(part, warn) if isinstance(part, Repeat) else part)


def _unroll(repeat: Repeat, warn: Warn) -> Expansion:
    item, least, most = repeat.item, repeat.least, repeat.most
    chance = 0.5 if repeat.probability is None else repeat.probability
    if (copies := most or least) > 1 and copies * sum(1 for _ in parts(item)) > MAX_UNROLLED_PARTS:
        raise GrammarError(
            f"This format cannot count, and a repeat would take over {MAX_UNROLLED_PARTS:,} parts to "
            "write out; lower the counts, or export as abnf or grxml"
        )
    if most is None:
        if chance != 0.5:
            warn("an open-ended repeat cannot have a probability, so that is left out")
        return sequence([*[item] * (least - 1), Repeat(item, min(least, 1), None)])
    if most - least > _MAX_NESTED_COPIES:
        warn(f"a repeat with over {_MAX_NESTED_COPIES} optional copies keeps its counts but not its weights")
        return sequence([item] * least + [Repeat(item, 0, 1)] * (most - least))
    rest: list[Expansion] = []
    for _ in range(most - least):
        more = sequence([item, *rest])
        weighted = Alternatives((more, Special.NULL), (chance, round(1 - chance, 12)))
        rest = [Repeat(more, 0, 1) if chance == 0.5 else weighted]
    return sequence([item] * least + rest)


def inner_recursion(rules: RuleSet) -> str | None:
    """A rule that can come back to itself before its end, which no finite network can follow."""
    callees = {name: called(rule.expansion) for name, rule in rules.rules.items()}
    reach: dict[str, set[str]] = {}
    for name, rule in rules.rules.items():
        for callee in _called_before_end(rule.expansion):
            if callee not in reach:
                reach[callee] = level = {callee}
                while level := set().union(*(callees[each] for each in level)) - reach[callee]:
                    reach[callee] |= level
            if name in reach[callee]:
                return name
    return None


def called(expansion: Expansion) -> set[str]:
    """The names of the rules that an expansion refers to."""
    return {part.rule for part in parts(expansion) if isinstance(part, Reference) and part.rule}


def _called_before_end(expansion: Expansion) -> set[str]:
    match expansion:
        case Sequence((*before, last)):
            return called(Sequence(tuple(before))) | _called_before_end(last)
        case Alternatives(items):
            return set().union(*map(_called_before_end, items))
        case Repeat(item, _, most):
            return _called_before_end(item) if most == 1 else called(item)
    return set()
