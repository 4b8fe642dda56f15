"""Recognise a request for one detail of what was just read, as in "what was that number again?"."""

import re

from voiceapp.text.stems import content_stems, content_words, stem
from voiceapp.text.words import words
from voiceapp.understanding.acts import Detail, DetailKind, Question
from voiceapp.understanding.kinds import Wanted, wanted_by

# The first kind with a word in the request is meant, so "e-mail address" is no street.
_NAMES = {
    DetailKind.STEP: "step",
    DetailKind.EMAIL: "email mail e",
    DetailKind.WEB: "website site web url link webpage",
    DetailKind.STREET: "address street road avenue",
    DetailKind.PHONE: "phone telephone number digits",
    DetailKind.AMOUNT: "price cost fee amount",
}
_STEMS = {kind: frozenset(map(stem, names.split())) for kind, names in _NAMES.items()}
_AGAIN = frozenset(("again", "repeat", "was", "that", "slowly", "spell", "did"))
_ASKING = frozenset(
    content_stems(
        "say said tell give read repeat spell spelled spelt spelling again slowly slower sorry okay go"
        " back time one last catch get miss hear need write name word letter mention gave"
        " call ring dial contact"
    )
)
_HOW_MUCH_WAS = re.compile(r"\bhow much (?:was|did you say)\b|\bhow much .*\bagain\b")
_STEP = re.compile(r"\bstep (\d+)|\b(\d+)(?:st|nd|rd|th) step")


def detail_asked(text: str, last_said: str) -> Detail | None:
    """Only a request with no other content counts. "What is the number of the pool?" is a question."""
    said, stems = set(words(text)), set(content_stems(text)) - _ASKING
    spelt = "spell" in {stem(word) for word in said} or "spelt" in said
    kind = next((kind for kind, own in _STEMS.items() if stems & own), None)
    if not kind and _HOW_MUCH_WAS.search(" ".join(words(text))):
        kind = DetailKind.AMOUNT
    if not kind and wanted_by(text) is Wanted.CONTACT:  # "Who do I call?"
        kind = DetailKind.PHONE
    others = stems.difference(*_STEMS.values())
    question = Question.about(text)
    if kind is DetailKind.STEP:
        step = _STEP.search(" ".join(content_words(text)))
        return Detail(kind, question, step[1] or step[2]) if step and len(others) <= 1 else None
    if spelt and others <= set(content_stems(last_said)) and (others or not kind):
        return Detail(
            DetailKind.WORD, question, " ".join(each for each in words(text) if stem(each) in others), True
        )
    if (
        not kind
        or others
        or not {"my", "our"}.isdisjoint(said)
        or (kind is DetailKind.AMOUNT and not said & _AGAIN)
    ):
        return None
    return Detail(kind, question, spelt=spelt, again=bool(said & _AGAIN))
