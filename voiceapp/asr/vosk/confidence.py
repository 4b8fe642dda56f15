"""Turn Vosk's raw scores into an n-best list with confidences.

A phrase list matches anything, so what is heard under it is held against a free pass: what the same model
hears in the same audio with its whole language to choose from.
"""

from collections import defaultdict
from collections.abc import Sequence, Set

import numpy as np

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.asr.vosk.model import UNKNOWN, Alternative
from voiceapp.grammar.walk import IMPOSSIBLE, Grammar

_NBEST = 5
_ALMOST_ONE = 0.999  # So that rounding cannot take a sum over 1.
_MIDDLING = 0.7  # Accepted, but worth confirming.
# How far the free pass may outscore the grammar, and the chance that the grammar is right all the
# same. The free pass pays more for each word, so a true match tends to come out ahead of it.
_LEADS = (-12.0, 0.0, 9.0, 20.0, 40.0)
_CHANCES = (0.95, _MIDDLING, 0.5, 0.1, 0.0)


def free_nbest(free: Sequence[Alternative]) -> list[Hypothesis]:
    return _nbest((free, 1.0))


def strict_nbest(
    grammar: Grammar, bound: Sequence[Alternative], free: Sequence[Alternative], beside_lost: Set[str]
) -> list[Hypothesis]:
    """The n-best list under a strict grammar, without the fragments and blends that Vosk lets through."""
    sentences = [each for each in bound if _is_sentence(grammar, each.words)]
    if not sentences:
        # The free pass may have found a sentence that the bigram's narrow lattice lost.
        return [each for each in free_nbest(free) if _is_sentence(grammar, each.text.split())]
    chance = _chance(sentences[0], free, beside_lost)
    return _nbest((sentences, chance if sentences[0] == bound[0] else min(chance, _MIDDLING)))


def open_nbest(
    bound: Sequence[Alternative], free: Sequence[Alternative], beside_lost: Set[str]
) -> list[Hypothesis]:
    """The n-best list under an open grammar. The free pass supplies words that the phrase list lacks."""
    chance = _chance(bound[0], free, beside_lost) if bound and _text(bound[0]) else 0.0
    return _nbest((bound, chance), (free, 1 - chance))


def _chance(best: Alternative, free: Sequence[Alternative], beside_lost: Set[str]) -> float:
    if not free:
        return _MIDDLING
    if "".join(best.words) == "".join(free[0].words):  # Where words divide is a matter of spelling.
        return 1.0
    chance = float(np.interp(free[0].score - best.score, _LEADS, _CHANCES))
    # The caller may have said the word that the model lacks, and meant something else by it.
    return chance if beside_lost.isdisjoint(best.words) else min(chance, _MIDDLING)


def _is_sentence(grammar: Grammar, words: Sequence[str]) -> bool:
    state = grammar.start()
    for word in words:  # Only $GARBAGE takes `UNKNOWN`.
        if (step := state.advance(word)) is None:
            return False
        state = step.state
    return state.final > IMPOSSIBLE


def _nbest(*passes: tuple[Sequence[Alternative], float]) -> list[Hypothesis]:
    """Share each pass's chance among its alternatives. The share of one with no words is lost."""
    confidences: dict[str, float] = defaultdict(float)
    for alternatives, chance in passes:
        scores = np.array([each.score for each in alternatives])
        shares = np.exp(scores - np.logaddexp.reduce(scores))
        for alternative, share in zip(alternatives, shares, strict=True):
            confidences[_text(alternative)] += float(chance * share)
    confidences.pop("", None)
    best = sorted(filter(confidences.get, confidences), key=confidences.__getitem__, reverse=True)[:_NBEST]
    if not best:
        return []
    # Those cut from the list hand their share on, or a long question with many variants would be rejected.
    scale = min(sum(confidences.values()), _ALMOST_ONE) / sum(confidences[text] for text in best)
    return [Hypothesis(text, confidences[text] * scale) for text in best]


def _text(alternative: Alternative) -> str:
    return " ".join(word for word in alternative.words if word != UNKNOWN)
