"""Stand-ins for what an operator may lack: questions, and callers to say them."""

import random

import numpy as np

from voiceapp.audio.g711 import decode_mulaw, encode_mulaw
from voiceapp.audio.pcm import Audio
from voiceapp.evaluation.queries import Query
from voiceapp.index.index import Texts
from voiceapp.text.chunker import key_terms
from voiceapp.text.stems import content_stems

_FORMS = (
    "What about {} and {}?",
    "What can you tell me about {} and {}?",
    "I have a question about {} and {}.",
)
_LONGEST_TERM_WORDS = 4

_LINE_RATE_HZ = 8000
_BAND_HZ = (300, 3400)
_NOISE_DB = -25  # Against the speech.
_MARGIN_S = 0.3


def synthesize_queries(texts: Texts, count: int = 100, seed: int = 0) -> list[Query]:
    """Up to `count` queries, each of two key terms from one sentence of a different passage.

    They use the documents' own words, so they are easier than what callers ask.
    """
    rng = random.Random(seed)
    queries: dict[str, Query] = {}
    for passage in rng.sample(range(len(texts.documents)), len(texts.documents)):
        if len(queries) == count:
            break
        sentences = texts.sentences_of(passage)
        rng.shuffle(sentences)
        if terms := next(filter(None, map(_two_terms, sentences)), None):
            text, doc = rng.choice(_FORMS).format(*terms), texts.ids[texts.documents[passage]]
            queries.setdefault(text, Query(text, doc, terms[:1], synthesized=True))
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


def over_the_phone(speech: Audio, seed: int = 0) -> Audio:
    """As a telephone line delivers it: with noise, in a narrow band, and through G.711."""
    samples = speech.resampled(_LINE_RATE_HZ).samples
    noise_level = float(samples.std()) * 10 ** (_NOISE_DB / 20) if len(samples) else 0.0
    padded = np.pad(samples, round(_MARGIN_S * _LINE_RATE_HZ))
    spectrum = np.fft.rfft(padded + np.random.default_rng(seed).normal(0, noise_level, len(padded)))
    frequencies_hz = np.fft.rfftfreq(len(padded), 1 / _LINE_RATE_HZ)
    low_hz, high_hz = _BAND_HZ
    gains = np.interp(frequencies_hz, (low_hz - 100, low_hz, high_hz, high_hz + 200), (0, 1, 1, 0))
    line = np.fft.irfft(spectrum * gains, len(padded))
    line *= 0.5 / (np.abs(line).max() or 1)
    return Audio(decode_mulaw(encode_mulaw(line.astype(np.float32))), _LINE_RATE_HZ)
