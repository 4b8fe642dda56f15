"""Search terms and their fitness values, from the recogniser's n-best list (Telstra [0087]-[0117])."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from voiceapp.text.chunker import KeyTerm, key_terms
from voiceapp.text.stems import STOP_WORDS
from voiceapp.text.words import words

C1 = 0.5  # Telstra [0096]
LOW_THRESHOLD_PORTION = 0.8  # Telstra [0110]
# The paper's confidences lie close together, but posteriors have a long tail of near-zero ones.
# A hypothesis counts toward the thresholds if it has this share of the best one's confidence,
CONTENDER_SHARE = 0.5
# and a total this close to the highest ties with it, so that the tail does not decide the ranks.
TIE_SHARE = 0.95

TaggedWord = tuple[str, str]


def select_terms(nbest: Sequence[tuple[str, float]]) -> dict[str, int]:
    """Turn (text, confidence) pairs into search terms with fitness values from 1 to 3, fittest first.

    Confidences may be on any scale that starts at zero.
    """
    if not any(confidence > 0 for _, confidence in nbest):
        nbest = [(text, 1.0) for text, _ in nbest]
    parses = [(_candidates(text), confidence) for text, confidence in nbest]
    ranks = _rank_words(parses)
    fitness: dict[str, int] = {}
    for (word, _), rank in ranks.most_common():
        fitness.setdefault(word, rank)
    for terms, _ in parses:
        for term in terms:
            # Telstra [0114]: a phrase of selected words is as fit as the weakest of them.
            if weakest := min((ranks[word] for word in _search_words(term)), default=0):
                fitness[term.text] = max(weakest, fitness.get(term.text, 0))
    return dict(sorted(fitness.items(), key=lambda entry: -entry[1]))


def thresholds(confidences: Sequence[float]) -> tuple[float, float]:
    """The high and low thresholds of Telstra [0095], over the hypotheses that are in contention.

    Over the whole of a peaked list, the high one would exceed any possible total and the low one vanish.
    """
    highest = max(confidences)
    contenders = [confidence for confidence in confidences if confidence >= CONTENDER_SHARE * highest]
    return C1 * highest * len(contenders), C1 * min(contenders) * len(contenders)


def _rank_words(parses: Sequence[tuple[list[KeyTerm], float]]) -> Counter[TaggedWord]:
    """The final search word list: in how many of the three lists each word is (Telstra [0097]-[0113])."""
    confidences = [confidence for _, confidence in parses]
    totals: dict[TaggedWord, float] = defaultdict(float)
    in_best: set[TaggedWord] = set()
    for terms, confidence in parses:
        heard = dict.fromkeys(word for term in terms for word in _search_words(term))
        for word in heard:
            totals[word] += confidence
        if confidence == max(confidences):
            in_best.update(heard)
    if not totals:
        return Counter()
    high, low = thresholds(confidences)
    tie = TIE_SHARE * max(totals.values())
    leaders = [word for word, total in totals.items() if total >= tie]
    first = [word for word in leaders if word in in_best] or leaders
    second = [word for word in totals if word in in_best]
    third = [
        word
        for word, total in totals.items()
        if word in leaders or total >= high or (word in in_best and total >= LOW_THRESHOLD_PORTION * low)
    ]
    return Counter(first + second + third)


def _candidates(text: str) -> list[KeyTerm]:
    """The parser's terms (Telstra [0088]) or, failing those, each content word, taken for a noun."""
    return key_terms(text) or [KeyTerm((word,), ("noun",)) for word in words(text) if word not in STOP_WORDS]


def _search_words(term: KeyTerm) -> list[TaggedWord]:
    return [(word, tag) for word, tag in zip(term.words, term.tags, strict=True) if word not in STOP_WORDS]
