"""Decide whether a fix or the documents answer a question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.fixes.fix import Fix, wording_key
from voiceapp.fixes.passages import locate
from voiceapp.index.index import Index
from voiceapp.search.findings import Findings
from voiceapp.search.query import Query
from voiceapp.weights import THRESHOLDS, Features, probability


@dataclass(frozen=True, eq=False)
class LiveFix:
    """A fix, set up for one index."""

    fix: Fix
    queries: tuple[Query, ...]  # One for each wording.
    vectors: NDArray[np.float32]
    passage: int | None = None
    target: str = ""  # Of a transfer.


class Matcher:
    """The fixes that hold for one index. `flaws` says, by id, why each of the others is not applied.

    `targets` has the settings' routes by name, and the operator under "".
    """

    def __init__(
        self, fixes: Sequence[Fix], index: Index, query: Callable[[str], Query], targets: Mapping[str, str]
    ) -> None:
        self.flaws: dict[str, str] = {}
        self.live: list[LiveFix] = []
        self._index = index
        for fix in fixes:
            passage = locate(index, fix.passage) if fix.passage else None
            target = targets.get(fix.transfer.target, fix.transfer.target) if fix.transfer else ""
            if isinstance(passage, str):
                self.flaws[fix.id] = passage
            elif fix.transfer and not target:
                self.flaws[fix.id] = "The settings name no operator. Give this fix a number to dial."
            else:
                queries = tuple(map(query, fix.wordings))
                vectors = np.array([each.vector for each in queries])
                self.live.append(LiveFix(fix, queries, vectors, passage, target))
        self._worded = {wording_key(each.text): live for live in self.live for each in live.queries}
        self._worded |= {wording_key(each): live for live in self.live for each in live.fix.wordings}

    def worded(self, text: str) -> LiveFix | None:
        """The fix that has these very words."""
        return self._worded.get(wording_key(text))

    def match(self, findings: Findings) -> LiveFix | None:
        if live := self.worded(findings.query.text):
            return live
        chances = {live: probability("fix", self.features(live, findings)) for live in self.live}
        best = max(chances, key=chances.__getitem__, default=None)
        return best if best and chances[best] >= THRESHOLDS["fix"] else None

    def features(self, live: LiveFix, findings: Findings) -> Features:
        return {"wording_cosine": float((live.vectors @ findings.query.vector).max())}
