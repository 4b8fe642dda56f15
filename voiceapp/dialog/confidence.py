"""When to answer, when to ask back, and when to say that there is nothing."""

from voiceapp.search.findings import Findings, Hit
from voiceapp.search.query import is_topic
from voiceapp.text.stems import is_question

# A short question costs the caller less than a wrong answer.
_SURE = 0.7
_SURE_OF_BROAD_TOPIC = 0.8
_SURE_WITHIN_TITLE = 0.55  # Passages of one article are hard to name, and often agree.
_SURE_RELEVANCE = 0.0
_OFFERED_RELEVANCE = -9.0
_OFFERED_SHARE = 0.01  # Of the best hit's probability.


def worth_offering(findings: Findings) -> list[Hit]:
    if not findings.hits or findings.hits[0].relevance < _OFFERED_RELEVANCE:
        return []
    least = _OFFERED_SHARE * findings.hits[0].probability
    return [hit for hit in findings.hits if hit.relevance >= _OFFERED_RELEVANCE and hit.probability >= least]


def is_sure(findings: Findings) -> bool:
    best = findings.hits[0]
    one_article = "?" not in best.title and all(hit.title == best.title for hit in findings.hits[:2])
    needed = _SURE_OF_BROAD_TOPIC if findings.subtopics else _SURE_WITHIN_TITLE if one_article else _SURE
    return best.probability >= needed and best.relevance > _SURE_RELEVANCE and not findings.doubtful


def prefers_route(findings: Findings) -> bool:
    """A question that a document answers needs no transfer. A request that something be done does."""
    asks = is_question(findings.query) or is_topic(findings.query)
    return findings.wants_person or not (asks and findings.hits and is_sure(findings))
