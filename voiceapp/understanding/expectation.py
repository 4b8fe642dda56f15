"""The grammar of each dialog state, and the commands and picks that it recognises."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.asr.homophones import homophones
from voiceapp.asr.recognizer import Hypothesis, is_doubtful
from voiceapp.grammar.loading.library import SUBGRAMMAR, RuleGrammar, Subgrammars, bundled_rule
from voiceapp.grammar.network import Network, word_choice
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.rules import Reference
from voiceapp.text.stems import QUESTION_OPENERS, content_stems, is_question
from voiceapp.text.words import words
from voiceapp.understanding.acts import Command, Pick
from voiceapp.understanding.menu import Menu, Phase

_LEAST_SHARE = 0.3  # Of the best hypothesis's confidence, for a command further down the list to count.
_SHORTEST_QUESTION_WORDS = 3
_LONGEST_COMMAND_CHARACTERS = 300
_FILLERS = frozenset(content_stems("one mean meant want like yes okay thanks part tell"))
_NEGATIONS = frozenset(("not", "don't", "didn't"))


class Expectation:
    """What can be said in one utterance: the menu's commands, a question, or a sentence of `extra`.

    The phrases of `favoured` are only made easier to hear.
    """

    def __init__(self, menu: Menu, topic: Network, extra: RuleGrammar, favoured: Subgrammars) -> None:
        self.menu = menu
        subgrammars = {
            **extra.subgrammars,
            **favoured,
            "topic": topic,
            "names": word_choice(menu.names),
        }
        rule, others = menu.phase, [Reference(None, SUBGRAMMAR + name) for name in favoured]
        self._extra = replace(extra, subgrammars=subgrammars)
        self.commands = replace(self._extra, roots=[bundled_rule("commands.gram", rule)])
        self.grammar = replace(
            self._extra, roots=[bundled_rule("listening.gram", rule), *extra.roots, *others]
        )

    def command(self, nbest: Sequence[Hypothesis]) -> Command | Pick | None:
        """What the caller wants, unless it is a new question."""
        for hypothesis in _rivals(nbest):
            if len(hypothesis.text) <= _LONGEST_COMMAND_CHARACTERS and (
                meant := self._meaning(hypothesis.text)
            ):
                if isinstance(meant, Pick):
                    return replace(meant, doubtful=is_doubtful(nbest))
                return self._in_menu(meant)
        return None

    def agreement(self, nbest: Sequence[Hypothesis], meant: Command | Pick) -> float:
        """The confidence of the hypotheses that mean this. "No" and "goodbye" do not dispute each other."""
        same = (
            (Command.NO, Command.GOODBYE, Command.THANKS)
            if meant in (Command.NO, Command.GOODBYE)
            else (meant,)
        )
        return sum(each.confidence for each in nbest if self.command([replace(each, confidence=1.0)]) in same)

    def phrases(self, text: str) -> list[Phrase]:
        """The rules of `extra` that match."""
        return (self._extra.roots and self._extra.parse(text)) or []

    def homophones(self, text: str) -> list[str]:
        """The other sentences of `extra` that sound the same."""
        return homophones(self._extra, text)

    def _meaning(self, text: str) -> Command | Pick | None:
        for phrase in self.commands.parse(text) or ():
            if phrase.rule == "names":
                return Pick(int(phrase.value))
            if phrase.rule in ("number", "ordinal"):
                return self.menu.pick(
                    len(self.menu.on_offer) if phrase.value == "last" else int(phrase.value)
                )
            if phrase.rule in set(Command):
                return Command(phrase.rule)
        return self._named(text)

    def _in_menu(self, command: Command) -> Command | Pick:
        """A yes picks the one choice on offer. So does "more", which is no consent to a transfer, though."""
        agrees = command is Command.YES or (command is Command.MORE and not self.menu.is_final)
        return self.menu.pick(1) if agrees and self.menu.phase is Phase.CONFIRMING else command

    def _named(self, text: str) -> Command | Pick | None:
        """A choice named in part, as "the bus" names "airport bus". Those on offer go before earlier ones."""
        said = set(content_stems(text)) - _FILLERS
        if not said or not QUESTION_OPENERS.isdisjoint(words(text)):
            return None
        names, on_offer = self.menu.names, self.menu.on_offer
        for places in (on_offer, range(on_offer.start)):
            if named := [place for place in places if said <= set(content_stems(names[place]))]:
                if _NEGATIONS.isdisjoint(words(text)):
                    return Pick(named[0] if len(named) == 1 else None)
                return self._all_but(named)
        return None

    def _all_but(self, refused: list[int]) -> Command | Pick:
        """What "not the bus" leaves of the choices on offer."""
        left = [place for place in self.menu.on_offer if place not in refused]
        return Pick(left[0] if len(left) == 1 else None) if left else Command.NONE


def _rivals(nbest: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Those that may stand for the best. "Two" may for "do", but "thank you" not for a whole question."""
    close = [each for each in nbest if each.confidence >= _LEAST_SHARE * nbest[0].confidence]
    if close and is_question(close[0].text) and len(words(close[0].text)) >= _SHORTEST_QUESTION_WORDS:
        return [each for each in close if is_question(each.text)]
    return close
