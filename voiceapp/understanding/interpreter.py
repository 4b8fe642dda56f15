"""The one step that decides what the caller is doing. Typed and spoken turns share it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from voiceapp.asr.match import meaning_of
from voiceapp.asr.recognizer import Hypothesis, accepted, is_doubtful
from voiceapp.grammar.loading.library import Library, RuleGrammar, Subgrammars
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.text.stems import is_question
from voiceapp.text.words import words
from voiceapp.understanding.acts import (
    FINAL_COMMANDS,
    Act,
    Command,
    Doubted,
    Homophones,
    NoMatch,
    Pick,
    Question,
    Questions,
    Restriction,
)
from voiceapp.understanding.analyser import Analyser
from voiceapp.understanding.connectors import two_questions
from voiceapp.understanding.context import Context
from voiceapp.understanding.details import detail_asked
from voiceapp.understanding.examples import Examples
from voiceapp.understanding.expectation import Expectation
from voiceapp.understanding.menu import Menu, Phase
from voiceapp.understanding.routes import Routes
from voiceapp.weights import THRESHOLDS, probability

_MOST_CHARACTERS = 1000
_LONGEST_COMMAND_WORDS = 20
_LONGEST_FAREWELL_WORDS = 4
_SHORTEST_DOUBTFUL_REPORT_WORDS = 3
_RIVAL_CONFIDENCE = 0.25
_PHASES_OF = {
    Command.BOTH: (Phase.CHOOSING,),
    Command.CHOICES: (Phase.CHOOSING, Phase.CONFIRMING),
    Command.MORE: (Phase.ANSWERED,),
}


class Interpreter:
    """Shared by all calls."""

    def __init__(
        self,
        index: Index,
        library: Library,
        encoder: SentenceEncoder,
        examples: Examples,
        routes: Routes | None,
        today: Callable[[], date],
        detects_danger: bool,
    ) -> None:
        self.analyser = Analyser(index, library, encoder, today)
        self.examples = examples
        self._index = index
        self._encoder = encoder
        self._routes = routes
        self._detects_danger = detects_danger
        self._topic = index.grammars.topic()
        self._favoured = {**self.analyser.subgrammars, **(routes.subgrammars if routes else {})}

    def expect(self, menu: Menu, added: RuleGrammar, favoured: Subgrammars | None = None) -> Expectation:
        """What can be said next. `added` holds the grammars that the operator has selected."""
        return Expectation(menu, self._topic, added, {**self._favoured, **(favoured or {})})

    def interpret(
        self, nbest: Sequence[Hypothesis], expectation: Expectation, context: Context, is_spoken: bool
    ) -> Act:
        """The exact grammars go first, since they are quick and sure. Danger goes before all the rest."""
        if not accepted(nbest) or not words(nbest[0].text):
            return NoMatch()
        text, command = nbest[0].text[:_MOST_CHARACTERS], expectation.command(nbest)
        is_exact = command is not None and expectation.command(nbest[:1]) is not None
        danger = self._chance_of_danger(nbest) if self._detects_danger and not is_exact else 0.0
        if danger >= THRESHOLDS["sure_danger"]:
            return Command.DANGER
        if command:
            return _with_doubt(command, expectation.agreement(nbest, command), expectation.menu)
        if danger >= THRESHOLDS["danger"]:
            return replace(self._question(nbest, nbest, context), may_be_danger=True)
        if expectation.phrases(text):
            sentences = [text, *(expectation.homophones(text) if is_spoken else ())]
            return self._by_value(sentences, nbest, expectation, context)
        if (detail := detail_asked(text, context.said)) and (context.said or detail.again):
            return replace(detail, question=self._question(nbest, nbest, context))
        if meant := self._by_meaning(nbest, expectation):
            return meant
        if halves := two_questions(text):
            first = self._question([Hypothesis(halves[0], 1.0)], nbest, context)
            second = self._question([Hypothesis(halves[1], 1.0)], nbest, context.within(first.text))
            return Questions(first, second)
        return self._question(nbest, nbest, context)

    def _by_value(
        self, sentences: list[str], nbest: Sequence[Hypothesis], expectation: Expectation, context: Context
    ) -> Question | Homophones:
        """A sentence of the operator's grammars is searched for by its value."""
        meanings: dict[str, tuple[str, Question]] = {}
        for sentence in sentences:
            if phrases := expectation.phrases(sentence):
                question = self._question([Hypothesis(phrases[0].value, 1.0)], nbest, context)
                question = replace(question, phrases=(*phrases, *question.phrases))
                meanings.setdefault(meaning_of(phrases), (sentence, question))
        (_, heard), *others = meanings.values()
        return Homophones(dict(meanings.values())) if others else heard

    def _chance_of_danger(self, nbest: Sequence[Hypothesis]) -> float:
        likely = [nbest[0], *(each for each in nbest[1:] if each.confidence >= _RIVAL_CONFIDENCE)]
        return max(self._danger_in(each.text[:_MOST_CHARACTERS]) for each in likely)

    def _danger_in(self, text: str) -> float:
        """A doubtful report is none if it is a fragment, or is much nearer to a document."""
        features = self.examples.danger.features(text)
        chance = probability("danger", features)
        if not THRESHOLDS["danger"] <= chance < THRESHOLDS["sure_danger"]:
            return chance
        if len(words(text)) < _SHORTEST_DOUBTFUL_REPORT_WORDS:
            return 0.0
        vector, vectors = self._encoder.encode(text), self._index.vectors
        nearest = max(np.einsum("pd,d->p", each, vector).max() for each in (vectors.passages, vectors.titles))
        return chance if nearest - features["nearest_in_part"] < THRESHOLDS["documents_over_danger"] else 0.0

    def _by_meaning(
        self, nbest: Sequence[Hypothesis], expectation: Expectation
    ) -> Command | Pick | Doubted | None:
        text, menu = nbest[0].text, expectation.menu
        guess = (
            self.examples.command(text, self._index) if len(text.split()) <= _LONGEST_COMMAND_WORDS else None
        )
        if (
            not guess
            or guess.chance < THRESHOLDS["command"]
            or menu.phase not in _PHASES_OF.get(guess.command, Phase)
        ):
            return None
        if guess.command is Command.OPERATOR and self._routes and self._routes.route_of(text):
            return None  # They said whom they want.
        nearest, near = guess.features["nearest"], THRESHOLDS["same_command"]
        if guess.features["question"] > max(nearest, near):
            return None  # An example says that these words are a question.
        if (
            nearest < THRESHOLDS["command_as_question"]
            and is_question(text)
            and not guess.features["names_you"]
        ):
            return None  # A question about something else altogether has no rival among the documents.
        if nearest < near and self._asks_for_documents(nbest):
            return None
        is_plain = nearest >= near or (guess.command is Command.GOODBYE and _signs_off(text, expectation))
        return _with_doubt(guess.command, guess.chance * is_plain * (not is_doubtful(nbest)), menu)

    def _asks_for_documents(self, nbest: Sequence[Hypothesis]) -> bool:
        """As "have you got anything from last week?" does, and as a phrase of the operator's rules does."""
        question = self.analyser.analyse(nbest)
        return bool(question.phrases) or question.restriction != Restriction()

    def _question(
        self, meant: Sequence[Hypothesis], heard: Sequence[Hypothesis], context: Context
    ) -> Question:
        route = self._routes.route_of(meant[0].text) if self._routes else None
        return replace(self.analyser.analyse(meant, context), route=route, doubtful=is_doubtful(heard))


def _signs_off(text: str, expectation: Expectation) -> bool:
    """Whether the last words are a goodbye by themselves, as in "I have to run, bye now"."""
    said = words(text)
    endings = (Hypothesis(" ".join(said[-count:]), 1.0) for count in range(1, _LONGEST_FAREWELL_WORDS + 1))
    return any(expectation.command([ending]) is Command.GOODBYE for ending in endings)


def _with_doubt(act: Command | Pick, chance: float, menu: Menu) -> Command | Pick | Doubted:
    """Mark what would end or transfer the call, unless it is surely what the caller said."""
    if chance >= THRESHOLDS["final_command"]:
        return act
    if isinstance(act, Pick):
        return replace(act, doubtful=True) if menu.is_final else act
    ends_call = act in FINAL_COMMANDS and not (act is Command.NO and menu.no_is_safe)
    return Doubted(act) if ends_call else act
