"""A grammar as a phrase list, for recognisers that estimate a bigram from one, as Vosk does.

The list holds every word that the root can reach, and the pairs that they come in. Pairs are left
out where two long lists meet, and between a large network and what surrounds it: such a
recogniser backs off to single words, so those pairs can still be heard.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from voiceapp.grammar.chart import Subgrammar
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.network import END, START, Network
from voiceapp.grammar.rules import Reference
from voiceapp.grammar.walk import Grammar
from voiceapp.lm.bigram import FIRST_WORD, Bigram, transition
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.mixture import Mixture
from voiceapp.lm.open_grammar import OpenGrammar
from voiceapp.lm.scaled import ScaledGrammar
from voiceapp.lm.with_phrases import WithPhrases
from voiceapp.lm.word_pairs import WordGraph

MAX_ARCS = 200_000  # In all the written rules that the root can reach.

_LARGE_ARCS = 2000  # From here on a network is worked out once, apart from its surroundings.


@dataclass(frozen=True)
class _Skeleton:
    """A network's arcs and jumps, without weights. A large network is kept as `phrases` instead."""

    arcs: list[tuple[int, str, int]]
    jumps: list[tuple[int, Reference | None, int]]
    size: int
    phrases: list[str] | None = None


_skeletons: WeakKeyDictionary[Network, _Skeleton] = WeakKeyDictionary()


def phrase_list(grammar: Grammar) -> list[str]:
    """A grammar's distinct phrases, in normal form and a fixed order. Refuses more than `MAX_ARCS` arcs."""
    return list(dict.fromkeys(_phrases(grammar)))


def _phrases(grammar: Grammar) -> list[str]:
    match grammar:
        case Mixture():
            return _phrases(grammar.grammar) + _bigram_phrases(grammar.transitions, grammar.lexicon)
        case OpenGrammar():
            return _phrases(grammar.grammar) + _words(grammar.vocabulary.lexicon)
        case WithPhrases():
            return _phrases(grammar.grammar) + _phrases(grammar.model)
        case ScaledGrammar():
            return (_phrases(grammar.rules) if grammar.rules else []) + list(grammar.examples)
        case RuleGrammar():
            return _rule_phrases(grammar.root())
    raise TypeError(f"A {type(grammar).__name__} has no phrase list")


def _rule_phrases(root: Subgrammar) -> list[str]:
    graph, large, size = WordGraph(), [], 0
    graph.boundary((0, END), (0, START))
    reached, numbers = [root], {(root.name, root.network): 0}
    for number, subgrammar in enumerate(reached):  # It grows as references are followed.
        skeleton = _skeleton(subgrammar.network)
        _check(size := size + skeleton.size)
        if skeleton.phrases is not None:
            large += skeleton.phrases
            graph.boundary((number, START), (number, END))
        for source, word, target in skeleton.arcs:
            graph.arc((number, source), word, (number, target))
        for source, reference, target in skeleton.jumps:
            if reference is None:
                graph.jump((number, source), (number, target))
            elif inner := subgrammar.resolve(reference):
                entered = numbers.setdefault((inner.name, inner.network), len(reached))
                if entered == len(reached):
                    reached.append(inner)
                graph.jump((number, source), (entered, START))
                graph.jump((entered, END), (number, target))
    return graph.phrases() + large


def _skeleton(network: Network) -> _Skeleton:
    if (skeleton := _skeletons.get(network)) is None:
        if isinstance(network, Bigram):
            skeleton = _Skeleton([], [], 0, _bigram_phrases(network.transitions, network.lexicon))
        else:
            skeleton = _read(network)
            skeleton = _apart(skeleton) if len(skeleton.arcs) >= _LARGE_ARCS else skeleton
        _skeletons[network] = skeleton
    return skeleton


def _read(network: Network) -> _Skeleton:
    arcs: list[tuple[int, str, int]] = []
    jumps: list[tuple[int, Reference | None, int]] = []
    nodes, seen, size = [START], {START}, count(1)
    for node in nodes:
        for label, target in _transitions(network, node):
            _check(next(size))
            if isinstance(label, str):
                arcs.append((node, label, target))
            else:
                jumps.append((node, label, target))
            if target not in seen:
                seen.add(target)
                nodes.append(target)
    return _Skeleton(arcs, jumps, len(arcs) + len(jumps))


def _transitions(network: Network, node: int) -> Iterator[tuple[str | Reference | None, int]]:
    for word in dict.fromkeys(network.words(node, "")):
        # $GARBAGE answers to every word, with an arc that has none of its own.
        yield from ((word, arc.target) for arc in network.arcs(node, word) if arc.word)
    for jump in network.jumps(node):
        yield jump.via if isinstance(jump.via, Reference) else None, jump.target


def _apart(skeleton: _Skeleton) -> _Skeleton:
    """Turn a network into phrases that break at its references, which still have to be followed."""
    graph = WordGraph()
    graph.boundary(END, START)
    for arc in skeleton.arcs:
        graph.arc(*arc)
    references: dict[Reference, None] = {}
    for source, reference, target in skeleton.jumps:
        if reference is None:
            graph.jump(source, target)
        else:
            graph.boundary(source, target)
            references[reference] = None
    # Entered from the end and left to the start, they meet only this network's boundary.
    return _Skeleton([], [(END, each, START) for each in references], skeleton.size, graph.phrases())


def _bigram_phrases(transitions: NDArray[np.int64], lexicon: Lexicon) -> list[str]:
    """A bigram grammar's word pairs. Any word may start or end a phrase, so they need no context."""
    sources, targets = np.divmod(transitions[transitions % transition(1, 0) != END], transition(1, 0))
    firsts = lexicon.array[np.maximum(sources - FIRST_WORD, 0)].tolist()
    seconds = lexicon.array[targets - FIRST_WORD].tolist()
    return [
        (second if source == START else first + b" " + second).decode()
        for source, first, second in zip(sources.tolist(), firsts, seconds, strict=True)
    ]


def _words(lexicon: Lexicon) -> list[str]:
    return [word.decode() for word in lexicon.array.tolist()]


def _check(arcs: int) -> None:
    if arcs > MAX_ARCS:
        raise GrammarError(
            f"The grammar reaches over {MAX_ARCS:,} arcs, too many for a phrase list; split it into "
            "subgrammars and select fewer at a time, or use --engine whisper, which loads rules on entry"
        )
