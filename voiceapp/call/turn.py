"""The record of one exchange, as the commands print it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from voiceapp.asr.recognizer import Hypothesis, rounded
from voiceapp.dialog.states import Reply, Status
from voiceapp.grammar.parser import Phrase
from voiceapp.search.findings import Findings, Hit


@dataclass(frozen=True)
class Result:
    id: str
    title: str
    score: float  # The probability that this is the document meant, if any is.
    passage: str


@dataclass(frozen=True)
class Option:
    text: str
    id: str | None = None  # Only where the option is one document.


@dataclass(frozen=True)
class Turn:
    """What was heard, what was found, and the reply. An answer comes from the first of `results`."""

    status: Status
    nbest: tuple[Hypothesis, ...]
    terms: tuple[str, ...]
    results: tuple[Result, ...]
    options: tuple[Option, ...]
    say: str
    phrases: tuple[Phrase, ...] = ()  # The rules of the operator's grammars that matched.
    target: str = ""  # Of a transfer.

    def to_json(self) -> dict[str, Any]:
        options = [
            {"text": each.text} | ({} if each.id is None else {"id": each.id}) for each in self.options
        ]
        return {
            "status": self.status,
            "nbest": [asdict(hypothesis) for hypothesis in self.nbest],
            "terms": list(self.terms),
            "results": [asdict(result) for result in self.results],
            "options": options,
            "say": self.say,
            "phrases": [asdict(phrase) for phrase in self.phrases],
        } | ({"target": self.target} if self.target else {})


def record(reply: Reply, nbest: Sequence[Hypothesis] = (), findings: Findings | None = None) -> Turn:
    offered = [choice.target if isinstance(choice.target, Hit) else None for choice in reply.choices]
    hits = findings.hits if findings else [hit for hit in (reply.source, *offered) if hit]
    return Turn(
        reply.status,
        rounded(nbest),
        findings.terms if findings else (),
        tuple(Result(hit.id, hit.title, round(hit.probability, 4), hit.excerpt) for hit in hits),
        tuple(
            Option(choice.name, hit.id if hit else None)
            for choice, hit in zip(reply.choices, offered, strict=True)
        ),
        reply.say,
        findings.phrases if findings else (),
        reply.target,
    )
