"""Decide whether a fix or the documents answer a question.

Nearness to a wording is not enough, since an FAQ is full of questions that are near each other. So a fix
must also hold its own against the best that the search found.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.fixes.fix import Fix, Passage, wording_key
from voiceapp.index.index import Index
from voiceapp.search.findings import Findings
from voiceapp.search.query import Query
from voiceapp.text.stems import content_stems, content_words, stem
from voiceapp.text.weekdays import weekdays
from voiceapp.weights import THRESHOLDS, Features, probability

_LEAST_CHANCE = 1e-3  # Stands in for that of a passage which the search did not find.


@dataclass(frozen=True, eq=False)
class LiveFix:
    """A fix, set up for one index."""

    fix: Fix
    queries: tuple[Query, ...]  # One for each wording.
    passage: int | None = None
    target: str = ""  # Of a transfer.

    @property
    def model(self) -> str:
        """Its table in weights.toml, and its threshold."""
        return "fix" if self.passage is None else "passage_fix"


class Matcher:
    """The fixes that hold for one index. `flaws` says, by id, why each of the others is not applied.

    `targets` has the settings' routes by name, and the operator under "".
    """

    def __init__(
        self,
        fixes: Sequence[Fix],
        index: Index,
        query: Callable[[str], Query],
        locate: Callable[[Passage], int | str],
        targets: Mapping[str, str],
    ) -> None:
        self.flaws: dict[str, str] = {}
        self.live: list[LiveFix] = []
        self._index = index
        self._query = query
        for fix in fixes:
            passage = locate(fix.passage) if fix.passage else None
            target = targets.get(fix.transfer.target, fix.transfer.target) if fix.transfer else ""
            if isinstance(passage, str):
                self.flaws[fix.id] = passage
            elif fix.transfer and not target:
                self.flaws[fix.id] = "The settings name no operator. Give this fix a number to dial."
            else:
                self.live.append(LiveFix(fix, tuple(map(query, fix.wordings)), passage, target))
        self._worded = {wording_key(each): live for live in self.live for each in live.fix.wordings}
        self._wordings = [
            (live, *each) for live in self.live for each in zip(live.fix.wordings, live.queries, strict=True)
        ]
        self._vectors = np.array([query.vector for *_, query in self._wordings], np.float32)

    def worded(self, text: str) -> LiveFix | None:
        """The fix that has these very words."""
        return self._worded.get(wording_key(text))

    def near(self, query: Query) -> list[Fix]:
        """The fixes that the caller may mean, though a word was misheard."""
        near = dict.fromkeys(self._wordings[place][0] for place in self._near_wordings(query))
        return [live.fix for live in near]

    def _near_wordings(self, query: Query) -> dict[int, float]:
        """The place of each wording that is near the query, with its cosine."""
        if not self.live:
            return {}
        cosines = np.einsum("wd,d->w", self._vectors, query.vector)
        places = np.flatnonzero(cosines >= THRESHOLDS["near_wording"])
        return {int(place): float(cosines[place]) for place in places}

    def match(self, findings: Findings) -> LiveFix | None:
        if live := self.worded(findings.query.text):
            return live
        leads = [
            (probability(live.model, features) - THRESHOLDS[live.model], live)
            for live, features in self.claims(findings)
        ]
        lead, best = max(leads, key=lambda each: each[0], default=(0.0, None))
        return best if lead >= 0 else None

    def claims(self, findings: Findings) -> list[tuple[LiveFix, Features]]:
        """For each wording that may mean what was asked, its fix and what that is judged on."""
        query, claims = findings.query, []
        for place, cosine in self._near_wordings(query).items():
            live, text, wording = self._wordings[place]
            is_other = _differ(query.text, text) or self._swaps_the_thing(query, wording)
            if query.question.restriction == wording.question.restriction and not is_other:
                rivalry = self._rivalry(live.passage, wording, findings)
                claims.append((live, {"wording_cosine": cosine, **rivalry}))
        return claims

    def _swaps_the_thing(self, query: Query, wording: Query) -> bool:
        """Whether the query is the wording with another thing in it, such as hens in place of bees."""
        asked, fixed = _own_things(query, wording), _own_things(wording, query)
        if not asked or not fixed:
            return False
        return float(self._query(asked).vector @ self._query(fixed).vector) < THRESHOLDS["same_thing"]

    def _rivalry(self, passage: int | None, wording: Query, findings: Findings) -> Features:
        vector = findings.query.vector
        chances = {
            each: hit.probability * math.exp(lag) / sum(map(math.exp, hit.passages.values()))
            for hit in findings.hits
            for each, lag in hit.passages.items()
        }
        rival = next((each for each in chances if each != passage), None)
        features = {"rival_cosine": 0.0 if rival is None else self._cosine(rival, vector)}
        if passage is None:
            return features | {"rival_relevance": findings.hits[0].relevance if findings.hits else 0.0}
        return features | {
            "chance": math.log(chances.get(passage, 0.0) + _LEAST_CHANCE),
            "passage_cosine": self._cosine(passage, vector),
            # A question that is further from the passage than the wording is has drifted to another topic.
            "wording_passage_cosine": self._cosine(passage, wording.vector),
        }

    def _cosine(self, passage: int, vector: NDArray[np.float32]) -> float:
        vectors = self._index.vectors
        return float(max(vectors.titles[passage] @ vector, vectors.passages[passage] @ vector))


def _own_things(query: Query, other: Query) -> str:
    """The content words that `other` lacks, if they are all part of one noun phrase."""
    shared = set(content_stems(other.text))
    own = [word for word in content_words(query.text) if stem(word) not in shared]
    is_thing = any(set(own) <= set(phrase.split()) for phrase in query.question.noun_phrases)
    return " ".join(own) if is_thing else ""


def _differ(question: str, wording: str) -> bool:
    """Whether the two name different numbers or weekdays, which the models hardly tell apart."""
    for named in (_numbers, weekdays):
        if (asked := named(question)) and (fixed := named(wording)) and asked.isdisjoint(fixed):
            return True
    return False


def _numbers(text: str) -> frozenset[int]:
    return frozenset(int(stem) for stem in content_stems(text) if stem.isdecimal())
