"""One turn of a call: recognise, understand, search and decide."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from voiceapp.asr.engines import open_recognizer
from voiceapp.asr.recognizer import AsrEngine, Hypothesis, accepted, is_doubtful
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.collection import Collection
from voiceapp.call.config import Config
from voiceapp.call.passes import Recognition
from voiceapp.call.turn import Turn, record
from voiceapp.dialog.policy import Dialog
from voiceapp.dialog.states import Browse, Event, NoInput, NoMatch, Open, Search, State
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.walk import Grammar
from voiceapp.index.coverage import report_unknown_words
from voiceapp.index.index import Index
from voiceapp.lm.open_grammar import OpenGrammar
from voiceapp.models.text import CrossEncoder, SentenceEncoder
from voiceapp.search.findings import Findings
from voiceapp.search.folders import level, open_document
from voiceapp.search.names import example_topic
from voiceapp.settings import AsrOptions, Binding, Engine
from voiceapp.stopwatch import timed
from voiceapp.text.words import words
from voiceapp.understanding.expectation import Expectation
from voiceapp.understanding.routes import Routes

Outcome = tuple[State, Turn]


class Agent:
    """Shared by all calls. It keeps nothing of any, so a turn can be worked out and then thrown away.

    `grammars`, here or for one call, are listened for beside the dialog's own. What one of them
    matches is searched for by its value.
    """

    def __init__(
        self,
        index: Index,
        asr_options: AsrOptions = AsrOptions(),
        binding: Binding = Binding.OPEN,
        config: Config = Config(),
        router: Path | None = None,
    ) -> None:
        self.config = config
        self._asr_options = asr_options
        self._binding = binding
        self._library = Library.of(asr_options)
        self._encoder, self._reader = SentenceEncoder(), CrossEncoder()
        self._routes = Routes(router, config.routes, self._encoder) if router else None
        self.grammars = Grammars(self._library)
        self._open(index)

    def _open(self, index: Index) -> None:
        self.collection = Collection(
            index, self._library, self._encoder, self._reader, self._asr_options.profile
        )
        self._dialog = Dialog(self.config.prompts, example_topic(index), self.config.operator)

    def with_index(self, index: Index) -> "Agent":
        """An agent with the same models, settings and grammars."""
        agent = copy(self)
        agent._open(index)
        return agent

    @cached_property
    def recognizer(self) -> AsrEngine:
        """Loaded on first use, since typed queries need none."""
        recognizer = open_recognizer(self._asr_options)
        if self._asr_options.engine is Engine.VOSK:  # Whisper can spell anything.
            report_unknown_words(self.collection.index, recognizer)
        return recognizer

    def warm_up(self) -> None:
        """Load all that a first spoken turn would, so that no caller waits for it."""
        silence = Audio(np.zeros(SPEECH_RATE_HZ, np.float32), SPEECH_RATE_HZ)
        self.hear(self.greet()[0], Utterance(silence, (True,)))
        self.read(self.greet()[0], "route 42")

    def greet(self) -> Outcome:
        state = self._dialog.start()
        return state, record(state.reply)

    def read(self, state: State, text: str, grammars: Grammars | None = None) -> Outcome:
        if not text.strip():
            return self.react(state, NoInput())
        return self._understand(state, self._listening(state, grammars), [Hypothesis(text.strip(), 1.0)])

    def open_ear(self, state: State, grammars: Grammars | None = None) -> Recognition:
        listening = self._listening(state, grammars)
        grammar: Grammar | None = None if self._binding is Binding.OFF else listening.grammar
        if self._binding is Binding.OPEN:
            grammar = OpenGrammar(listening.grammar, self.collection.vocabulary)
        return Recognition(self.collection, listening, grammar, self.recognizer)

    def hear(self, state: State, utterance: Utterance | None, ear: Recognition | None = None) -> Outcome:
        if utterance is None:
            return self.react(state, NoInput())
        ear = ear or self.open_ear(state)
        nbest = ear.recognise(utterance)
        return self._understand(state, ear.listening, [] if ear.dropped else nbest)

    def react(self, state: State, event: Event, nbest: Sequence[Hypothesis] = ()) -> Outcome:
        """Step the dialog, and look up whatever it asks for until it has a reply."""
        state, action = self._dialog.step(state, event)
        match action:
            case Search(text):
                return self.react(state, self._search(state, [Hypothesis(text, 1.0)]), nbest)
            case Browse(folder):
                return self.react(state, level(self.collection.index, folder), nbest)
            case Open(document):
                return self.react(state, open_document(self.collection.index, document), nbest)
        return state, record(action, nbest, event if isinstance(event, Findings) else None)

    def _listening(self, state: State, grammars: Grammars | None) -> Expectation:
        added = (grammars or self.grammars).snapshot(lenient=True)
        return self.collection.listening(state.stage, added, self._routes.subgrammars if self._routes else {})

    def _understand(self, state: State, listening: Expectation, nbest: Sequence[Hypothesis]) -> Outcome:
        if not accepted(nbest) or not words(nbest[0].text):
            return self.react(state, NoMatch(), nbest)
        if command := listening.command(nbest):
            return self.react(state, command, nbest)
        phrases = listening.phrases(nbest[0].text)
        meant = [Hypothesis(phrases[0].value, 1.0)] if phrases else nbest
        findings = self._search(state, meant)
        route = self._routes.route_of(meant[0].text) if self._routes else None
        phrases += findings.phrases
        return self.react(
            state, replace(findings, doubtful=is_doubtful(nbest), route=route, phrases=tuple(phrases)), nbest
        )

    def _search(self, state: State, nbest: Sequence[Hypothesis]) -> Findings:
        with timed("search"):
            return self.collection.searcher.search(self.collection.analyser.analyse(nbest, state.context))
