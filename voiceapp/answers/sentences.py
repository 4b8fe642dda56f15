"""Rank a page's sentences by how well they answer. The cross-encoder reads only the best few."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from voiceapp.answers.hours import naming_the_day
from voiceapp.answers.kinds import has_wanted
from voiceapp.answers.page import Line, Page
from voiceapp.answers.rows import say_row
from voiceapp.index.index import Index, full_title
from voiceapp.index.lexical import stem_keys
from voiceapp.models.text import CrossEncoder
from voiceapp.search.findings import Hit
from voiceapp.search.passages import sentence_matches
from voiceapp.search.query import Query
from voiceapp.search.ranker import sentence_cosines
from voiceapp.text.details import STREET, has_contact
from voiceapp.text.weekdays import weekdays
from voiceapp.understanding.kinds import Wanted
from voiceapp.weights import Features, score, times, variant

_CLOSE_MARGIN = 3.5  # A sentence further behind than this is not worth the cross-encoder's time.
_FRAGMENT_WORDS = 4
_LONGEST_JUDGED_WORDS = 70
_BY_LENGTH = ("cosine", "own_cosine", "words", "has_kind", "opens_page", "was_read", "passage")
_REMEDY = re.compile(r"(?:If|To|For|When) [^,]+, ")
_ASKS_FOR_THINGS = re.compile(
    r"\b(?:what|which) (?:\w+ )?(?:\w+s (?:are|do|can|should)|(?:can|do|should|must) (?:i|we|you))\b",
    re.IGNORECASE,
)
_COMPLAINT = re.compile(
    r"\b(?:no|not|never|nobody|nothing|still|cannot|\w+n['’]t|cant|wont|didnt|hasnt)\b", re.IGNORECASE
)


class RankedLine(NamedTuple):
    place: int  # On the page.
    score: float  # A log probability, up to a constant.
    features: Features


def by_length(hit: Hit, index: Index, **features: float) -> Features:
    """Interaction terms with the document's length. Callers ask a long page other things than a short one."""
    return times("of_long", math.log(len(index.texts.passages_of(hit.document))), **features)


