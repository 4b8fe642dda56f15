"""Salient fragments: runs of words and fragments that point to one route (AT&T, section 4.3)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from voiceapp.grammar import rules
from voiceapp.routing.clusters import WordSequence, cluster
from voiceapp.routing.examples import OTHER, Example
from voiceapp.routing.fragments import FragmentGrammar, Pattern, sequences
from voiceapp.text.words import words

_LEAST_SALIENCE = 0.6
_MOST_CHANCE = 0.05  # That so many uses fall on one given route by luck.
_ROOT = "request"


@dataclass(frozen=True)
class Salient:
    pattern: Pattern
    route: str
    salience: float  # The probability of the route, given the pattern.
    count: int  # Of the route's examples that have it.


@dataclass(frozen=True)
class SalientMatch:
    """A salient fragment, and the words that matched it."""

    text: str
    fragment: Salient


class SalientFragments:
    def __init__(self, grammar: FragmentGrammar, salient: Iterable[Salient]) -> None:
        self.grammar = grammar
        self.salient = {each.pattern: each for each in salient}

    @classmethod
    def learn(cls, examples: Sequence[Example]) -> "SalientFragments":
        sentences = [tuple(words(example.text)) for example in examples]
        routes = [example.route for example in examples]
        grammar = FragmentGrammar.generalised(cluster(sentences, routes))
        return cls(grammar, _select(grammar, sentences, routes))

    def spot(self, sentence: WordSequence) -> list[SalientMatch]:
        """Find every salient fragment in a sentence, those inside others too."""
        parsed = self.grammar.parse(sentence)
        return [
            SalientMatch(
                " ".join(word for place in places for word in parsed[place].words), self.salient[pattern]
            )
            for pattern, places in sequences(parsed)
            if pattern in self.salient
        ]

    def rule_set(self) -> rules.RuleSet:
        """The fragments as rules. The root is a choice of the salient ones, weighted by use."""
        choices = {_ROOT: {each.pattern: each.count for each in self.salient.values()}}
        choices |= {_rule_name(name): dict(patterns) for name, patterns in self.grammar.patterns.items()}
        return rules.RuleSet(
            {
                name: rules.Rule(self._choice(counts), public=name == _ROOT)
                for name, counts in choices.items()
            },
            _ROOT,
        )

    def _choice(self, counts: dict[Pattern, int]) -> rules.Expansion:
        if not counts:
            return rules.Special.VOID
        items = tuple(rules.Sequence(tuple(map(self._item, pattern))) for pattern in counts)
        return rules.Alternatives(items, tuple(map(float, counts.values())))

    def _item(self, symbol: str) -> rules.Expansion:
        return rules.Reference(_rule_name(symbol)) if symbol in self.grammar.patterns else rules.Token(symbol)


def _rule_name(fragment: str) -> str:
    return f"fragment_{fragment.strip('<>')}"


def _select(
    grammar: FragmentGrammar, sentences: Sequence[WordSequence], routes: Sequence[str]
) -> list[Salient]:
    uses: dict[Pattern, list[str]] = defaultdict(list)
    for sentence, route in zip(sentences, routes, strict=True):
        for pattern in dict.fromkeys(pattern for pattern, _ in sequences(grammar.parse(sentence))):
            uses[pattern].append(route)
    sizes = Counter(routes)
    salient = []
    for pattern, used in uses.items():
        route, count = Counter(used).most_common(1)[0]
        prior = sizes[route] / len(routes)
        if route == OTHER or count < max(2, math.sqrt(sizes[route]) / 2.5, _LEAST_SALIENCE * len(used)):
            continue
        # With two routes no short run is significant, so one that is never wrong passes as well.
        if count == len(used) or _chance(count, len(used), prior) <= _MOST_CHANCE:
            salient.append(Salient(pattern, route, (count + prior) / (len(used) + 1), count))
    return sorted(salient, key=lambda each: (each.route, -each.salience, each.pattern))


def _chance(count: int, total: int, prior: float) -> float:
    """Chernoff's bound on the binomial tail. `count` is less than `total`."""
    share = count / total
    if share <= prior:
        return 1.0
    return math.exp(-count * math.log(share / prior) - (total - count) * math.log((1 - share) / (1 - prior)))
