"""The stages of a turn that depend on the index, set up for one index."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import lru_cache, partial

import numpy as np

from voiceapp.answers.answer import Answers
from voiceapp.answers.answerer import Answerer
from voiceapp.answers.sentences import SentenceRanker
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.fixes.answers import fixed_answers
from voiceapp.fixes.fix import Fix
from voiceapp.fixes.grammar import favouring, fix_grammars
from voiceapp.fixes.matcher import Matcher
from voiceapp.fixes.passages import locate
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.walk import Grammar
from voiceapp.index.index import Index
from voiceapp.lazy import lazy
from voiceapp.lm.mixture import Mixture
from voiceapp.lm.open_grammar import OpenGrammar
from voiceapp.lm.phrase_model import phrase_model
from voiceapp.lm.scaled import ScaledGrammar
from voiceapp.lm.with_phrases import WithPhrases
from voiceapp.models.text import CrossEncoder, SentenceEncoder
from voiceapp.search.query import Query
from voiceapp.search.ranker import rank
from voiceapp.search.reranker import Reranker
from voiceapp.search.searcher import Searcher
from voiceapp.settings import Profile
from voiceapp.text.words import words
from voiceapp.understanding.acts import Question
from voiceapp.understanding.interpreter import Interpreter

_SUBGRAMMARS = 25
_REMEMBERED = 5000  # Wordings and passages, so that saving one fix does not set up all the others again.
_PRIOR_SCALE = 0.15  # The first pass may have missed the very word that tells the passages apart.
_DECISIVE_LEADS = {Profile.LIGHT: 1.0, Profile.DEFAULT: 4.0, Profile.ACCURATE: 8.0}
_RERANKED_PASSAGES = {Profile.LIGHT: 3, Profile.DEFAULT: 8, Profile.ACCURATE: 12}
_JUDGED_SENTENCES = {Profile.LIGHT: 2, Profile.DEFAULT: 6, Profile.ACCURATE: 8}


class Collection:
    def __init__(
        self,
        index: Index,
        interpreter: Interpreter,
        library: Library,
        encoder: SentenceEncoder,
        cross_encoder: CrossEncoder,
        profile: Profile,
    ) -> None:
        reranker = Reranker(index, cross_encoder, _RERANKED_PASSAGES[profile])
        self.index = index
        self.vocabulary = index.grammars.vocabulary()
        self.word_list = index.additions.word_list()
        self.interpreter = interpreter
        self.searcher = Searcher(index, encoder, reranker)
        self.answerer = Answerer(
            index, encoder, SentenceRanker(index, cross_encoder, _JUDGED_SENTENCES[profile])
        )
        self._decisive_lead = _DECISIVE_LEADS[profile]
        self._store = library.store
        self._query = lru_cache(_REMEMBERED)(partial(_query_of, self.searcher, interpreter))
        self._locate = lru_cache(_REMEMBERED)(partial(locate, index))
        self.fixes = Matcher((), index, self._query, self._locate, {})
        self.favoured = fix_grammars(())

    def with_fixes(self, fixes: Sequence[Fix], targets: Mapping[str, str]) -> "Collection":
        collection = copy(self)
        collection.fixes = Matcher(fixes, self.index, self._query, self._locate, targets)
        collection.favoured = fix_grammars(each.fix for each in collection.fixes.live)
        return collection

    def answers(self, question: Question) -> Answers:
        """What the documents have on a question, unless a fix has the better claim to it."""
        findings = self.searcher.search(question)
        if live := self.fixes.match(findings):
            return fixed_answers(live, findings, self.answerer, self.index)
        return self.answerer.answers(findings)

    def open_grammar(self, grammar: Grammar) -> Grammar:
        """`grammar`, made to accept any words, under the phrase model if the index has the makings of one."""
        opened = OpenGrammar(grammar, self.vocabulary)
        return WithPhrases(opened, self._phrase_model) if self._phrase_model else opened

    @lazy
    def _phrase_model(self) -> ScaledGrammar | None:
        rules, examples = self.interpreter.analyser.rules, self.index.additions.transcripts.all()
        return phrase_model(rules if rules.roots else None, examples) if rules.roots or examples else None

    def knows(self, text: str) -> bool:
        return all(self.vocabulary.probability(word) for word in words(text))

    def second_pass(self, grammar: Grammar, nbest: Sequence[Hypothesis]) -> Grammar | None:
        """`grammar` with the subgrammars of the likely passages and fixes, if any are in doubt."""
        query = self.searcher.query(self.interpreter.analyser.analyse(nbest))
        likely = rank(query, self.index)[:_SUBGRAMMARS]
        scores = np.array([each.score for each in likely])
        # A word that the collection lacks may be a misheard name, so it takes a wider lead.
        decisive = self._decisive_lead * (1 if self.knows(nbest[0].text) else 3)
        usual = grammar
        if not self.knows(nbest[0].text) and (near := self.fixes.near(query)):
            grammar = favouring(near, grammar, self.vocabulary)
        if not likely or (scores[0] - scores[1:2] > decisive).all():
            return None if grammar is usual else grammar
        subgrammars = [self.index.grammars.subgrammar(each.passage, self._store) for each in likely]
        return Mixture(grammar, subgrammars, np.exp(_PRIOR_SCALE * (scores - scores[0])), self.vocabulary)


def _query_of(searcher: Searcher, interpreter: Interpreter, wording: str) -> Query:
    return searcher.query(interpreter.analyser.analyse([Hypothesis(wording, 1.0)]))
