"""What to call a passage or a document aloud."""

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


def telling_terms(query: Query, index: Index, passage: int, lead: str) -> tuple[str, ...]:
    """A passage's index terms that add something to the query. Those of the answering sentence lead."""
    in_passage, in_lead = Spellings(" ".join(index.texts.sentences_of(passage))), Spellings(lead)
    said = {*content_stems(query.text), *content_stems(index.title_of(passage))}

    def merit(term: str) -> float:
        weight = fmean([index.terms.features.weight(key_of(stem), passage) for stem in content_stems(term)])
        bonus = _LEAD_BONUS if in_lead.of(term) else 1
        return (weight + _BASE_WEIGHT) * LENGTH_PREFERENCE[len(term.split())] * bonus

    ranked = sorted(new_terms(index, passage, said), key=merit, reverse=True)[: 2 * _MOST_TERMS]
    return tuple(spelt for term in ranked if (spelt := in_passage.of(term)))[:_MOST_TERMS]


def example_topic(index: Index) -> str:
    """A short title, to show callers what they can ask about."""
    titles = (index.texts.titles[number] for number in range(min(len(index.texts.titles), _TITLES_TRIED)))
    short = (title for title in titles if len(title.split()) in _EXAMPLE_WORDS)
    return next((title for title in short if words(title) and "?" not in title), "")
