"""Refit voiceapp/weights.toml, one model after the other, on the questions of `tuning_sets`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.fit_fixes import for_fixes
from benchmarks.linear import Options, either_or, fit
from benchmarks.report import Row, parser, publish
from benchmarks.tuning_sets import ANY_OPENING, Example, talk, tuning_sets
from voiceapp import weights
from voiceapp.answers.answer import Verdict
from voiceapp.answers.answerer import is_general
from voiceapp.answers.page import Page
from voiceapp.answers.sentences import RankedLine
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent
from voiceapp.call.collection import Collection
from voiceapp.index.cache import open_index
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.folders import open_document
from voiceapp.search.query import Query
from voiceapp.search.ranker import Candidate, rank
from voiceapp.understanding.acts import Command
from voiceapp.understanding.context import Context
from voiceapp.understanding.examples import QUESTION
from voiceapp.weights import WEIGHTS, variant

_TYPICAL_SET = 300  # A set of another size counts by the root of its size.
_RANKERS = ("rank", "rerank")  # They compare all pages, so one table must serve for all.
_SENTENCE_ONLY = ("shortlist", "logit", "lacks_kind")
_RERANK_ONLY = ("rank", "logit", "named", "on_subject")


@dataclass(eq=False)
class Case:
    """One example, understood as a call would understand it."""

    set: str
    example: Example
    collection: Collection
    query: Query
    weight: float

    def is_right(self, document: int) -> bool:
        return self.collection.index.texts.ids[document] in self.example.docs

    def findings(self) -> Findings:
        return _findings(self)

    def right_hit(self) -> Hit | None:
        return next((hit for hit in self.findings().hits[:3] if self.is_right(hit.document)), None)

    def wrong_subject(self) -> Hit | None:
        """The page under discussion, if it comes first though another has the answer."""
        first = self.findings().hits[0]
        is_wrong = self.example.docs and not self.example.is_noisy and not self.is_right(first.document)
        return first if is_wrong and first.is_subject else None

    def is_on_subject(self, model: str) -> bool:
        """Whether the hit that `model` learns from is the page under discussion."""
        judged = self.right_hit() if self.example.docs else self.findings().hits[0]
        return bool(judged and judged.is_subject) or (model == "answer" and self.wrong_subject() is not None)


@cache
def _findings(case: Case) -> Findings:
    return case.collection.searcher.search(case.query.question)


def cases_of(data: Path) -> Iterator[Case]:
    for tuning in tuning_sets(data):
        agent = Agent(open_index(tuning.documents))
        model: Any = agent.collection.searcher.reranker.model
        model.relevance = cache(model.relevance)  # Each model's fit reads much the same texts.
        collection, weight = agent.collection, (_TYPICAL_SET / len(tuning.examples)) ** 0.5
        for example in tuning.examples:
            *earlier, text = example.turns
            context = _context_after(earlier[0], example, collection) if earlier else Context()
            question = collection.interpreter.analyser.analyse([Hypothesis(text, 1.0)], context)
            yield Case(tuning.name, example, collection, collection.searcher.query(question), weight)


def _context_after(opener: str, example: Example, collection: Collection) -> Context:
    """As it stands once the caller has heard the opener's answer."""
    question = collection.interpreter.analyser.analyse([Hypothesis(opener, 1.0)])
    hits = collection.searcher.search(question).hits
    hit = hits[0]
    if example.is_noisy:
        document = collection.index.texts.ids.all().index(example.docs[0])
        own = (each for each in hits if each.document == document)
        hit = next(own, open_document(collection.index, document))
    answer = collection.answerer.answer(hit)
    return Context().after_query(question.text).about(answer.source.title, hit.document, answer.parts[0].text)


def _passages(case: Case, candidates: list[Candidate], only: tuple[str, ...] = ("",)) -> Iterator[Options]:
    """Right are the passages that hold the answer or, failing those, all of the right document's."""
    texts = case.collection.index.texts
    in_document = [case.is_right(int(texts.documents[each.passage])) for each in candidates]
    holding = [
        inside
        and bool(case.example.answers)
        and case.example.is_answered_by(" ".join(texts.sentences_of(each.passage)))
        for inside, each in zip(in_document, candidates, strict=True)
    ]
    features = [_only(each.features, only) for each in candidates]
    yield Options(features, in_document, case.weight / 2)
    yield Options(features, holding if any(holding) else in_document, case.weight / 2)


def _only(features: weights.Features, prefixes: tuple[str, ...]) -> weights.Features:
    return {name: value for name, value in features.items() if name.startswith(prefixes)}


def for_rank(case: Case) -> Iterator[Options]:
    if case.example.docs:
        yield from _passages(case, rank(case.query, case.collection.index))


def for_rerank(case: Case) -> Iterator[Options]:
    if case.example.docs:
        candidates = rank(case.query, case.collection.index)
        reranked = case.collection.searcher.reranker.rerank(case.query, candidates)
        yield from _passages(case, reranked, _RERANK_ONLY)


def for_topic(case: Case) -> Iterator[Options]:
    if not case.example.docs:
        yield either_or(case.findings().hits[0].features, False, case.weight)
    elif not case.example.is_noisy and (hit := case.right_hit()):
        yield either_or(hit.features, True, case.weight)


def _lines(case: Case, ranker: str) -> Iterator[Options]:
    """Right are the lines around which an answer would be built that the caller wants."""
    hit, answerer = case.right_hit(), case.collection.answerer
    if not hit or not case.example.answers:
        return
    page = Page(case.collection.index, hit)
    if not is_general(case.query, page.title):
        lines: list[RankedLine] = getattr(answerer.sentences, ranker)(case.query, hit, page)
        if case.example.answers == [ANY_OPENING]:
            right = [line.place == page.opening() for line in lines]
        else:
            units = (answerer.unit(case.query, page, [line])[0] for line in lines)
            right = [
                case.example.is_answered_by(" ".join(page.lines[each].written for each in unit))
                for unit in units
            ]
        yield Options([line.features for line in lines], right, case.weight)


