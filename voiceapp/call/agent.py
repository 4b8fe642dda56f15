"""One turn of a call: recognise, understand, search and decide."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.turn import Turn, record
from voiceapp.dialog.listening import Listening
from voiceapp.dialog.policy import Dialog
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Event, NoInput, NoMatch, Search, State
from voiceapp.grammar.bias import OpenGrammar
from voiceapp.grammar.mixture import Mixture
from voiceapp.grammar.store import Store
from voiceapp.grammar.walk import Grammar
from voiceapp.index.index import Index
from voiceapp.recognition.recognizer import Hypothesis, Recognizer, accepted
from voiceapp.search.findings import Findings
from voiceapp.search.forms import Forms
from voiceapp.search.naming import example_topic
from voiceapp.search.ranking import rank
from voiceapp.search.searcher import Searcher
from voiceapp.settings import Binding, Profile
from voiceapp.text.words import words

_SUBGRAMMARS = 25
_PRIOR_SCALE = 0.15  # The first pass may have missed the very word that tells the passages apart.
_CLOSE_CANDIDATES = {Profile.LIGHT: 4, Profile.DEFAULT: 8, Profile.ACCURATE: 12}

Outcome = tuple[State, Turn]


class Agent:
    """Shared by all calls. It keeps nothing of any, so a turn can be worked out and then thrown away."""

    def __init__(
        self, index: Index, profile: Profile = Profile.DEFAULT, binding: Binding = Binding.OPEN
    ) -> None:
        self._index = index
        self._profile = profile
        self._binding = binding
        self._store = Store()
        self._topic = index.grammars.topic()
        self._vocabulary = index.grammars.vocabulary()
        self._searcher = Searcher(index, Forms(self._store), _CLOSE_CANDIDATES[profile])
        self._dialog = Dialog(Prompts(), example_topic(index))

    @cached_property
    def recognizer(self) -> Recognizer:
        """Loaded on first use, since typed queries need none."""
        from voiceapp.recognition.whisper.engine import WhisperRecognizer

        return WhisperRecognizer(self._profile)

    def warm_up(self) -> None:
        """Load all that a first spoken turn would, so that no caller waits for it."""
        silence = Audio(np.zeros(SPEECH_RATE_HZ, np.float32), SPEECH_RATE_HZ)
        self.hear(self.greet()[0], Utterance(silence, (True,)))
        self.read(self.greet()[0], "route 42")

    def greet(self) -> Outcome:
        state = self._dialog.start()
        return state, record(state.reply)

    def read(self, state: State, text: str) -> Outcome:
        if not text.strip():
            return self._step(state, NoInput())
        nbest = [Hypothesis(text.strip(), 1.0)]
        if not words(text):
            return self._step(state, NoMatch(), nbest)
        return self._step(state, self._listening(state).command(nbest) or self._search(nbest), nbest)

    def hear(self, state: State, utterance: Utterance | None) -> Outcome:
        if utterance is None:
            return self._step(state, NoInput())
        listening = self._listening(state)
        decoder = self.recognizer.listen(grammar := self._bound(listening.grammar))
        nbest = decoder.finish(utterance)
        if not accepted(nbest):
            return self._step(state, NoMatch(), nbest)
        if command := listening.command(nbest):
            return self._step(state, command, nbest)
        if grammar:
            again = decoder.again(self._with_subgrammars(grammar, nbest))
            nbest = again if accepted(again) else nbest
        return self._step(state, self._search(nbest), nbest)

    def _listening(self, state: State) -> Listening:
        return Listening(state.stage, self._topic, self._store)

    def _bound(self, grammar: Grammar) -> Grammar | None:
        if self._binding is Binding.OPEN:
            return OpenGrammar(grammar, self._vocabulary)
        return grammar if self._binding is Binding.STRICT else None

    def _with_subgrammars(self, grammar: Grammar, nbest: Sequence[Hypothesis]) -> Grammar:
        likely = rank(self._searcher.analyse(nbest), self._index)[:_SUBGRAMMARS]
        subgrammars = [self._index.grammars.subgrammar(each.passage, self._store) for each in likely]
        priors = np.exp([_PRIOR_SCALE * (each.score - likely[0].score) for each in likely])
        return Mixture(grammar, subgrammars, priors, self._vocabulary)

    def _search(self, nbest: Sequence[Hypothesis]) -> Findings:
        return self._searcher.search(self._searcher.analyse(nbest))

    def _step(self, state: State, event: Event, nbest: Sequence[Hypothesis] = ()) -> Outcome:
        state, action = self._dialog.step(state, event)
        if isinstance(action, Search):
            return self._step(state, self._search([Hypothesis(action.text, 1.0)]), nbest)
        return state, record(action, nbest, event if isinstance(event, Findings) else None)
