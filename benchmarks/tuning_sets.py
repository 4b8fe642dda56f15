"""The questions that the weights of search and answers are fitted on. None of them is scored anywhere."""

import json
import random
import re
from collections.abc import Iterator
from csv import DictReader
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

from benchmarks.report import read_lines
from voiceapp.settings import cache_folder
from voiceapp.text.words import words

OWN = Path(__file__).with_name("tuning")
ANY_OPENING = "*"

_SQUAD_QUESTIONS, _WIKIQA_QUESTIONS = 400, 500
_SCORED_FOLLOW_UPS = 200  # The first rows of an agency's questions.jsonl.
_STRAYS, _OFF_TOPIC = 50, 25
_SUBJECT = re.compile(r"(?:An? |The )?((?:[^\s,(]+ ){1,5}?)(?:\(|, |is |are |was |were )")


@dataclass(frozen=True)
class Example:
    turns: list[str]  # Only the last is labelled.
    docs: list[str]  # Any of these is right. There are none if the collection is not on the topic.
    answers: list[str] = field(default_factory=list)  # Empty if the document lacks the answer.
    is_noisy: bool = False  # A follow-up on its first turn's page, whose answer is only roughly marked.

    def is_answered_by(self, text: str) -> bool:
        said = words(text)
        if not self.is_noisy:
            return any(f" {' '.join(words(answer))} " in f" {' '.join(said)} " for answer in self.answers)
        opening = set(pairwise(words(self.answers[0])[:16]))
        return len(opening & set(pairwise(said))) >= 0.6 * len(opening)


@dataclass(frozen=True)
class TuningSet:
    name: str
    documents: Path
    examples: list[Example]


def tuning_sets(data: Path) -> list[TuningSet]:
    own = {name: list(_own(name)) for name in ("sample", "shop", "faq", "va", "dmv")}
    with (data / "routing" / "train.csv").open(encoding="utf-8") as rows:
        requests = [Example([row["text"]], []) for row in DictReader(rows)]
    chance = random.Random(0)

    def off_topic(*others: str) -> list[Example]:
        """Everyday requests, and the callers of other organisations."""
        strays = [Example(each.turns, []) for name in others for each in own[name] if len(each.turns) == 1]
        return chance.sample(requests, _OFF_TOPIC) + chance.sample(strays, min(_STRAYS, len(strays)))

    follow_ups = [
        Example([row["opener"], row["text"]], [row["doc"]], [row["answer"]], is_noisy=True)
        for row in read_lines(data / "help" / "dmv" / "questions.jsonl")[_SCORED_FOLLOW_UPS:]
    ]
    squad = [
        Example([row["text"]], [row["doc"]], row["answers"])
        for row in read_lines(data / "search" / "tuning.jsonl")[:_SQUAD_QUESTIONS]
    ]
    articles, wikiqa = _wikiqa(data / "answers" / "tuning.tsv")
    return [
        TuningSet("sample", Path(__file__).parent.parent / "sample", own["sample"] + off_topic("va")),
        TuningSet("shop", OWN / "shop-docs.jsonl", own["shop"] + off_topic("va", "faq")),
        TuningSet("faq", OWN / "faq-docs.jsonl", own["faq"] + off_topic()),
        TuningSet("va", data / "help" / "va" / "pages", own["va"] + off_topic("dmv")),
        TuningSet("dmv", data / "help" / "dmv" / "pages", own["dmv"] + off_topic("va")),
        TuningSet("dmv follow-ups", data / "help" / "dmv" / "pages", follow_ups),
        TuningSet("squad", data / "search" / "docs.jsonl", squad + off_topic("shop")),
        TuningSet("wikiqa", articles, wikiqa + off_topic()),
    ]


def _own(name: str) -> Iterator[Example]:
    for row in read_lines(OWN / f"{name}.jsonl"):
        yield Example(row["turns"], [row["doc"], *row.get("also", [])] if row["doc"] else [], row["answers"])


def _wikiqa(path: Path) -> tuple[Path, list[Example]]:
    """Rebuild each question's article from its sentences. The file has no titles, so they are guessed."""
    rows = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
    articles: dict[str, dict[str, str]] = {}
    examples = []
    for question, group in groupby(rows, key=lambda row: row[0]):
        labelled = [(sentence, label == "1") for _, sentence, label in group]
        subject = next(filter(None, (_SUBJECT.match(sentence) for sentence, _ in labelled[:6])), None)
        if not subject:
            continue
        text = " ".join(_detokenized(sentence) for sentence, _ in labelled)
        article = articles.setdefault(
            text, {"id": str(len(articles)), "title": subject[1].strip(), "text": text}
        )
        answers = [
            " ".join(_detokenized(sentence).split()[:10]) for sentence, is_answer in labelled if is_answer
        ]
        examples.append(Example([_detokenized(question)], [article["id"]], answers))
        if len(examples) == _WIKIQA_QUESTIONS:
            break
    out, content = cache_folder() / "wikiqa.jsonl", "\n".join(map(json.dumps, articles.values()))
    if not out.exists() or out.read_text(encoding="utf-8") != content:  # A new date would mean a new index.
        out.write_text(content, encoding="utf-8")
    return out, examples


def _detokenized(text: str) -> str:
    return re.sub(r" (?=[,.;:?!)%]|'s\b|n't\b)|(?<=[($]) ", "", text.replace("`` ", '"').replace(" ''", '"'))
