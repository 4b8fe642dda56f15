"""The subgrammar that makes the fixes' words easier to hear."""

from collections.abc import Iterable

import numpy as np

from voiceapp.fixes.fix import Fix
from voiceapp.grammar.loading.library import Subgrammars
from voiceapp.grammar.walk import Grammar
from voiceapp.lm.bigram import Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.mixture import Mixture
from voiceapp.lm.open_grammar import Vocabulary
from voiceapp.text.words import words

_NEW_WORD_PROBABILITY = 1e-5  # As rare as a name in a large collection.
_ANSWER_WEIGHT = 0.2  # Callers take up an answer's words, though less often than they ask the question.


def fix_grammars(fixes: Iterable[Fix]) -> Subgrammars:
    """A bigram, so that the words are favoured in other orders too."""
    counts, lexicon = _counted(fixes)
    return {"fixes": Bigram.estimate(counts, lexicon)} if counts else {}


def favouring(fixes: Iterable[Fix], grammar: Grammar, vocabulary: Vocabulary) -> Grammar:
    """`grammar` for a second pass, in which the fixes' words gain as a likely passage's do."""
    counts, lexicon = _counted(fixes)
    usual = [vocabulary.probability(word) or _NEW_WORD_PROBABILITY for word in lexicon.numbering()]
    own = Vocabulary(lexicon, np.array(usual, np.float32))
    return Mixture(grammar, [Bigram.estimate(counts, lexicon)], np.ones(1), own)


def _counted(fixes: Iterable[Fix]) -> tuple[dict[tuple[int, int], float], Lexicon]:
    phrases = []
    for fix in fixes:
        phrases += [(words(each), 1.0) for each in fix.wordings] + [(words(fix.answer), _ANSWER_WEIGHT)]
    lexicon = Lexicon.of(word for phrase, _ in phrases for word in phrase)
    return count_bigrams(phrases, lexicon.numbering()), lexicon
