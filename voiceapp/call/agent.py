"""One turn of a call: recognise, understand, search, choose the words, and reply."""

import logging
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from voiceapp.answers.answer import Answers
from voiceapp.answers.names import example_topics
from voiceapp.asr.engines import open_recognizer
from voiceapp.asr.recognizer import AsrEngine, Hypothesis
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
from voiceapp.call.channel import Text
from voiceapp.call.collection import Collection
from voiceapp.call.config import Config
from voiceapp.call.lookup import look_up
from voiceapp.call.passes import Recognition
from voiceapp.call.turn import Turn, record
from voiceapp.dialog.policy import start, step
from voiceapp.dialog.script import Script
from voiceapp.dialog.states import Event, InTurn, State
from voiceapp.errors import InputError
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.fix import Fix
from voiceapp.fixes.speech import with_notice
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.walk import Grammar
from voiceapp.index.coverage import report_unknown_words
from voiceapp.index.index import Index
from voiceapp.models.text import CrossEncoder, SentenceEncoder
from voiceapp.search.folders import open_section
from voiceapp.settings import AsrOptions, Binding
from voiceapp.understanding.acts import Act, Command, Detail, Homophones, NoInput, NoMatch, Question
from voiceapp.understanding.examples import Examples
from voiceapp.understanding.expectation import Expectation
from voiceapp.understanding.interpreter import Interpreter
from voiceapp.understanding.keys import meaning_of_key
from voiceapp.understanding.routes import Routes

log = logging.getLogger(__name__)

Outcome = tuple[State, Turn]

DRAFT_ID = "draft"
_LEAST_PREVIEWED_COSINE = 0.2  # Well below what a fix needs, since a question is rewritten before that.


