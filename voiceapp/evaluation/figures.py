"""Compute an evaluation's figures from its trials."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from voiceapp.evaluation.trials import Failure, Mode, Trial

RANKS = range(1, 11)


@dataclass(frozen=True)
class Share:
    count: int
    total: int

    @classmethod
    def of(cls, successes: Iterable[bool]) -> "Share":
        counts = Counter(successes)
        return cls(counts[True], counts.total())

    @property
    def value(self) -> float | None:
        return self.count / self.total if self.total else None


@dataclass(frozen=True)
class Figures:
    queries: int
    shares: dict[str, Share]
    within_rank: tuple[Share, ...]  # For each of `RANKS`.
    cpu_s: float  # The mean for a query.
    failures: dict[Failure, int]

    def to_json(self) -> dict[str, Any]:
        values = {name: share.value for name, share in self.shares.items()} | {"cpu_s": self.cpu_s}
        rounded = {name: value and round(value, 4) for name, value in values.items()}
        return {"queries": self.queries, **rounded, "failures": self.failures}


SHARE_LABELS = {
    "right_first": "Right document first",
    "in_first_ten": "In the first ten",
    "read_or_offered": "Read out or offered",
    "answered": "Answered outright",
    "right_when_answered": "Right when answered",
    "holds_answer": "Passage holds the answer",
    "off_topic_unanswered": "Off topic, not answered",
}
MODE_LABELS = {Mode.TYPED: "Typed", Mode.RECORDED: "Recorded", Mode.SYNTHESIZED: "Synthesized speech"}


def score(trials: Sequence[Trial]) -> Figures:
    """Figures for trials of one mode. Queries that should get no answer have a share of their own."""
    on_topic = [each for each in trials if each.query.doc is not None]
    within = tuple(Share.of(each.rank is not None and each.rank <= n for each in on_topic) for n in RANKS)
    shares = {
        "right_first": within[0],
        "in_first_ten": within[-1],
        "read_or_offered": Share.of(each.reached for each in on_topic),
        "answered": Share.of(each.answered for each in on_topic),
        "right_when_answered": Share.of(each.rank == 1 for each in on_topic if each.answered),
        "holds_answer": Share.of(each.holds_answer for each in on_topic if each.query.answers),
        "off_topic_unanswered": Share.of(not each.answered for each in trials if each.query.doc is None),
    }
    failures = Counter(each.failure for each in trials)
    cpu_s = fmean([each.cpu_s for each in trials] or [0])
    return Figures(len(trials), shares, within, cpu_s, {kind: failures[kind] for kind in Failure})


def score_by_mode(trials: Sequence[Trial]) -> dict[Mode, Figures]:
    groups = {mode: [each for each in trials if each.mode is mode] for mode in Mode}
    return {mode: score(group) for mode, group in groups.items() if group}
