"""The one step that decides what the caller is doing. Typed and spoken turns share it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from voiceapp.asr.recognizer import Hypothesis, accepted, is_doubtful
from voiceapp.grammar.loading.library import Library, RuleGrammar
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.text.words import words
from voiceapp.understanding.acts import Act, NoMatch
from voiceapp.understanding.analyser import Analyser
from voiceapp.understanding.context import Context
from voiceapp.understanding.expectation import Expectation
from voiceapp.understanding.menu import Menu
from voiceapp.understanding.routes import Routes


class Interpreter:
    """Shared by all calls."""

    def __init__(
        self,
        index: Index,
        library: Library,
        encoder: SentenceEncoder,
        routes: Routes | None,
        today: Callable[[], date],
    ) -> None:
        self.analyser = Analyser(index, library, encoder, today)
        self._routes = routes
        self._topic = index.grammars.topic()
        self._favoured = {**self.analyser.subgrammars, **(routes.subgrammars if routes else {})}

    def expect(self, menu: Menu, added: RuleGrammar) -> Expectation:
        """What can be said next. `added` holds the grammars that the operator has selected."""
        return Expectation(menu, self._topic, added, self._favoured)

    def interpret(self, nbest: Sequence[Hypothesis], expectation: Expectation, context: Context) -> Act:
        if not accepted(nbest) or not words(nbest[0].text):
            return NoMatch()
        if command := expectation.command(nbest):
            return command
        phrases = expectation.phrases(nbest[0].text)
        meant = [Hypothesis(phrases[0].value, 1.0)] if phrases else nbest
        question = self.analyser.analyse(meant, context)
        return replace(
            question,
            route=self._routes.route_of(meant[0].text) if self._routes else None,
            doubtful=is_doubtful(nbest),
            phrases=(*phrases, *question.phrases),
        )
