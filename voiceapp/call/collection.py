"""An index, made ready to be listened for and searched."""

from collections.abc import Sequence

import numpy as np

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.dialog.states import Stage
from voiceapp.grammar.loading.library import Library, RuleGrammar, Subgrammars
from voiceapp.grammar.walk import Grammar
from voiceapp.index.index import Index
from voiceapp.lm.mixture import Mixture
from voiceapp.models.text import CrossEncoder, SentenceEncoder
from voiceapp.search.ranker import rank
from voiceapp.search.searcher import Searcher
from voiceapp.settings import Profile
from voiceapp.text.words import words
from voiceapp.understanding.analyser import Analyser
from voiceapp.understanding.expectation import Expectation

_SUBGRAMMARS = 25
_PRIOR_SCALE = 0.15  # The first pass may have missed the very word that tells the passages apart.
_DECISIVE_LEADS = {Profile.LIGHT: 1.0, Profile.DEFAULT: 4.0, Profile.ACCURATE: 8.0}
_CLOSE_CANDIDATES = {Profile.LIGHT: 3, Profile.DEFAULT: 8, Profile.ACCURATE: 12}


class Collection:
    def __init__(
        self, index: Index, library: Library, encoder: SentenceEncoder, reader: CrossEncoder, profile: Profile
    ) -> None:
        self.index = index
        self.vocabulary = index.grammars.vocabulary()
        self.word_list = index.additions.word_list()
        self.analyser = Analyser(index, library, encoder)
        self.searcher = Searcher(index, reader, _CLOSE_CANDIDATES[profile])
        self._decisive_lead = _DECISIVE_LEADS[profile]
        self._topic = index.grammars.topic()
        self._store = library.store

    def listening(self, stage: Stage, added: RuleGrammar, favoured: Subgrammars) -> Expectation:
        return Expectation(stage, self._topic, added, {**self.analyser.subgrammars, **favoured})

    def knows(self, text: str) -> bool:
        return all(self.vocabulary.probability(word) for word in words(text))

    def second_pass(self, grammar: Grammar, nbest: Sequence[Hypothesis]) -> Grammar | None:
        """`grammar` with the subgrammars of the likely passages, unless one is decisively ahead."""
        likely = rank(self.analyser.analyse(nbest), self.index)[:_SUBGRAMMARS]
        scores = np.array([each.score for each in likely])
        # A word that the collection lacks may be a misheard name, so it takes a wider lead.
        decisive = self._decisive_lead * (1 if self.knows(nbest[0].text) else 3)
        if not likely or (scores[0] - scores[1:2] > decisive).all():
            return None
        subgrammars = [self.index.grammars.subgrammar(each.passage, self._store) for each in likely]
        return Mixture(grammar, subgrammars, np.exp(_PRIOR_SCALE * (scores - scores[0])), self.vocabulary)
