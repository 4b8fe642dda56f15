"""Extract each passage's features and index terms, and each word's importance (Telstra [0036]-[0049])."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from voiceapp.index.importance import word_importance
from voiceapp.index.novelty import word_novelty
from voiceapp.progress import Progress, unseen
from voiceapp.text.chunker import key_terms
from voiceapp.text.stems import STOP_WORDS
from voiceapp.text.words import words

TITLE_WEIGHT = 1.0  # Telstra [0044].
# The more novel half of a passage's content words are features, but a short passage has none to spare.
FEATURE_SHARE = 0.5
MIN_FEATURE_WORDS = 12


@dataclass(frozen=True)
class Extraction:
    """Feature sets and index terms by passage, and importance by word (Telstra [0043], [0049], [0048])."""

    features: list[dict[str, float]]
    index_terms: list[list[str]]
    importance: dict[str, float]


def key_term_texts(sentence: str) -> list[str]:
    return [term.text for term in key_terms(sentence)]


def extract(
    passages: Sequence[tuple[str, Sequence[str]]],
    progress: Progress = unseen,
    terms_of: Callable[[str], list[str]] = key_term_texts,
) -> Extraction:
    """Analyse a collection of passages, each given as its title and its sentences."""
    texts = [" ".join(words(" ".join([title, *sentences]))) for title, sentences in passages]
    shown = progress(passages, total=len(passages), description="Finding key terms")
    feature_sets, index_terms = [], []
    for (title, sentences), text, novelty in zip(shown, texts, word_novelty(texts), strict=True):
        title_terms = terms_of(title)
        terms = title_terms + [term for sentence in sentences for term in terms_of(sentence)]
        features = _novel_words(text, novelty)
        features |= _novel_phrases(terms, features)
        for feature in dict.fromkeys([*_content(words(title)), *title_terms]):
            features[feature] = features.get(feature, 0.0) + TITLE_WEIGHT
        kept = (term for term in terms if term in features or not features.keys().isdisjoint(term.split()))
        # Terms recur across passages, and a large collection should hold each string once.
        feature_sets.append({sys.intern(feature): weight for feature, weight in features.items()})
        index_terms.append([sys.intern(term) for term in dict.fromkeys(kept)])
    return Extraction(feature_sets, index_terms, word_importance(text.split() for text in texts))


def _novel_words(text: str, novelty: dict[str, float]) -> dict[str, float]:
    """The content words that describe a passage best, with the best scaled to 1 (Telstra [0040]-[0041])."""
    scores = {word: novelty[word] for word in _content(novelty)}
    limit = max(MIN_FEATURE_WORDS, round(FEATURE_SHARE * len(scores)))
    if not any(scores.values()):
        # With nothing to differ from, as in a collection of one, frequency is the only evidence, and
        # too weak to drop any word on.
        scores, limit = dict(Counter(_content(text.split()))), len(scores)
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:limit]
    return {word: scores[word] / scores[best[0]] for word in best if scores[word] > 0}


def _novel_phrases(terms: Iterable[str], novel_words: dict[str, float]) -> dict[str, float]:
    """The key terms made of novel words alone, each with the mean score of its words."""
    phrases = {}
    for term in terms:
        content = _content(term.split())
        if len(content) > 1 and all(word in novel_words for word in content):
            phrases[term] = sum(novel_words[word] for word in content) / len(content)
    return phrases


def _content(candidates: Iterable[str]) -> list[str]:
    return [word for word in candidates if word not in STOP_WORDS]
