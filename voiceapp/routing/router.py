"""Decide which route a request is for, or that it is for none."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from voiceapp.errors import InputError
from voiceapp.grammar.rules import RuleSet
from voiceapp.models.text import SentenceEncoder
from voiceapp.routing.features import evidence_in
from voiceapp.routing.folder import ROUTER, RouterTable
from voiceapp.routing.rejection import Calibration, judge
from voiceapp.routing.salience import SalientMatch
from voiceapp.text.words import words

_MOST_WORDS = 200  # More than anyone says in a turn.
_MOST_LISTED = 10


class RouteScore(NamedTuple):
    route: str
    score: float  # Its probability, if the request is for any route.


@dataclass(frozen=True)
class Routing:
    status: Literal["route", "reject"]
    routes: tuple[RouteScore, ...]  # The best ten, best first, whatever the status.
    fragments: tuple[SalientMatch, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "routes": [{"route": route, "score": round(score, 4)} for route, score in self.routes],
            "fragments": [
                {
                    "text": each.text,
                    "pattern": " ".join(each.fragment.pattern),
                    "route": each.fragment.route,
                    "salience": round(each.fragment.salience, 4),
                }
                for each in self.fragments
            ],
        }


class Router:
    """A trained router, safe to use from several threads."""

    def __init__(self, table: RouterTable, encoder: SentenceEncoder | None = None) -> None:
        self.routes = tuple(table.routes.all())
        self.fragments = table.fragments.unpack()
        self._classifier = table.classifier
        self._calibration = Calibration(*table.calibration.tolist())
        self._encoder = encoder or SentenceEncoder()

    @classmethod
    def load(cls, folder: Path, encoder: SentenceEncoder | None = None) -> "Router":
        if not ROUTER.is_in(folder):
            raise InputError(f"There is no router in {folder}. Make one: {ROUTER.rebuild} --out {folder}")
        return cls(ROUTER.read(folder), encoder)

    def classify(self, text: str) -> Routing:
        sentence = sentence_of(text)
        request, vector = evidence_in(sentence, self.fragments), self._encoder.encode(" ".join(sentence))
        verdict = judge(self._classifier, len(self.routes), request, vector)
        scores = self._calibration.scores(verdict)
        best = (-scores).argsort(kind="stable")[:_MOST_LISTED]
        return Routing(
            "route" if sentence and self._calibration.accepts(verdict) else "reject",
            tuple(RouteScore(self.routes[number], float(scores[number])) for number in best),
            _outermost(self.fragments.spot(sentence)),
        )

    def grammar(self) -> RuleSet:
        """A grammar for the recogniser, whose root is a weighted choice of the salient fragments."""
        return self.fragments.rule_set()


def sentence_of(text: str) -> tuple[str, ...]:
    """A request's words without case or punctuation, so that typed and recognised text look alike."""
    return tuple(words(text)[:_MOST_WORDS])


def _outermost(spotted: list[SalientMatch]) -> tuple[SalientMatch, ...]:
    texts = {f" {each.text} ": each for each in spotted}
    kept = [each for text, each in texts.items() if sum(text in other for other in texts) == 1]
    return tuple(sorted(kept, key=lambda each: -each.fragment.salience))
