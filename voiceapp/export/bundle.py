"""Gather every rule that a grammar can reach, in any file or subgrammar, into one set of rules."""

import math
from collections.abc import Iterator
from functools import partial

from voiceapp.grammar.chart import Subgrammar
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.checks import sequence
from voiceapp.grammar.formats.transforms import Names, rewritten
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.network import END, START, RuleNetwork
from voiceapp.grammar.rules import Alternatives, Expansion, Reference, Rule, RuleSet, Special, Token
from voiceapp.lm.bigram import Bigram

BIGRAM_RULE = "key_term"  # What a bigram subgrammar is called in a bundle.
MAX_RULES = 100_000  # A server can make up references without end.
MIN_PROBABILITY = 1e-6  # So that no recogniser rounds one down to zero (Telstra [0082]).


def bundle(grammar: RuleGrammar, language: str | None = "en-US", pairs_only: bool = False) -> RuleSet:
    """Gather all that a grammar can reach into one rule set.

    Rules keep their names, with a number added where two meet. For `pairs_only`, see `bigram_rules`.
    """
    root, names = grammar.root(), Names()
    root_name = names.new(root.name or "main")
    reached, named = [(root_name, root)], {(root.name, root.network): root_name}

    def inline(holder: Subgrammar, part: Expansion) -> Expansion:
        if not isinstance(part, Reference):
            return part
        if (inner := holder.resolve(part)) is None:
            return Special.VOID
        if (key := (inner.name, inner.network)) not in named:
            if len(named) >= MAX_RULES:
                raise GrammarError(f"The grammar reaches over {MAX_RULES:,} rules; export a part of it")
            named[key] = names.new(
                BIGRAM_RULE if isinstance(inner.network, Bigram) else inner.name or "choice"
            )
            reached.append((named[key], inner))
        return Reference(named[key])

    rules: dict[str, Rule] = {}
    keypad = False
    for name, subgrammar in reached:  # It grows as references are followed.
        match subgrammar.network:
            case RuleNetwork() as network:
                expansion = rewritten(network.expansion, partial(inline, subgrammar))
                rules[name] = Rule(expansion, network.public or name == root_name)
                keypad = keypad or network.mode == "dtmf"
            case Bigram() as bigram:
                rules |= bigram_rules(bigram, name, names, pairs_only)
            case _:
                raise GrammarError(f"The subgrammar {subgrammar.name} has no rules to write; leave it out")
    return RuleSet(rules, root_name, "dtmf" if keypad else "voice", None if keypad else language)


def bigram_rules(bigram: Bigram, name: str, names: Names, pairs_only: bool = False) -> dict[str, Rule]:
    """Write a bigram as rules: `name`, and one for what follows each word (Telstra [0079]-[0082]).

    With `pairs_only`, a phrase stops after its second word. That suits recognisers that copy a rule for
    each reference to it, and would otherwise spell out every path through the bigram.
    """
    rules: dict[str, Rule] = {}
    nodes, named = [START], {START: name}
    for node in nodes:
        options: dict[Expansion, float] = {}
        for word, target, probability in _leaving(bigram, node):
            items: list[Expansion] = [Token(word)]
            if target != END and (node == START or not pairs_only):
                if target not in named:
                    named[target] = names.new(f"after_{word}")
                    nodes.append(target)
                items.append(Reference(named[target]))
            options[sequence(items)] = options.get(sequence(items), 0.0) + probability
        weights = tuple(max(float(f"{each:.6g}"), MIN_PROBABILITY) for each in options.values())
        rules[named[node]] = Rule(Alternatives(tuple(options), weights) if options else Special.VOID)
    return rules


def _leaving(bigram: Bigram, node: int) -> Iterator[tuple[str, int, float]]:
    for word in bigram.words(node, ""):
        yield from ((word, arc.target, math.exp(arc.weight)) for arc in bigram.arcs(node, word))
