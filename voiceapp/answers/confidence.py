"""Judge two things apart: whether a document is the topic, and whether a sentence answers the question."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voiceapp.answers.answer import Source
from voiceapp.answers.kinds import MONTH
from voiceapp.answers.page import Page
from voiceapp.answers.sentences import RankedLine, by_length
from voiceapp.index.index import Index
from voiceapp.index.lexical import stem_keys
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.query import Query
from voiceapp.text.stems import content_stems
from voiceapp.text.weekdays import weekdays
from voiceapp.text.words import words
from voiceapp.understanding.acts import Question
from voiceapp.understanding.kinds import FRAMING_STEMS, Wanted
from voiceapp.weights import THRESHOLDS, Features, probability, times, variant

_MOST_PHRASES = 4
_SAME_TEXT = 0.85  # The share of their stems that near-duplicates have in common.
_OWN_WORDS = frozenset(("i", "i'm", "i've", "me", "my", "we", "our", "you", "your"))
_ON_SUBJECT = ("own_cosine", "was_read", "words", "has_kind")
_FRAMING = FRAMING_STEMS.union(content_stems(MONTH.replace("|", " ")))


def without_stale_subject(sources: list[Source]) -> list[Source]:
    """The page under discussion gives up first place, if it is off the topic and the next is surely on it."""
    if sources[1:] and _is_stale(sources[0]) and sources[1].hit.relevance >= THRESHOLDS["sure_relevance"]:
        return [*sources[1:], sources[0]]
    return sources


def likely_sources(sources: Sequence[Source], index: Index) -> tuple[list[Source], float]:
    """Those worth offering, and the probability of the first together with its near-duplicates."""
    if not sources or sources[0].hit.relevance < THRESHOLDS["offered_relevance"] or _is_stale(sources[0]):
        return [], 0.0
    likely, chance = [sources[0]], sources[0].hit.probability
    for source in sources[1:]:
        hit = source.hit
        if hit.probability < THRESHOLDS["offered_share"] * sources[0].hit.probability:
            continue
        if hit.is_subject and not (hit.features["leans"] or hit.features["words_in_document"]):
            continue  # Nothing that the caller said points to it.
        twin = next((each for each in likely if _are_near_duplicates(each.hit, hit, index)), None)
        if twin is likely[0]:
            chance += hit.probability
        elif not twin and hit.relevance >= THRESHOLDS["rival_relevance"]:
            likely.append(source)
    return likely, chance


def closest_source(sources: Sequence[Source]) -> Source | None:
    """The first, if it stands out. A story in the caller's own words can score as low as another topic."""
    stands_out = (
        sources
        and not sources[0].hit.is_subject
        and sources[0].hit.relevance >= THRESHOLDS["closest_relevance"]
        and sources[0].hit.probability >= THRESHOLDS["closest_chance"]
    )
    return sources[0] if stands_out else None


def _is_stale(source: Source) -> bool:
    """Whether it is the page under discussion, and the caller has moved on."""
    hit = source.hit
    if not hit.query or not hit.is_subject:
        return False
    question = hit.query.question
    # As in "how do I vote?". A thing that no page names, such as a sauna, may yet be the pool's.
    is_foreign = not (question.leans or question.noun_phrases or hit.features["words_in_collection"])
    return is_foreign or hit.relevance < THRESHOLDS["subject_relevance"]


def neighbour_with(thing: str, sources: Sequence[Source], subject: int | None, index: Index) -> Source | None:
    """A page in the folder of the one under discussion that mentions what that one does not."""
    if subject is None or not (keys := stem_keys(thing)):
        return None
    folder = index.folders.beside(subject)
    beside = (each for each in sources if each.document in folder)
    return next((each for each in beside if index.held_by(each.hit.document, keys) == keys), None)


def is_sure_of_topic(findings: Findings, likely: Sequence[Source], chance: float, index: Index) -> bool:
    """A short question costs the caller less than a wrong answer."""
    best = likely[0]
    one_article = (
        "?" not in best.title and all(each.title == best.title for each in likely[:2]) and likely[1:]
    )
    fits_another = any(each.hit.relevance >= best.hit.relevance for each in likely[1:])
    is_broad = findings.subtopics or (findings.query.question.is_topic and fits_another)
    needed = THRESHOLDS["sure_of_broad_topic" if is_broad else "sure_within_title" if one_article else "sure"]
    needed = max(needed, index.faq_share * THRESHOLDS["sure_in_faq"])
    return (
        chance >= needed
        and best.hit.relevance >= THRESHOLDS["sure_relevance"]
        and not findings.query.question.doubtful
        and not _names_another(findings.query, best, index)
        and not _strays(findings.query.question, likely)
    )