def for_shortlist(case: Case) -> Iterator[Options]:
    return _lines(case, "shortlist")


def for_sentence(case: Case) -> Iterator[Options]:
    for options in _lines(case, "rank"):
        yield options._replace(features=[_only(each, _SENTENCE_ONLY) for each in options.features])


def for_answer(case: Case) -> Iterator[Options]:
    if wrong := case.wrong_subject():
        if features := case.collection.answerer.read(wrong).features:
            yield either_or(features, False, case.weight)
    elif hit := case.right_hit():
        reading = case.collection.answerer.read(hit)
        if reading.features:
            is_answer = is_answer_to(case.example, reading.answer.parts[0].quotes)
            if is_answer or not case.example.is_noisy:
                # A wrong sentence is half a miss if the page has the answer: to deny that is false too.
                is_near = bool(case.example.answers) and not is_answer
                yield either_or(reading.features, is_answer, case.weight / (1 + is_near))


def is_answer_to(example: Example, quotes: tuple[str, ...]) -> bool:
    return example.answers == [ANY_OPENING] or (
        bool(example.answers) and example.is_answered_by(" ".join(quotes))
    )


def for_manners(data: Path, cases: list[Case]) -> dict[str, list[Options]]:
    """What the two models over example phrases learn from: talk and danger, against all the questions."""
    collections = list({case.set: case.collection for case in cases}.values())
    said = [
        (text, act, collections[number % len(collections)]) for number, (text, act) in enumerate(talk(data))
    ]
    asked = [(case.example.turns[-1], QUESTION, case.collection) for case in cases if case.example.docs]
    options: dict[str, list[Options]] = {"command": [], "danger": []}
    for text, act, collection in said + asked:
        examples = collection.interpreter.examples
        options["danger"].append(either_or(examples.danger.features(text), act == Command.DANGER, 1.0))
        if act != Command.DANGER and (guess := examples.command(text, collection.index)):
            options["command"].append(either_or(guess.features, act != QUESTION, 1.0))
    return options


# Each model with what it learns from and the strength of its prior, in the order in which a turn uses them.
MODELS: dict[str, tuple[Callable[[Case], Iterator[Options]], float]] = {
    "rank": (for_rank, 2.0),
    "rerank": (for_rerank, 1.0),
    "topic": (for_topic, 0.5),
    "shortlist": (for_shortlist, 2.0),
    "sentence": (for_sentence, 1.0),
    "answer": (for_answer, 0.5),
}


def refit_on(model: str, cases: list[Case], on_subject: bool) -> None:
    """The weights for the page under discussion start from those for any other page."""
    options_of, penalty = MODELS[model]
    own = (case for case in cases if model in _RANKERS or case.is_on_subject(model) == on_subject)
    options = [each for case in own for each in options_of(case)]
    refit(variant(model, on_subject), options, penalty, WEIGHTS[model] if on_subject else {})


def refit(model: str, options: list[Options], penalty: float, prior: Mapping[str, float] = {}) -> None:
    WEIGHTS[model] = fit(options, penalty, prior)
    if model.startswith((*_RANKERS, "topic")):
        _findings.cache_clear()
    lines = "".join(f"{name} = {weight}\n" for name, weight in WEIGHTS[model].items())
    table = re.compile(rf"^\[{model}\]\n(?:\w.*\n)*", re.MULTILINE)
    weights.PATH.write_text(
        table.sub(f"[{model}]\n{lines}", weights.PATH.read_text(encoding="utf-8")), encoding="utf-8"
    )


def figures(name: str, cases: list[Case]) -> Row:
    """How the fitted models do on the questions that they were fitted on."""
    results = [(case, case.collection.answerer.answers(case.findings())) for case in cases]
    answerable = [(case, found) for case, found in results if case.example.answers]

    def share(flags: list[bool]) -> float | None:
        return fmean(flags) if flags else None

    def stated(wanted: Callable[[Example], bool]) -> float | None:
        return share([found.verdict is Verdict.ANSWERED for case, found in results if wanted(case.example)])

    return {
        "set": name,
        "questions": len(cases),
        "right_first": share([case.is_right(found.ranked[0].hit.document) for case, found in answerable]),
        "answered": stated(lambda example: bool(example.answers)),
        "right_page_when_so": share(
            [case.is_right(found.ranked[0].hit.document) for case, found in answerable if found.answer]
        ),
        "right_words_when_so": share(
            [
                is_answer_to(case.example, found.answer.parts[0].quotes)
                for case, found in answerable
                if found.answer
            ]
        ),
        "answered_though_page_lacks_it": stated(lambda example: bool(example.docs) and not example.answers),
        "answered_though_off_topic": stated(lambda example: not example.docs),
    }


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    every = list(cases_of(arguments.data))
    for name, options in for_manners(arguments.data, every).items():
        refit(name, options, 0.3)
    for name in MODELS:
        print(f"Fitting {name}.", flush=True)
        refit_on(name, every, on_subject=False)
        if name not in _RANKERS:
            refit_on(name, every, on_subject=True)
    for name, options in for_fixes().items():
        refit(name, options, 2.0)
    names = dict.fromkeys(case.set for case in every)
    publish(
        "fit", (figures(name, [case for case in every if case.set == name]) for name in names), arguments.out
    )
