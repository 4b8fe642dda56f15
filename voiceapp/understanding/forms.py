"""Split a query into its addressing form and its content, by parsing the word graph (THISL 4 and 5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.chart import Column
from voiceapp.grammar.loading.library import Library, Subgrammars
from voiceapp.grammar.parser import Phrase
from voiceapp.index.index import Bigrams
from voiceapp.lm.bigram import FIRST_WORD
from voiceapp.text.words import words
from voiceapp.understanding.word_graph import Edge, word_graph

# The paper ranks by span, then constituents, then acoustics. Whisper's scores deserve more say than
# that, so the three are added up.
_SPAN_REWARD = 0.7
_CONSTITUENT_COST = 0.3
_LANGUAGE_MODEL_WEIGHT = 0.5
_UNKNOWN_PROBABILITY = 1e-6
_KEPT_PATHS = 5


class _Place(IntEnum):
    BEFORE_CONTENT = 0
    IN_CONTENT = 1
    AFTER_CONTENT = 2


_LEADING = ("opening", "person", "follow_up", "correction")
_TRAILING = ("closing",)


@dataclass(frozen=True)
class Form:
    """`contents` is an n-best list. `parts` has the text of each kind of constituent, by its rule's name."""

    contents: list[Hypothesis]
    parts: dict[str, str]


class _Path(NamedTuple):
    score: float
    content: tuple[str, ...] = ()
    constituents: tuple[str, ...] = ()


class FormParser:
    def __init__(self, library: Library, grammars: Bigrams, subgrammars: Subgrammars) -> None:
        self._grammar = library.bundled("forms.gram", subgrammars=subgrammars)
        self._topic = grammars.topic()
        self._vocabulary = grammars.vocabulary()

    def parse(self, nbest: Sequence[Hypothesis]) -> Form:
        paths = self._best_paths(word_graph(nbest))
        scores = {
            " ".join(path.content): path.score + self._fluency(path.content) for path in reversed(paths)
        }
        contents = sorted(scores, key=scores.__getitem__, reverse=True)
        best = next(path for path in paths if " ".join(path.content) == contents[0])
        total = sum(math.exp(score - scores[contents[0]]) for score in scores.values())
        phrases: list[Phrase] = [
            each for text in best.constituents for each in self._grammar.parse(text) or ()
        ]
        return Form(
            [Hypothesis(text, math.exp(scores[text] - scores[contents[0]]) / total) for text in contents],
            {phrase.rule: phrase.value for phrase in phrases},
        )

    def _best_paths(self, graph: list[list[Edge]]) -> list[_Path]:
        """A full analysis has constituents only around the content. A partial one skips between them too."""
        start = self._grammar.start()
        table: list[dict[_Place, list[_Path]]] = [{place: [] for place in _Place} for _ in graph]
        table[0][_Place.BEFORE_CONTENT].append(_Path(0.0))
        for node, edges in enumerate(graph):
            constituents = list(_constituents(graph, node, start))
            for place, arrived in table[node].items():
                for score, content, found in _best(arrived):
                    for edge in edges if place < _Place.AFTER_CONTENT else ():
                        table[edge.target][_Place.IN_CONTENT].append(
                            _Path(score + edge.acoustic, (*content, edge.written), found)
                        )
                    for target, rule, text, weight in constituents:
                        if (after := _place_after(rule, place)) is not None:
                            table[target][after].append(_Path(score + weight, content, (*found, text)))
        return _best([path for arrived in table[-1].values() for path in arrived])

    def _fluency(self, content: Sequence[str]) -> float:
        """The mean log probability of the content under the collection's language model (THISL 5.2)."""
        said, lexicon = words(" ".join(content)), self._vocabulary.lexicon
        total = 0.0
        for previous, word in pairwise(["", *said]):
            first, second = lexicon.find(previous), lexicon.find(word)
            paired = (
                0.0
                if first is None or second is None
                else self._topic.probability(first + FIRST_WORD, second + FIRST_WORD)
            )
            total += math.log((paired + (self._vocabulary.probability(word) or _UNKNOWN_PROBABILITY)) / 2)
        return _LANGUAGE_MODEL_WEIGHT * total / len(said) if said else 0.0


def _constituents(graph: list[list[Edge]], node: int, start: Column) -> Iterator[tuple[int, str, str, float]]:
    """Each stretch from `node` that a rule covers: where it ends, the rule, the words and their score."""
    walks = [(node, start, "", -_CONSTITUENT_COST)]
    while walks:
        node, column, text, score = walks.pop()
        for edge in graph[node]:
            if (after := column.after(edge.words)) is None:
                continue
            longer, worth = f"{text} {edge.written}", score + edge.acoustic + _SPAN_REWARD
            walks.append((edge.target, after, longer, worth))
            for rule in after.rules:
                yield edge.target, rule, longer, worth


def _place_after(rule: str, place: _Place) -> _Place | None:
    if rule in _LEADING:
        return place if place is _Place.BEFORE_CONTENT else None
    if rule in _TRAILING:
        return None if place is _Place.BEFORE_CONTENT else _Place.AFTER_CONTENT
    return place


def _best(paths: list[_Path]) -> list[_Path]:
    """The best of each content."""
    distinct = {path.content: path for path in sorted(paths)}
    return sorted(distinct.values(), reverse=True)[:_KEPT_PATHS]
