"""From hits to answers: choose the words to read, and judge whether they answer."""

import math
from dataclasses import dataclass, field, replace

from voiceapp.answers.answer import Answer, Answers, Source, Verdict
from voiceapp.answers.confidence import (
    answer_features,
    chance_of_answer,
    closest_source,
    is_sure_of_topic,
    likely_sources,
    missing_thing,
    neighbour_with,
    without_stale_subject,
)
from voiceapp.answers.hours import on_days
from voiceapp.answers.names import telling_terms
from voiceapp.answers.page import Page
from voiceapp.answers.parts import parts_of
from voiceapp.answers.rows import columns_asked, say_row
from voiceapp.answers.sentences import RankedLine, SentenceRanker
from voiceapp.answers.units import opening_at, unit_at
from voiceapp.index.index import Index
from voiceapp.index.lexical import stem_keys
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.passages import best_first, excerpt
from voiceapp.search.query import Query
from voiceapp.text.stems import content_stems
from voiceapp.text.weekdays import weekdays
from voiceapp.understanding.kinds import Wanted
from voiceapp.weights import THRESHOLDS, Features

_NAMED_SOURCES = 6
_PAIR_WORDS = 50
_HEADING_SHARE = 0.8  # Of the question's words. A heading's cosine is raised by its page's title.
_GENERAL_KINDS = (Wanted.HELP, Wanted.DEFINITION, Wanted.YES_OR_NO)
_OPEN_KINDS = (*_GENERAL_KINDS, Wanted.METHOD, Wanted.FACT)  # No one amount, time or name settles these.
_LIGHT_WORDS = frozenset(content_stems("need get want like know learn help information info question hear"))


@dataclass(frozen=True)
class Reading:
    """An answer from one hit, before anyone has decided whether to give it."""

    answer: Answer
    chance: float = 1.0  # That it answers the question.
    missing: str = ""
    features: Features = field(default_factory=dict)  # What that was judged on, if it was.


