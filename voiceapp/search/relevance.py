"""What tells whether a document is on the caller's topic at all, and not merely the best there is."""

import math
from collections.abc import Sequence

from voiceapp.index import lexical
from voiceapp.index.index import Index
from voiceapp.search.query import Query
from voiceapp.search.ranker import Candidate, sentence_cosines
from voiceapp.understanding.kinds import Wanted
from voiceapp.weights import Features, times


def topic_features(
    query: Query, index: Index, best: Candidate, rivals: Sequence[Candidate], chance: float
) -> Features:
    """`best` is the document's best passage, and `rivals` are those of the other documents."""
    question, ranked = query.question, best.features
    cosines = {name: ranked[name] for name in ("passage_cosine", "title_cosine", "sentence_cosine")}
    fit = {"logit": ranked["logit"], "cosine": max(cosines.values())}
    # These count otherwise in a story, which has many words that no document needs to have.
    standing = {
        "chance": chance,
        "length": math.log(1 + sum(query.stems.values())),
        "words_in_collection": query.share_held([key for key in query.stems if index.stems.frequency(key)]),
    }
    rival_cosine = max((each.features["passage_cosine"] for each in rivals), default=ranked["passage_cosine"])
    features: Features = {
        **cosines,
        **fit,
        **standing,
        **times("for_help", question.wants_help, bias=1.0, **fit),
        **times("for_story", question.wants_help and not question.is_topic, bias=1.0, **standing),
        **times("in_faq", index.faq_share, bias=1.0, **fit),
        "opening_cosine": ranked["opening_cosine"],
        "content_cosine": float(index.vectors.passages[best.passage] @ query.content_vector),
        "usual_cosine": best.usual_cosine,
        "lead_in_cosine": ranked["passage_cosine"] - rival_cosine,
        "words_in_document": ranked["said_in_document"],
        "words_in_title": ranked["said_in_title"],
        "words_matched": ranked["words"],
        "is_of_another_sort": _is_of_another_sort(query, index, int(index.texts.documents[best.passage])),
        "size": math.log(len(index)),  # In a large collection, something is near to anything.
    }
    if ranked.get("subject"):
        features |= {
            "subject": 1.0,
            "own_cosine": float(sentence_cosines(query.own_vector, index, best.passage).max(initial=0)),
            "leans": question.leans,
            # "Is there a sauna?" names nothing of the pool's page, and is about the pool all the same.
            "is_yes_or_no": question.wanted is Wanted.YES_OR_NO,
        }
    return features


def _is_of_another_sort(query: Query, index: Index, document: int) -> bool:
    """As a page on dog licenses is, for a caller who names a fishing license."""
    for *modifiers, head in map(str.split, query.question.noun_phrases):
        wanted = lexical.stem_keys(" ".join(modifiers))
        is_titled = not lexical.stem_keys(head).isdisjoint(index.title_stems(document))
        if wanted and is_titled and not index.held_by(document, wanted):
            return True
    return False
