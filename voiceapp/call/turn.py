"""The record of one exchange, as the commands print it."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from voiceapp.answers.answer import Answers
from voiceapp.asr.recognizer import Hypothesis, rounded
from voiceapp.dialog.states import Answered, Reply, ReplyKind, State, Status
from voiceapp.grammar.parser import Phrase
from voiceapp.text.sentences import split_sentences
from voiceapp.text.words import words
from voiceapp.tts.delivery import Delivery

_STEP = re.compile(r"^Step \d+: ")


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
    quotes: tuple[str, ...] = ()  # The sentences that an answer reads, as its document has them.
    fix: str = ""  # The id of the operator's fix that decided the reply.
    # These three are internal.
    kind: ReplyKind = ReplyKind.PROMPT
    delivery: Delivery = Delivery()
    quoted: tuple[str, ...] = ()  # The sentences of `say` that have only their source's words.
    feedback_id: str = ""  # Given by a server that keeps a call log.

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
            "quotes": list(self.quotes),
            "phrases": [asdict(phrase) for phrase in self.phrases],
        } | {name: value for name in ("target", "fix", "feedback_id") if (value := getattr(self, name))}


def record(
    state: State, reply: Reply, nbest: Sequence[Hypothesis] = (), answers: Answers | None = None
) -> Turn:
    offered = [choice.source for choice in reply.choices]
    sources = answers.ranked if answers else [source for source in (reply.source, *offered) if source]
    return Turn(
        reply.status,
        rounded(nbest),
        answers.terms if answers else (),
        tuple(Result(each.id, each.title, round(each.hit.probability, 4), each.excerpt) for each in sources),
        tuple(
            Option(choice.name, source.id if source else None)
            for choice, source in zip(reply.choices, offered, strict=True)
        ),
        reply.say,
        answers.question.phrases if answers else (),
        reply.target,
        reply.quotes,
        answers.fix if answers else "",
        reply.kind,
        state.delivery.changed(pace=-reply.slowly),
        _quoted(state, reply),
    )


def _quoted(state: State, reply: Reply) -> tuple[str, ...]:
    """Even an answer can echo the caller, as when opening hours are given for the day that they named."""
    if not (reply.source and isinstance(state.stage, Answered) and state.stage.read):
        return ()
    written = set(words(" ".join([reply.source.title, reply.source.heading, *reply.quotes])))
    sentences = split_sentences(state.stage.read[0].text)
    return tuple(each for each in sentences if written.issuperset(words(_STEP.sub("", each))))