class Answerer:
    """Shared by all calls."""

    def __init__(self, index: Index, encoder: SentenceEncoder, sentences: SentenceRanker) -> None:
        self._index = index
        self._encoder = encoder
        self.sentences = sentences

    def answers(self, findings: Findings) -> Answers:
        query = findings.query
        ranked = without_stale_subject(self.sources(findings))
        likely, chance = likely_sources(ranked, self._index)
        if likely[1:]:  # They may have to be told apart by name.
            likely[:_NAMED_SOURCES] = map(self._with_terms, likely[:_NAMED_SOURCES])
        verdict = Verdict.UNSURE if likely else Verdict.NOT_COVERED
        answers = Answers(
            query.question,
            verdict,
            tuple(ranked),
            tuple(likely),
            terms=tuple(query.terms),
            subtopics=findings.subtopics,
        )
        if not likely:
            return _with_none_likely(answers)
        is_sure = is_sure_of_topic(findings, likely, chance, self._index)
        # To ask whether they mean the page under discussion would sound deaf.
        is_alone = chance >= THRESHOLDS["sure"] or not likely[1:]
        stays = likely[0].hit.is_subject and (is_alone or query.question.leans)
        if not is_sure and (not stays or query.question.doubtful):
            return answers
        reading = self.read(likely[0].hit)
        if reading.chance < THRESHOLDS["answers"] or (reading.missing and not is_sure):
            if beside := neighbour_with(reading.missing, ranked[1:], query.question.subject, self._index):
                return replace(answers, likely=(beside,))
            return replace(answers, verdict=Verdict.TOPIC_ONLY, missing=reading.missing)
        answer = reading.answer
        return replace(answers, verdict=Verdict.ANSWERED, ranked=(answer.source, *ranked[1:]), answer=answer)

    def sources(self, findings: Findings) -> list[Source]:
        return [self._source(hit) for hit in findings.hits]

    def answer(self, hit: Hit) -> Answer:
        """For a document that the caller chose. If nothing in it comes near the question, its opening."""
        reading = self.read(hit)
        is_near = reading.chance >= THRESHOLDS["near_answer"]
        return reading.answer if is_near else self.read(replace(hit, query=None)).answer

    def from_passage(self, hit: Hit, query: Query) -> Answer:
        """For a passage that the operator chose, so whether it answers is not judged."""
        source, page = self._source(hit), Page(self._index, hit)
        own = (place for place, line in enumerate(page.lines) if line.passage == hit.passage)
        start = next(own, page.opening())
        is_entry = page.opens_section(start) and "?" in (page.lines[start].heading or page.title)
        if is_entry or is_general(query, page.title) or not (ranked := self.sentences.rank(query, hit, page)):
            return self._compose(source, page, opening_at(page, start), {}, is_opening=True)
        return self._compose(source, page, *self.unit(query, page, ranked))

    def section(self, hit: Hit) -> Answer:
        """For a section that the caller chose: the page from the hit's passage on."""
        page = Page(self._index, hit)
        start = next((place for place, line in enumerate(page.lines) if line.passage >= hit.passage), 0)
        return self._compose(self._source(hit), page, opening_at(page, start or page.opening()), {}, True)

    def read(self, hit: Hit) -> Reading:
        source, query = self._source(hit), hit.query
        page = Page(self._index, hit)
        ranked = self.sentences.rank(query, hit, page) if query and not is_general(query, page.title) else []
        if not query or not ranked:
            return Reading(self._compose(source, page, opening_at(page, page.opening()), {}, is_opening=True))
        asked_heading = ranked[0].features["heading_cosine"] >= THRESHOLDS["same_question"]
        is_opening = self._faq_entry(query, page, ranked[0]) is not None
        unit, said = self.unit(query, page, ranked)
        answer = self._compose(source, page, unit, said, is_opening, asked_heading)
        if query.question.wants_help:
            return Reading(answer)
        line = page.lines[ranked[0].place]
        vector = self._index.vectors.sentences[self._index.texts.sentence_offsets[line.passage] + line.place]
        missing = missing_thing(query, hit, vector, self._index, self._encoder)
        read = [ranked[0], *(each for each in ranked[1:] if each.place in unit)]
        features = answer_features(query, hit, page, read, missing, self._index)
        return Reading(answer, chance_of_answer(query, hit, features), missing.phrase, features)

    def unit(self, query: Query, page: Page, ranked: list[RankedLine]) -> tuple[list[int], dict[int, str]]:
        """The lines to read around the first of `ranked`, and the words for those that are read in part."""
        place, wanted = ranked[0].place, query.question.wanted
        if (entry := self._faq_entry(query, page, ranked[0])) is not None:
            return opening_at(page, entry), {}
        unit, said = unit_at(page, place, wanted, query.stems), {}
        if page.lines[place].is_row and sum(page.lines[each].is_row for each in unit) == 1:
            cells, explanation = columns_asked(page, place, wanted, query.stems)
            unit, said = list(dict.fromkeys([*unit, *explanation])), {place: say_row(cells)}
        elif days := weekdays(query.text):
            unit = _with_other_days(page, unit, days)
            said = {
                each: on_days(page.lines[each].text, days) for each in unit if not page.lines[each].is_row
            }
        elif ranked[1:] and math.exp(ranked[1].score) >= THRESHOLDS["runner_up_sentence"]:
            other = unit_at(page, ranked[1].place, wanted, query.stems)
            is_open = wanted in _OPEN_KINDS and (
                query.question.wants_help
                or query.question.subject is not None
                or page.lines[other[0]].promises
            )
            unit = _with_neighbour(page, unit, other, anywhere=is_open)
        return unit, said

    def _faq_entry(self, query: Query, page: Page, best: RankedLine) -> int | None:
        """Where the author's own answer starts, if the caller asked the question above it."""
        line = page.lines[best.place]
        if "?" not in (line.heading or page.title):
            return None
        start = next(place for place in range(best.place, -1, -1) if page.opens_section(place))
        is_same = best.features["heading_cosine"] >= THRESHOLDS["same_question"] and (
            not line.heading or query.share_held(stem_keys(f"{page.title} {line.heading}")) > _HEADING_SHARE
        )
        return start if start == best.place or is_same else None

    def _compose(
        self,
        source: Source,
        page: Page,
        unit: list[int],
        said: dict[int, str],
        is_opening: bool = False,
        asked_heading: bool = False,
    ) -> Answer:
        parts = parts_of(page, unit, said, asked_heading)
        first = page.lines[unit[0]]
        # The source shows the words that were read, and fills up with the best of their passage.
        own = self._index.texts.sentences_of(first.passage)
        sentences = own + [each for each in parts[0].quotes if each not in own]
        order = dict.fromkeys(
            [*map(sentences.index, parts[0].quotes), *self._order(source.hit, first.passage)]
        )
        shown = replace(source, heading=first.heading, excerpt=excerpt(sentences, list(order)))
        return Answer(shown, parts, is_opening)

    def _source(self, hit: Hit) -> Source:
        texts = self._index.texts
        own = texts.sentences_of(hit.passage)
        order = self._order(hit, hit.passage)
        return Source(
            hit,
            texts.ids[hit.document],
            texts.titles[hit.document],
            texts.headings[hit.passage],
            excerpt(own, order),
        )

    def _with_terms(self, source: Source) -> Source:
        if not (hit := source.hit).query:
            return source
        lead = self._index.texts.sentences_of(hit.passage)[self._order(hit, hit.passage)[0]]
        return replace(source, terms=telling_terms(hit.query, self._index, hit.passage, lead))

    def _order(self, hit: Hit, passage: int) -> list[int]:
        if hit.query:
            return best_first(hit.query, self._index, passage)
        return list(range(len(self._index.texts.sentences_of(passage))))


def is_general(query: Query, title: str) -> bool:
    """As "fence permits" and "do I need a fence permit" are, unlike "how much is a fence permit"."""
    asked = set(content_stems(query.text)) - _LIGHT_WORDS
    return query.question.wanted in _GENERAL_KINDS and bool(asked) and asked <= set(content_stems(title))


def _with_none_likely(answers: Answers) -> Answers:
    """A question that names no topic of its own is about the page under discussion all the same."""
    question, subject = answers.question, next((each for each in answers.ranked if each.hit.is_subject), None)
    if subject and question.leans and not (question.wants_help or question.doubtful):
        return replace(answers, verdict=Verdict.TOPIC_ONLY, likely=(subject,))
    return replace(answers, closest=closest_source(answers.ranked))


def _with_other_days(page: Page, unit: list[int], days: frozenset[int]) -> list[int]:
    """A weekend has two days, whose hours may stand in two sentences."""
    for place in {unit[0] - 1, unit[-1] + 1}.intersection(range(len(page.lines))):
        covered = weekdays(" ".join(page.lines[each].text for each in unit))
        if days & covered and (days - covered) & weekdays(page.lines[place].text):
            unit = _with_neighbour(page, unit, [place])
    return unit


def _with_neighbour(page: Page, unit: list[int], other: list[int], anywhere: bool = False) -> list[int]:
    """Both units, if they are short together, and touch or may be `anywhere` on the page."""
    both = sorted({*unit, *other})
    touch = both[-1] - both[0] < len(both) and not any(map(page.opens_section, both[1:]))
    return (
        both if (touch or anywhere) and sum(page.lines[each].words for each in both) <= _PAIR_WORDS else unit
    )
