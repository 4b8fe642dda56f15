"""One turn of a call: recognise, understand, search and decide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.config import Config
from voiceapp.call.stopwatch import timed
from voiceapp.call.turn import Turn, record
from voiceapp.dialog.listening import Listening
from voiceapp.dialog.policy import Dialog
from voiceapp.dialog.states import Browse, Command, Event, NoInput, NoMatch, Open, Pick, Search, State
from voiceapp.grammar.bias import OpenGrammar
from voiceapp.grammar.catalog import Grammars
from voiceapp.grammar.library import Library
from voiceapp.grammar.mixture import Mixture
from voiceapp.grammar.walk import Grammar
from voiceapp.index.coverage import report_unknown_words
from voiceapp.index.index import Index
from voiceapp.recognition.engines import open_recognizer
from voiceapp.recognition.recognizer import Decoder, Hypothesis, Recognizer, accepted, is_doubtful
from voiceapp.search.browsing import level, open_document
from voiceapp.search.findings import Findings
from voiceapp.search.forms import Forms
from voiceapp.search.naming import example_topic
from voiceapp.search.ranking import rank
from voiceapp.search.searcher import Searcher
from voiceapp.settings import Binding, Engine, Hearing, Profile
from voiceapp.text.words import words

_SUBGRAMMARS = 25
_LONGEST_COMMAND_WORDS = 3
_PRIOR_SCALE = 0.15  # The first pass may have missed the very word that tells the passages apart.
_CLOSE_CANDIDATES = {Profile.LIGHT: 4, Profile.DEFAULT: 8, Profile.ACCURATE: 12}

Outcome = tuple[State, Turn]


@dataclass
class Ear:
    """The listening for one utterance. It can be opened as the caller starts, and fed as they speak."""

    listening: Listening
    grammar: Grammar | None
    recognizer: Recognizer
    dropped: bool = False  # Set from outside when the outcome is no longer wanted.

    @cached_property
    def decoder(self) -> Decoder:
        return self.recognizer.listen(self.grammar)


class Agent:
    """Shared by all calls. It keeps nothing of any, so a turn can be worked out and then thrown away.

    `grammars`, here or for one call, are listened for beside the dialog's own. What one of them
    matches is searched for by its value.
    """

    def __init__(
        self,
        index: Index,
        hearing: Hearing = Hearing(),
        binding: Binding = Binding.OPEN,
        config: Config = Config(),
    ) -> None:
        self.config = config
        self._index = index
        self._hearing = hearing
        self._binding = binding
        self._library = Library.of(hearing)
        self._topic = index.grammars.topic()
        self._vocabulary = index.grammars.vocabulary()
        self._searcher = Searcher(index, Forms(self._library), _CLOSE_CANDIDATES[hearing.profile])
        self._dialog = Dialog(config.prompts, example_topic(index), config.operator)
        self.grammars = Grammars(self._library)

    @cached_property
    def recognizer(self) -> Recognizer:
        """Loaded on first use, since typed queries need none."""
        recognizer = open_recognizer(self._hearing)
        if self._hearing.engine is Engine.VOSK:  # Whisper can spell anything.
            report_unknown_words(self._index, recognizer)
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
        nbest = [Hypothesis(text.strip(), 1.0)]
        if not words(text):
            return self.react(state, NoMatch(), nbest)
        return self._understand(state, self._listening(state, grammars), nbest) or self._ask(state, nbest)

    def open_ear(self, state: State, grammars: Grammars | None = None) -> Ear:
        listening = self._listening(state, grammars)
        grammar: Grammar | None = None if self._binding is Binding.OFF else listening.grammar
        if self._binding is Binding.OPEN:
            grammar = OpenGrammar(listening.grammar, self._vocabulary)
        return Ear(listening, grammar, self.recognizer)

    def hear(self, state: State, utterance: Utterance | None, ear: Ear | None = None) -> Outcome:
        if utterance is None:
            return self.react(state, NoInput())
        ear = ear or self.open_ear(state)
        with timed("recognition"):
            nbest = ear.decoder.finish(utterance)
        if ear.dropped or not accepted(nbest):
            return self.react(state, NoMatch(), nbest)
        if outcome := self._understand(state, ear.listening, nbest):
            return outcome
        if ear.grammar and (command := self._misheard_command(ear, nbest[0].text)):
            return self.react(state, *command)
        if ear.grammar:
            with timed("second_pass"):
                again = ear.decoder.again(self._with_subgrammars(ear.grammar, nbest))
            nbest = again if accepted(again) else nbest
        return self.react(state, NoMatch()) if ear.dropped else self._ask(state, nbest)

    def _misheard_command(self, ear: Ear, text: str) -> tuple[Command | Pick, list[Hypothesis]] | None:
        """A word or two give Whisper little to go on, so they get a pass under the commands alone."""
        heard = words(text)
        if len(heard) > _LONGEST_COMMAND_WORDS:
            return None
        nbest = ear.decoder.again(ear.listening.commands)
        is_topic = all(self._vocabulary.probability(word) for word in heard)
        if not accepted(nbest) or (is_topic and is_doubtful(nbest)):
            return None
        command = ear.listening.command(nbest)
        # Hanging up or transferring on a guess cannot be undone.
        unsafe = is_doubtful(nbest) and command in (Command.GOODBYE, Command.NO, Command.OPERATOR)
        return (command, nbest) if command and not unsafe else None

    def _listening(self, state: State, grammars: Grammars | None) -> Listening:
        return Listening(state.stage, self._topic, (grammars or self.grammars).snapshot(lenient=True))

    def _with_subgrammars(self, grammar: Grammar, nbest: Sequence[Hypothesis]) -> Grammar:
        likely = rank(self._searcher.analyse(nbest), self._index)[:_SUBGRAMMARS]
        subgrammars = [self._index.grammars.subgrammar(each.passage, self._library.store) for each in likely]
        priors = np.exp([_PRIOR_SCALE * (each.score - likely[0].score) for each in likely])
        return Mixture(grammar, subgrammars, priors, self._vocabulary)

    def _understand(self, state: State, listening: Listening, nbest: Sequence[Hypothesis]) -> Outcome | None:
        """The outcome of a command or of an added grammar's sentence."""
        if command := listening.command(nbest):
            return self.react(state, command, nbest)
        if phrases := listening.phrases(nbest[0].text):
            state, turn = self._ask(state, nbest, phrases[0].value)
            return state, replace(turn, phrases=tuple(phrases))
        return None

    def _ask(self, state: State, nbest: Sequence[Hypothesis], meaning: str = "") -> Outcome:
        with timed("search"):
            findings = self._searcher.search(
                self._searcher.analyse([Hypothesis(meaning, 1.0)] if meaning else nbest)
            )
        return self.react(state, replace(findings, doubtful=is_doubtful(nbest)), nbest)

    def react(self, state: State, event: Event, nbest: Sequence[Hypothesis] = ()) -> Outcome:
        state, action = self._dialog.step(state, event)
        match action:
            case Search(text):
                return self._ask(state, nbest or [Hypothesis(text, 1.0)], text)
            case Browse(folder):
                return self.react(state, level(self._index, folder), nbest)
            case Open(document):
                return self.react(state, open_document(self._index, document), nbest)
        return state, record(action, nbest, event if isinstance(event, Findings) else None)
