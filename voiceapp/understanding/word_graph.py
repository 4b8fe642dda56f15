"""Merge an n-best list into a word graph (THISL 2.2)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.text.words import words


class Edge(NamedTuple):
    written: str
    words: tuple[str, ...]
    target: int
    acoustic: float  # The log probability of leaving the edge's node this way.


def word_graph(nbest: Sequence[Hypothesis]) -> list[list[Edge]]:
    """The edges that leave each node. They lead to higher nodes, from the first to the last.

    Each hypothesis shares the best one's nodes wherever the two agree. So a path may take one
    hypothesis's first words and another's last, which no line of the list does.
    """
    best = _tokens(nbest[0].text)
    # A node is a place in the best hypothesis, and the words since a branch left it there.
    Node = tuple[int, tuple[str, ...]]
    masses: dict[Node, dict[tuple[tuple[str, ...], Node], float]] = defaultdict(lambda: defaultdict(float))
    spellings: dict[tuple[Node, tuple[str, ...]], str] = {}
    for hypothesis in nbest:
        tokens = _tokens(hypothesis.text)
        for first, last, own in _stretches(best, tokens):
            path = [(first, tuple(own[:length])) for length in range(len(own))] + [(last, ())]
            for token, source, target in zip(own, path, path[1:], strict=False):
                spellings.setdefault((source, said := tuple(words(token))), token)
                masses[source][said, target] += hypothesis.confidence
    order = {node: number for number, node in enumerate(sorted({*masses, (len(best), ())}))}
    return [
        [
            Edge(spellings[node, said], said, order[target], math.log(mass / sum(masses[node].values())))
            for (said, target), mass in masses[node].items()
        ]
        for node in order
    ]


def _tokens(text: str) -> list[str]:
    return [token for token in text.split() if words(token)]


def _stretches(best: list[str], other: list[str]) -> list[tuple[int, int, list[str]]]:
    """`other` in runs, each with the places in `best` that it lies between. No run or span is empty."""
    first, second = ([tuple(words(token)) for token in each] for each in (best, other))
    matcher = SequenceMatcher(None, first, second, autojunk=False)
    joints = [(0, 0)]
    for here, there, size in matcher.get_matching_blocks():
        for joint in ((here + step, there + step) for step in range(size + 1)):
            if joints[-1][0] < joint[0] < len(best) and joints[-1][1] < joint[1] < len(other):
                joints.append(joint)
    joints.append((len(best), len(other)))
    return [(a[0], b[0], other[a[1] : b[1]]) for a, b in pairwise(joints)]
