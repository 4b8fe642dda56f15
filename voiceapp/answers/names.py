"""What to call a passage or a document aloud."""

import re
from collections.abc import Iterator, Sequence
from statistics import fmean

from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.search.sayable import LENGTH_PREFERENCE, Spellings, new_terms
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words

_MOST_TERMS = 8
_BASE_WEIGHT = 0.2  # So that terms outside the feature set are still ranked.
_LEAD_BONUS = 3
_TITLES_TRIED = 50
_EXAMPLE_WORDS = range(2, 5)
_EXAMPLES = 3
_NAME_WORDS = 6
_SHARED_WORD, _OPENING_BONUS = 0.3, 0.5  # Against 1 for a word that no rival has.
_ASIDE = re.compile(r"\s*\([^)]*\)")
_WORDY_OPENING = re.compile(
    r"^(?:about|(?:frequently asked questions|information) (?:about|on)) ", re.IGNORECASE
)


def telling_terms(query: Query, index: Index, passage: int, lead: str) -> tuple[str, ...]:
    """A passage's index terms that add something to the query. Those of the answering sentence lead."""
    text = " ".join(index.texts.sentences_of(passage))
    in_passage, in_lead = Spellings(text), Spellings(lead)
    said = {*content_stems(query.text), *content_stems(index.title_of(passage))}

    def merit(term: str) -> float:
        weight = fmean([index.terms.features.weight(key_of(stem), passage) for stem in content_stems(term)])
        bonus = _LEAD_BONUS if in_lead.of(term) else 1
        return (weight + _BASE_WEIGHT) * LENGTH_PREFERENCE[len(term.split())] * bonus

    ranked = sorted(new_terms(index, passage, said), key=merit, reverse=True)[: 2 * _MOST_TERMS]
    spelt = filter(None, map(in_passage.of, ranked))
    # Half of "24/7" is no name.
    whole = (each for each in spelt if f"{each}/" not in text and f"/{each}" not in text)
    return tuple(whole)[:_MOST_TERMS]


def example_topics(index: Index) -> list[str]:
    """A few things that callers can ask about, from all over the collection."""
    count = len(index.texts.titles)
    tried = (index.texts.titles[number] for number in range(0, count, max(count // _TITLES_TRIED, 1)))
    names = [
        name for title in tried if words(title) and len((name := short_name(title)).split()) in _EXAMPLE_WORDS
    ]
    names = list(dict.fromkeys(names))
    return names[:: max(len(names) // _EXAMPLES, 1)][:_EXAMPLES]


def short_name(title: str, rivals: Sequence[str] = ()) -> str:
    """A few of a title's words that tell it from its `rivals`."""
    plain = _ASIDE.sub("", title).strip(" :") or title
    if "?" not in plain:
        plain = _WORDY_OPENING.sub("", plain) or plain
    taken = [set(content_stems(rival)) for rival in rivals]

    def is_telling(name: str) -> bool:
        return bool(stems := set(content_stems(name))) and not any(stems <= other for other in taken)

    if "?" not in plain and len(plain.split()) <= _NAME_WORDS:
        return plain if is_telling(plain) or len(title.split()) > _NAME_WORDS else title
    said = plain.split()
    spans = [said[start:end] for start, end in _phrases(said)]
    shared = set().union(*taken)

    def merit(span: list[str]) -> float:
        stems = set(content_stems(" ".join(span)))
        return (
            len(stems - shared) + _SHARED_WORD * len(stems & shared) + _OPENING_BONUS * (span[0] == said[0])
        )

    best = max(spans, key=merit, default=said[:_NAME_WORDS])
    return " ".join(best).strip(",;:.?!") or title


def _phrases(said: list[str]) -> Iterator[tuple[int, int]]:
    """The short stretches that start and end with a content word, cut no phrase in two, and hold no stop."""
    is_content = [bool(content_stems(word)) for word in said]
    starts = [
        at
        for at in range(len(said))
        if is_content[at] and (not at or not is_content[at - 1] or _ends(said[at - 1]))
    ]
    ends = [
        at + 1
        for at in range(len(said))
        if is_content[at] and (not any(is_content[at + 1 : at + 2]) or _ends(said[at]))
    ]
    for start in starts:
        for end in ends:
            if 0 < end - start <= _NAME_WORDS and not any(
                word[-1] in ".?!:;" for word in said[start : end - 1]
            ):
                yield start, end


def _ends(word: str) -> bool:
    return word[-1] in ",.?!:;"
