"""Find the word pairs that a set of networks allows, and phrases that cover those pairs."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator

BOUNDARY = ""  # Stands for the start and the end of a phrase.

# Where long lists meet, their pairs are many and tell little, so the phrase breaks there instead.
_MOST_WORDS_BEFORE = 128
_MOST_PAIRS_AT_A_NODE = 1024
_LONGEST_DETOUR_WORDS = 12

_Neighbours = dict[str, list[str]]


class WordGraph:
    """Nodes joined by words and by jumps. The work is linear in the number of both."""

    def __init__(self) -> None:
        self._leaving: dict[Hashable, dict[str, None]] = defaultdict(dict)
        self._jumps: dict[Hashable, list[Hashable]] = defaultdict(list)
        self._arrivals: list[tuple[Hashable, str]] = []

    def arc(self, source: Hashable, word: str, target: Hashable) -> None:
        self._leaving[source][word] = None
        self._arrivals.append((target, word))

    def jump(self, source: Hashable, target: Hashable) -> None:
        self._jumps[source].append(target)

    def boundary(self, source: Hashable, target: Hashable) -> None:
        """A phrase may end at `source`, and one may start at `target`."""
        self.arc(source, BOUNDARY, target)

    def phrases(self) -> list[str]:
        """Every pair, in phrases that start and end as the graph's own sentences do."""
        following: _Neighbours = defaultdict(list)
        preceding: _Neighbours = defaultdict(list)
        pairs = dict.fromkeys(self._pairs())
        for first, second in pairs:
            following[first].append(second)
            preceding[second].append(first)
        to_start, to_end = _routes(following), _routes(preceding)
        unused = {word: deque(successors) for word, successors in following.items()}
        phrases = []
        for first in dict.fromkeys([BOUNDARY, *unused]):
            while unused.get(first):
                trail = [first, unused[first].popleft()]
                while trail[-1] != BOUNDARY and unused.get(trail[-1]):
                    trail.append(unused[trail[-1]].popleft())
                whole = [*_follow(to_start, first)[::-1], *trail, *_follow(to_end, trail[-1])]
                phrases.append(" ".join(filter(None, whole)))
        return list(filter(None, phrases))

    def _pairs(self) -> Iterator[tuple[str, str]]:
        before = self._words_before()
        for node, leaving in self._leaving.items():
            arriving: Iterable[str] = (words := before.get(node, {}))
            crowded = min(len(words), len(leaving)) > 1 and len(words) * len(leaving) > _MOST_PAIRS_AT_A_NODE
            if crowded or not 0 < len(words) <= _MOST_WORDS_BEFORE:
                arriving = [BOUNDARY]
            yield from ((first, second) for first in arriving for second in leaving)

    def _words_before(self) -> dict[Hashable, dict[str, None]]:
        """The words that lead to each node, or one more than the limit of them."""
        before: dict[Hashable, dict[str, None]] = defaultdict(dict)
        agenda = deque(self._arrivals)
        while agenda:
            node, word = agenda.popleft()
            if word not in before[node] and len(before[node]) <= _MOST_WORDS_BEFORE:
                before[node][word] = None
                agenda.extend((target, word) for target in self._jumps.get(node, ()))
        return before


def _routes(neighbours: _Neighbours) -> dict[str, str]:
    """For each word, the next on a shortest way back to the boundary."""
    routes = {BOUNDARY: BOUNDARY}
    agenda = deque([BOUNDARY])
    while agenda:
        for other in neighbours.get(word := agenda.popleft(), ()):
            if other not in routes:
                routes[other] = word
                agenda.append(other)
    return routes


def _follow(routes: dict[str, str], word: str) -> list[str]:
    way: list[str] = []
    while len(way) < _LONGEST_DETOUR_WORDS and (word := routes.get(word, BOUNDARY)):
        way.append(word)
    return way
