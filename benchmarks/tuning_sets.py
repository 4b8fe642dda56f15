"""The questions that the weights of search and answers are fitted on. None of them is scored anywhere."""

import json
import random
import re
from collections.abc import Iterator
from csv import DictReader
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from pathlib import Path

from benchmarks.report import read_lines
from voiceapp.settings import cache_folder
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words

OWN = Path(__file__).with_name("tuning")
SAMPLE = Path(__file__).parent.parent / "sample"
OWN_COLLECTIONS = {"sample": SAMPLE, "shop": OWN / "shop-docs.jsonl"}
ANY_OPENING = "*"

_SQUAD_QUESTIONS, _WIKIQA_QUESTIONS = 400, 500
_SCORED_FOLLOW_UPS = 200  # The first rows of an agency's questions.jsonl.
_STRAYS, _OFF_TOPIC, _CHANGES_OF_PAGE = 50, 25, 40
_TALK_ROUTES = (
    "repeat",
    "change_speed",
    "change_volume",
    "thank_you",
    "goodbye",
    "greeting",
    "are_you_a_bot",
    "what_can_i_ask_you",
    "change_language",
)
_SUBJECT = re.compile(r"(?:An? |The )?((?:[^\s,(]+ ){1,5}?)(?:\(|, |is |are |was |were )")


@dataclass(frozen=True)
class Example:
    turns: list[str]  # Only the last is labelled.
    docs: list[str]  # Any of these is right. There are none if the collection is not on the topic.
    answers: list[str] = field(default_factory=list)  # Empty if the document lacks the answer.
    is_noisy: bool = False  # Its answer is only roughly marked. A first turn is about the same page.

    def is_answered_by(self, text: str) -> bool:
        said = words(text)
        if not self.is_noisy:  # A table's row has its labels between the words of the answer.
            patterns = (
                r"\b" + r" (?:\w+ ){0,2}".join(map(re.escape, words(each))) + r"\b" for each in self.answers
            )
            return any(re.search(pattern, " ".join(said)) for pattern in patterns)
        opening = set(pairwise(words(self.answers[0])[:16]))
        return len(opening & set(pairwise(said))) >= 0.6 * len(opening)


@dataclass(frozen=True)
class TuningSet:
    name: str
    documents: Path
    examples: list[Example]


@dataclass(frozen=True)
class FixQuestion:
    text: str
    docs: list[str]  # Its own entry, and then that entry's near-duplicates.
    wording: str = ""  # The question that an operator might fix and that means the same, if there is one.


def fix_questions() -> list[FixQuestion]:
    """The tuning FAQ's questions, and model-labelled rewordings of those that it gets wrong or lacks."""
    docs = {each.turns[0]: each.docs for each in _own("faq") if len(each.turns) == 1}
    same = {row["wording"]: row["same"] for row in read_lines(OWN / "faq-wordings.jsonl")}
    asked = [FixQuestion(text, docs[text], text if text in same else "") for text in docs]
    return asked + [FixQuestion(text, docs[wording], wording) for wording in same for text in same[wording]]


def tuning_sets(data: Path) -> list[TuningSet]:
    own = {name: list(_own(name)) for name in ("sample", "shop", "faq", "va", "dmv")}
    with (data / "routing" / "train.csv").open(encoding="utf-8") as rows:
        requests = [Example([row["text"]], []) for row in DictReader(rows)]
    chance = random.Random(0)

    def off_topic(*others: str) -> list[Example]:
        """Everyday requests, and the callers of other organisations."""
        strays = [Example(each.turns, []) for name in others for each in own[name] if len(each.turns) == 1]
        return chance.sample(requests, _OFF_TOPIC) + chance.sample(strays, min(_STRAYS, len(strays)))

    def off_topic_later(name: str) -> list[Example]:
        """The same, in the middle of a call."""
        openers = [each.turns[0] for each in own[name] if len(each.turns) > 1]
        return [Example([opener, *chance.choice(requests).turns], []) for opener in openers[:_OFF_TOPIC]]

    def on_another_page(name: str) -> list[Example]:
        """First questions and everyday requests, from a caller who has just heard about something else."""
        firsts = [each for each in own[name] if len(each.turns) == 1 and each.answers]
        pairs = (chance.sample(firsts, 2) for _ in range(_CHANGES_OF_PAGE))
        changes = [replace(later, turns=first.turns + later.turns) for first, later in pairs]
        return changes + [Example(each.turns[:1] + chance.choice(requests).turns, []) for each in changes]

    follow_ups = [
        Example([row["opener"], row["text"]], [row["doc"]], [row["answer"]], is_noisy=True)
        for row in read_lines(data / "help" / "dmv" / "questions.jsonl")[_SCORED_FOLLOW_UPS:]
    ]
    # The only real people's words about help pages. Those that are long enough to stand alone serve twice.
    alone = [
        replace(each, turns=each.turns[1:]) for each in follow_ups if len(content_stems(each.turns[1])) >= 4
    ]
    squad = [
        Example([row["text"]], [row["doc"]], row["answers"])
        for row in read_lines(data / "search" / "tuning.jsonl")[:_SQUAD_QUESTIONS]
    ]
    articles, wikiqa = _wikiqa(data / "answers" / "tuning.tsv")
    sets = [
        TuningSet("sample", SAMPLE, own["sample"] + off_topic("va")),
        TuningSet("stories", SAMPLE, list(_own("stories"))[::2]),  # The rest are left for measuring.
        TuningSet("shop", OWN_COLLECTIONS["shop"], own["shop"] + off_topic("va", "faq")),
        TuningSet("faq", OWN / "faq-docs.jsonl", own["faq"] + off_topic()),
        TuningSet("va", data / "help" / "va" / "pages", own["va"] + off_topic("dmv")),
        TuningSet("dmv", data / "help" / "dmv" / "pages", own["dmv"] + off_topic("va")),
        TuningSet("dmv follow-ups", data / "help" / "dmv" / "pages", follow_ups),
        TuningSet("dmv questions", data / "help" / "dmv" / "pages", alone),
        TuningSet("squad", data / "search" / "docs.jsonl", squad + off_topic("shop")),
        TuningSet("wikiqa", articles, wikiqa + off_topic()),
    ]
    for each in sets:
        each.examples.extend(off_topic_later(each.name) if each.name in own else ())
    return sets + [
        TuningSet(f"{name} follow-ups", documents, follow_ups_on(name) + on_another_page(name))
        for name, documents in OWN_COLLECTIONS.items()
    ]


def talk(data: Path) -> list[tuple[str, str]]:
    """Talk, each with its act. Every second line of talk.jsonl is left out, for measuring."""
    with (data / "routing" / "train.csv").open(encoding="utf-8") as rows:
        clinc = [(row["text"], row["route"]) for row in DictReader(rows) if row["route"] in _TALK_ROUTES]
    return clinc[::2] + [(row["text"], row["act"]) for row in read_lines(OWN / "talk.jsonl")[::2]]


def held_out_talk() -> list[tuple[str, str]]:
    return [(row["text"], row["act"]) for row in read_lines(OWN / "talk.jsonl")[1::2]]


def held_out_stories() -> list[Example]:
    return list(_own("stories"))[1::2]


def follow_ups_on(name: str, held_out: bool = False) -> list[Example]:
    """Short later questions. Those after every second opener are left out of the fit, for measuring."""
    calls = [list(call) for _, call in groupby(_own(f"{name}-follow-ups"), key=lambda each: each.turns[0])]
    return [example for call in calls[held_out::2] for example in call]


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