class SentenceRanker:
    def __init__(self, index: Index, model: CrossEncoder, most_judged: int) -> None:
        self._index = index
        self._model = model
        self._most_judged = most_judged

    def rank(self, query: Query, hit: Hit, page: Page) -> list[RankedLine]:
        """The few best lines, best first. Their scores are log probabilities."""
        shortlist = self.shortlist(query, hit, page)[: self._most_judged]
        judged = []
        for line in (each for each in shortlist if each.score > shortlist[0].score - _CLOSE_MARGIN):
            both = {"shortlist": line.score, "logit": self._logit(query, page, line.place)}
            features = line.features | both | (by_length(hit, self._index, **both) if hit.is_subject else {})
            features |= times("for_help", query.question.wants_help, **both)
            features |= times("in_faq", self._index.faq_share, **both)
            judged.append(
                RankedLine(line.place, score(variant("sentence", hit.is_subject), features), features)
            )
        total = float(np.logaddexp.reduce([line.score for line in judged]))
        return sorted(
            (line._replace(score=line.score - total) for line in judged), key=lambda line: -line.score
        )

    def shortlist(self, query: Query, hit: Hit, page: Page) -> list[RankedLine]:
        """Every line of the hit's passages, best first, as far as can be told without reading them."""
        index, days = self._index, weekdays(query.text)
        cosines = {passage: sentence_matches(query, index, passage)[0] for passage in hit.passages}
        own = {each: sentence_cosines(query.own_vector, index, each) for each in cosines if hit.is_subject}
        lines = {place: line for place, line in enumerate(page.lines) if line.passage in cosines}
        # Hours for other days are no answer where their passage has those of the day that was asked about.
        has_day = {line.passage for line in lines.values() if days & weekdays(line.text)}
        wanted = query.question.wanted
        of_kind = (
            place for place, line in enumerate(page.lines) if has_wanted(wanted, line.text, query.text)
        )
        first_of_kind, ranked = next(of_kind, None), []
        for place, distinctive in zip(lines, self._distinctive_cosines(query, lines.values()), strict=True):
            line = lines[place]
            if line.passage not in has_day or days & (weekdays(line.text) or days):
                features = {
                    "cosine": float(cosines[line.passage][line.place]),
                    "distinctive_cosine": distinctive,
                    "passage": hit.passages[line.passage],
                    "is_first_of_kind": place == first_of_kind,  # A page gives its main price first.
                    **self._features(query, page, place),
                }
                # A story shares few words with its answer, so meaning counts for more.
                by_meaning = {name: features[name] for name in ("cosine", "heading_cosine", "passage")}
                features |= times("for_help", query.question.wants_help, **by_meaning)
                if hit.is_subject:
                    # A later question is seldom about what was just read, and its own words say the most.
                    features["was_read"] = line.text in query.question.last_read
                    features["own_cosine"] = float(own[line.passage][line.place])
                    features |= by_length(hit, index, **{name: features[name] for name in _BY_LENGTH})
                ranked.append(
                    RankedLine(place, score(variant("shortlist", hit.is_subject), features), features)
                )
        return sorted(ranked, key=lambda line: -line.score)

    def _distinctive_cosines(self, query: Query, lines: Iterable[Line]) -> list[float]:
        """Cosines without what all the lines have in common, which would favour the most general of them."""
        numbers = [self._index.texts.sentence_offsets[line.passage] + line.place for line in lines]
        vectors = np.vstack([self._index.vectors.sentences[numbers], query.vector]).astype(np.float32)
        common = vectors[:-1].sum(axis=0)
        vectors -= np.outer(np.einsum("sd,d->s", vectors, common), common) / (common @ common or 1)
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-3
        return [float(each) for each in np.einsum("sd,d->s", vectors[:-1], vectors[-1])]

    def _features(self, query: Query, page: Page, place: int) -> Features:
        line, question = page.lines[place], query.question
        title = full_title(page.title, line.heading)
        text = naming_the_day(line.text, query.text)
        heading_cosine = float(self._index.vectors.titles[line.passage] @ query.vector)
        opens_section, opens_page = page.opens_section(place), place == page.opening()
        asked_days, days = weekdays(query.text), weekdays(line.text)
        kind = has_wanted(question.wanted, line.text, query.text)
        return {
            "words": query.share_held(stem_keys(text), stem_keys(title)),
            "heading_cosine": heading_cosine,
            "opens_section": opens_section,
            # The more the question is only the heading or the title again, the likelier the start answers it.
            **times("as_asked", heading_cosine, opens_section=opens_section),
            **times("under_question", heading_cosine * ("?" in title), opens_section=opens_section),
            "opens_page": opens_page,
            **times("as_asked", query.share_held(stem_keys(page.title)), opens_page=opens_page),
            "place": math.log1p(line.place),
            "has_kind": bool(kind),
            "lacks_kind": kind is False,
            "on_day": (1 if days & asked_days else -1) * bool(days and asked_days),
            "promises": line.promises,
            **times("for_fact", question.wanted is Wanted.FACT, promises=line.promises),
            "lists_things": line.promises and bool(_ASKS_FOR_THINGS.search(query.text)),
            "gives_remedy": bool(_REMEDY.match(line.text))
            and question.wanted in (Wanted.HELP, Wanted.METHOD),
            "meets_complaint": bool(_REMEDY.match(line.text) and _COMPLAINT.search(query.text)),
            "is_most_exact": question.wanted is Wanted.PLACE and bool(STREET.search(line.text)),
            "is_entry": line.opens_item or line.is_row,
            "is_fragment": line.words < _FRAGMENT_WORDS
            or line.is_heading
            or line.is_aside
            or line.text.endswith("?"),
            "says_whom_to_ask": has_contact(line.text)
            and question.wanted in (Wanted.HELP, Wanted.METHOD, Wanted.PLACE),
        }

    def _logit(self, query: Query, page: Page, place: int) -> float:
        """An item is judged with its lead-in, and a lead-in with its first item."""
        line = page.lines[place]
        texts = [say_row(line.block.cells) if line.is_row else naming_the_day(line.text, query.text)]
        if line.opens_item and not page.opens_section(start := page.list_around(place).start):
            texts.insert(0, page.lines[start - 1].text)
        if (line.promises or line.words < _FRAGMENT_WORDS) and (following := page.after(place)):
            texts.append(following.text)
        text = " ".join(" ".join(texts).split()[:_LONGEST_JUDGED_WORDS])
        return self._model.relevance(query.text, f"{full_title(page.title, line.heading)}. {text}")