def _strays(question: Question, likely: Sequence[Source]) -> bool:
    """Whether the first would leave the page under discussion, though the caller named no other.

    After the pool's hours, "do I need to book?" is hardly about the meeting rooms.
    """
    best, *others = likely
    is_named = question.is_elliptical or best.hit.features.get("words_in_title")
    may_stay = question.leans or any(each.hit.is_subject for each in others)
    return question.subject is not None and may_stay and not is_named and not best.hit.is_subject


def _are_near_duplicates(first: Hit, second: Hit, index: Index) -> bool:
    """Whether the caller would hear the same from either. One other number or name makes a difference."""
    one, other = (
        set(content_stems(" ".join(index.texts.sentences_of(hit.passage)))) for hit in (first, second)
    )
    titles = set(content_stems(f"{index.title_of(first.passage)} {index.title_of(second.passage)}"))
    differs = any(stem in titles or not stem.isalpha() for stem in one ^ other)
    return not differs and len(one & other) >= _SAME_TEXT * len(one | other) > 0


def _names_another(query: Query, source: Source, index: Index) -> bool:
    """To the models, "route 17" is as good as "route 42"."""
    asked, titled = (
        [stem for stem in content_stems(text) if stem.isdigit()] for text in (query.text, source.title)
    )
    keys = stem_keys(" ".join(stem for stem in asked if len(stem) > 1))
    return (
        bool(titled and keys)
        and set(titled).isdisjoint(asked)
        and not index.held_by(source.hit.document, keys)
    )


class Missing(NamedTuple):
    """What the question names and the document does not."""

    phrase: str = ""
    # How much nearer the best sentence is without it. Another word for something in it gives less than 0.
    foreignness: float = 0.0


def missing_thing(
    query: Query, hit: Hit, sentence: NDArray[np.float16], index: Index, encoder: SentenceEncoder
) -> Missing:
    said, found = words(query.text), []
    whole = float(encoder.encode(" ".join(said)) @ sentence) if query.question.noun_phrases else 0.0
    for phrase in query.question.noun_phrases[-_MOST_PHRASES:]:
        if absent := [word for word in phrase.split() if _is_absent(word, hit, index)]:
            without = encoder.encode(" ".join(word for word in said if word not in absent))
            named = re.search(rf"\b(?:an? |the )?{re.escape(phrase)}\b", query.text, re.IGNORECASE)
            found.append(Missing(named[0] if named else phrase, float(without @ sentence) - whole))
    return max(found, key=lambda each: each.foreignness, default=Missing())


def _is_absent(word: str, hit: Hit, index: Index) -> bool:
    keys = stem_keys(word)
    is_thing = (
        bool(keys) and word.isalpha() and _FRAMING.isdisjoint(content_stems(word)) and not weekdays(word)
    )
    return is_thing and not index.held_by(hit.document, keys)


def answer_features(
    query: Query, hit: Hit, page: Page, read: Sequence[RankedLine], missing: Missing, index: Index
) -> Features:
    """What tells whether the lines to be read answer. A logit's scale follows the kind of question."""
    question, own = query.question, read[0].features
    personal = not _OWN_WORDS.isdisjoint(words(query.text))
    shared = ("logit", "cosine", "lacks_kind", "on_day", "opens_section_under_question")
    features = {
        **{name: own[name] for name in shared},
        "share": sum(math.exp(line.score) for line in read),
        "lacks_a_thing": bool(missing.phrase),
        "lacks_the_only_thing": bool(missing.phrase) and len(question.noun_phrases) == 1,
        "foreignness": missing.foreignness,
        "is_of_another_sort": hit.features["is_of_another_sort"],
        "is_practical": page.is_practical(),
        **times("when_personal", personal, bias=1.0, logit=own["logit"]),
        **times("for_method", question.wanted is Wanted.METHOD, bias=1.0),
        **times(
            "for_yes_or_no", question.wanted is Wanted.YES_OR_NO, bias=1.0, lacks_a_thing=bool(missing.phrase)
        ),
        **times("in_faq", index.faq_share, bias=1.0, logit=own["logit"]),
        **by_length(hit, index, bias=1.0, logit=own["logit"]),
    }
    if hit.is_subject:
        features |= {name: own[name] for name in _ON_SUBJECT}
        features |= {name: hit.features[name] for name in ("words_in_document", "words_in_collection")}
        features |= by_length(hit, index, lacks_a_thing=bool(missing.phrase), own_cosine=own["own_cosine"])
    return features


def chance_of_answer(query: Query, hit: Hit, features: Features) -> float:
    """Any sentence sounds like a yes, so one that lacks the thing asked about must score well."""
    is_unfounded = (
        query.question.wanted is Wanted.YES_OR_NO
        and features["lacks_a_thing"]
        # The logit says little of a follow-up, or of another wording of an FAQ's question.
        and not hit.is_subject
        and features["bias_in_faq"] < 0.5
        and features["logit"] < THRESHOLDS["yes_or_no_logit"]
    )
    chance = probability(variant("answer", hit.is_subject), features)
    return min(chance, THRESHOLDS["near_answer"] if is_unfounded else 1.0)
