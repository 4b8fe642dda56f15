"""The grammar of each dialog state, and the commands and picks that it recognises."""

from collections.abc import Sequence

from voiceapp.dialog.states import Answered, Choice, Choosing, Command, Pick, Stage
from voiceapp.grammar.library import RuleGrammar
from voiceapp.grammar.network import Network, RuleNetwork
from voiceapp.grammar.rules import Alternatives, Tag, Token
from voiceapp.grammar.rules import Sequence as Concatenation
from voiceapp.grammar.store import Store
from voiceapp.recognition.recognizer import Hypothesis
from voiceapp.settings import bundled
from voiceapp.text.stems import QUESTION_OPENERS, content_stems
from voiceapp.text.words import words

_LEAST_SHARE = 0.3  # Of the best hypothesis's confidence, for a command further down the list to count.
_LONGEST_COMMAND_CHARACTERS = 300
_FILLERS = frozenset(content_stems("one mean meant want like yes okay thanks part tell"))


class Listening:
    """What can be said in one stage."""

    def __init__(self, stage: Stage, topic: Network, store: Store) -> None:
        self._offered = stage.offered if isinstance(stage, Choosing) else ()
        slots = {"topic": topic, "choices": _names(self._offered)}
        rule = _rule(stage)
        self.grammar = RuleGrammar(store, bundled("grammars") / "listening.gram", rule, slots)
        self._commands = RuleGrammar(store, bundled("grammars") / "commands.gram", rule, slots)

    def command(self, nbest: Sequence[Hypothesis]) -> Command | Pick | None:
        """What the caller wants, unless it is a new question."""
        for hypothesis in nbest:
            if hypothesis.confidence < _LEAST_SHARE * nbest[0].confidence:
                break
            if len(hypothesis.text) <= _LONGEST_COMMAND_CHARACTERS and (
                meant := self._meaning(hypothesis.text)
            ):
                return meant
        return None

    def _meaning(self, text: str) -> Command | Pick | None:
        for phrase in self._commands.parse(text) or ():
            if phrase.rule in ("number", "ordinal", "choices"):
                return Pick(len(self._offered) if phrase.value == "last" else int(phrase.value))
            if phrase.rule in set(Command):
                return Command(phrase.rule)
        return self._named(text)

    def _named(self, text: str) -> Pick | None:
        """A choice named in part, as "the bus" names "airport bus"."""
        if not QUESTION_OPENERS.isdisjoint(words(text)):
            return None
        said = set(content_stems(text)) - _FILLERS
        named = [n for n, choice in enumerate(self._offered, 1) if said <= set(content_stems(choice.name))]
        if not said or not named:
            return None
        return Pick(named[0] if len(named) == 1 else 0)  # Words that fit several pick none of them.


def _rule(stage: Stage) -> str:
    if isinstance(stage, Choosing):
        return "choosing" if len(stage.offered) > 1 else "confirming"
    return "answered" if isinstance(stage, Answered) else "asking"


def _names(choices: Sequence[Choice]) -> Network:
    named = (
        Concatenation((Token(choice.name), Tag(str(number)))) for number, choice in enumerate(choices, 1)
    )
    return RuleNetwork(Alternatives(tuple(named)), "the choices")
