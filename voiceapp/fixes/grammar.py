"""The subgrammar that makes the fixes' words easier to hear."""

from collections.abc import Iterable

from voiceapp.fixes.fix import Fix
from voiceapp.grammar.loading.library import Subgrammars
from voiceapp.lm.bigram import Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon
from voiceapp.text.words import words

_ANSWER_WEIGHT = 0.2  # Callers take up an answer's words, though less often than they ask the question.


def fix_grammars(fixes: Iterable[Fix]) -> Subgrammars:
    """A bigram, so that the words are favoured in other orders too."""
    phrases = []
    for fix in fixes:
        phrases += [(words(each), 1.0) for each in fix.wordings] + [(words(fix.answer), _ANSWER_WEIGHT)]
    lexicon = Lexicon.of(word for phrase, _ in phrases for word in phrase)
    counts = count_bigrams(phrases, lexicon.numbering())
    return {"fixes": Bigram.estimate(counts, lexicon)} if counts else {}