@dataclass(frozen=True)
class Takeover:
    """A question that a draft fix would answer, with the turn that it gets now and would get then."""

    question: str
    before: Turn
    after: Turn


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
        load_recognizer: Callable[[AsrOptions], AsrEngine] = open_recognizer,
        fixes: FixFile | None = None,
    ) -> None:
        self.config = config
        self.fixes = fixes or FixFile()
        self._asr_options = asr_options
        self._load_recognizer = load_recognizer
        self._binding = binding
        self._library = Library.of(asr_options)
        self._encoder, self._cross_encoder = SentenceEncoder(), CrossEncoder()
        self._routes = Routes(router, config.routes, self._encoder) if router else None
        self._examples = Examples(self._encoder, config.examples)
        self.grammars = Grammars(self._library)
        self._open(index)

    def _open(self, index: Index) -> None:
        config, library, encoder = self.config, self._library, self._encoder
        interpreter = Interpreter(
            index, library, encoder, self._examples, self._routes, config.today, config.emergency.enabled
        )
        collection = Collection(
            index, interpreter, library, encoder, self._cross_encoder, self._asr_options.profile
        )
        self._fixed: tuple[tuple[Fix, ...], Collection] = (), collection
        self._script = Script(config.prompts, example_topics(index), config.operator, config.emergency)
        self.flaws()  # Sets the fixes up, so that no caller waits for that.

    @property
    def collection(self) -> Collection:
        """With the fixes as they now stand."""
        (applied, collection), fixes = self._fixed, self.fixes.current().fixes
        if fixes is not applied:
            collection = collection.with_fixes(fixes, {**self.config.routes, "": self.config.operator})
            self._fixed = fixes, collection
            for fix in fixes if self.fixes.path else ():
                if flaw := collection.fixes.flaws.get(fix.id):
                    log.warning('The fix for "%s" is not applied. %s', fix.question, flaw)
        return collection

    def flaws(self) -> dict[str, str]:
        """For each fix that is not applied, by its id, a sentence that says why and what to do."""
        return self.collection.fixes.flaws

    def with_draft(self, draft: Fix) -> "Agent":
        """An agent that answers as if `draft` were saved, in place of any fix with its id."""
        agent, draft = copy(self), replace(draft, id=draft.id or DRAFT_ID)
        contents = self.fixes.current()
        others = (each for each in contents.fixes if each.id != draft.id)
        agent.fixes = FixFile(contents=replace(contents, fixes=(*others, draft)))
        if flaw := agent.flaws().get(draft.id):
            raise InputError(flaw)
        return agent

    def preview(self, draft: Fix, questions: Iterable[str]) -> list[Takeover]:
        """Those of `questions` that `draft` would take over, each asked as the first of a call.

        It saves nothing. It blocks for a search of each question that is anywhere near the draft.
        """
        trial, opening, taken = self.with_draft(draft), self.greet()[0], []
        draft_id, encode = draft.id or DRAFT_ID, self._encoder.encode
        wordings = np.array([encode(each) for each in draft.wordings])
        for question in dict.fromkeys(questions):
            if (wordings @ encode(question)).max() < _LEAST_PREVIEWED_COSINE:
                continue
            if (after := trial.read(opening, question)[1]).fix == draft_id:
                taken.append(Takeover(question, self.read(opening, question)[1], after))
        return taken

    def with_index(self, index: Index) -> "Agent":
        """An agent with the same models, settings and grammars."""
        agent = copy(self)
        agent._open(index)
        return agent

    @cached_property
    def recognizer(self) -> AsrEngine:
        """Loaded on first use, since typed queries need none."""
        recognizer = self._load_recognizer(self._asr_options)
        if recognizer.has_lexicon:
            report_unknown_words(self.collection.index, recognizer)
        return recognizer

    def warm_up(self) -> None:
        """Load all that a first spoken turn would, so that no caller waits for it."""
        silence = Audio(np.zeros(SPEECH_RATE_HZ, np.float32), SPEECH_RATE_HZ)
        self.hear(self.greet()[0], Utterance(silence, (True,)))
        self.read(self.greet()[0], "route 42")

    def greet(self) -> Outcome:
        greeting, notice = self.config.prompts.greeting, self.notice()
        state = start(with_notice(greeting, notice) if notice else greeting)
        return state, record(state, state.reply)

    def notice(self) -> str:
        """The operator's notice, while it holds."""
        notice = self.fixes.current().notice
        return notice.text if notice and notice.holds_at(datetime.now(self.config.time_zone)) else ""

    def read(self, state: State, text: str, grammars: Grammars | None = None) -> Outcome:
        """The turn for typed words."""
        if not text.strip():
            return self.react(state, NoInput())
        nbest = [Hypothesis(text.strip(), 1.0)]
        return self.understand(state, self._expect(state, grammars), nbest, is_spoken=False)

    def read_topic(self, state: State, topic: Text) -> Outcome:
        """The turn for a tapped topic. If a rebuild has taken it away, its name is searched for."""
        hit = open_section(self.collection.index, topic.document, topic.heading)
        return (
            self.react(state, self.collection.answerer.section(hit)) if hit else self.read(state, topic.text)
        )

    def pronounced(self, turn: Turn) -> tuple[str, list[str]]:
        """A reply as the voice is to say it, and those of its sentences that are a document's or a fix's."""
        pronounced = self.collection.word_list.pronounced
        return pronounced(turn.say), [pronounced(each) for each in turn.quoted]

    def patience_s(self, state: State) -> float:
        """How long a silence may last before it is remarked on."""
        return self.config.limits.no_input_s if state.reminders is None else self.config.limits.wait_s

    def press(self, state: State, digit: str) -> Outcome:
        return self.react(state, meaning_of_key(state.menu, digit))

    def start_recognition(self, state: State, grammars: Grammars | None = None) -> Recognition:
        expectation = self._expect(state, grammars)
        grammar: Grammar | None = None if self._binding is Binding.OFF else expectation.grammar
        if self._binding is Binding.OPEN:
            grammar = self.collection.open_grammar(expectation.grammar)
        return Recognition(self.collection, expectation, grammar, self.recognizer)

    def hear(
        self, state: State, utterance: Utterance | None, recognition: Recognition | None = None
    ) -> Outcome:
        """The turn for spoken words."""
        if utterance is None:
            return self.react(state, NoInput())
        recognition = recognition or self.start_recognition(state)
        nbest = recognition.recognise(utterance)
        return self.understand(state, recognition.expectation, nbest)

    def react(self, state: State, act: Act | Event, nbest: Sequence[Hypothesis] = ()) -> Outcome:
        """The turn for an act that is already understood, or for an event of the line."""
        event = look_up(self.collection, state, act)
        state, reply = step(self._script, state, event)
        return state, record(state, reply, nbest, _search_behind(event))

    def _expect(self, state: State, grammars: Grammars | None) -> Expectation:
        collection, added = self.collection, (grammars or self.grammars).snapshot(lenient=True)
        return collection.interpreter.expect(state.menu, added, collection.favoured)

    def understand(
        self, state: State, expectation: Expectation, nbest: Sequence[Hypothesis], is_spoken: bool = True
    ) -> Outcome:
        """The turn for words that are already recognised."""
        return self.react(state, self._interpret(state, expectation, nbest, is_spoken), nbest)

    def search_behind(self, state: State, nbest: Sequence[Hypothesis]) -> Answers | None:
        """What the reply to these words rests on, for an operator who asks why."""
        act = self._interpret(state, self._expect(state, None), nbest)
        return _search_behind(look_up(self.collection, state, act))

    def _interpret(
        self, state: State, expectation: Expectation, nbest: Sequence[Hypothesis], is_spoken: bool = False
    ) -> Act:
        collection = self.collection
        act = collection.interpreter.interpret(nbest, expectation, state.context, is_spoken)
        if nbest and collection.fixes.worded(nbest[0].text) and not expectation.command(nbest[:1]):
            return _as_worded(act, nbest[0].text, state)
        return act


def _as_worded(act: Act, text: str, state: State) -> Act:
    """A fix's own wording is that question, unless it is sure danger or refers to what was just said."""
    match act:
        case Command.DANGER | NoMatch() | Homophones():
            return act
        case Question() if act.leans or act.is_elliptical:
            return act
        case Detail() if state.context.said and (act.again or act.which):
            return act
        case Question():
            return replace(Question.about(text), phrases=act.phrases, doubtful=act.doubtful)
    return Question.about(text)


def _search_behind(event: Event) -> Answers | None:
    """The search that a reply comes from. Of two, it is the one that the reply speaks of first."""
    searches = [
        each for each in (event.found if isinstance(event, InTurn) else [event]) if isinstance(each, Answers)
    ]
    return min(searches, key=lambda each: (not each.answer, not each.likely), default=None)
