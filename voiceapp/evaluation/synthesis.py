"""Make test queries from the documents, and make synthesized speech sound like a phone call."""

import random

import numpy as np

from voiceapp.audio.pcm import Audio
from voiceapp.audio.telephone import through_a_line
from voiceapp.evaluation.queries import LabelledQuery
from voiceapp.index.index import Texts
from voiceapp.text.chunker import key_terms
from voiceapp.text.stems import content_stems

_FORMS = (
    "What about {} and {}?",
    "What can you tell me about {} and {}?",
    "I have a question about {} and {}.",
)
_LONGEST_TERM_WORDS = 4

_NOISE_DB = -25  # Against the speech.
_MARGIN_S = 0.3


def synthesize_queries(texts: Texts, count: int = 100, seed: int = 0) -> list[LabelledQuery]:
    """Up to `count` queries, each of two key terms from one sentence of a different passage.

    They use the documents' own words, so they are easier than what callers ask.
    """
    rng = random.Random(seed)
    queries: dict[str, LabelledQuery] = {}
    for passage in rng.sample(range(len(texts.documents)), len(texts.documents)):
        if len(queries) == count:
            break
        sentences = texts.sentences_of(passage)
        rng.shuffle(sentences)
        if terms := next(filter(None, map(_two_terms, sentences)), None):
            text, doc = rng.choice(_FORMS).format(*terms), texts.ids[texts.documents[passage]]
            queries.setdefault(text, LabelledQuery(text, doc, terms[:1], synthesized=True))
    return list(queries.values())


def _two_terms(sentence: str) -> tuple[str, str] | None:
    """The longest noun phrase, and the longest that shares no word with it."""
    terms = [
        term.text
        for term in key_terms(sentence)
        if len(term.words) <= _LONGEST_TERM_WORDS
        and term.tags[-1] == "noun"
        and all(word.isalpha() and len(word) > 2 for word in term.words)
    ]
    terms.sort(key=lambda term: (-len(term), term))
    others = (term for term in terms[1:] if set(content_stems(term)).isdisjoint(content_stems(terms[0])))
    return next(((terms[0], other) for other in others), None)


def over_the_phone(speech: Audio) -> Audio:
    """Add a little room noise, and pass the speech through a telephone line."""
    noise_level = float(speech.samples.std()) * 10 ** (_NOISE_DB / 20) if len(speech.samples) else 0.0
    padded = np.pad(speech.samples, round(_MARGIN_S * speech.sample_rate_hz))
    noise = np.random.default_rng(0).normal(0, noise_level, len(padded)).astype(np.float32)
    return through_a_line(Audio(padded + noise, speech.sample_rate_hz))
