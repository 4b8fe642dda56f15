"""Recognition under a grammar on its own, with no documents and no dialog."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from voiceapp.asr.recognizer import AsrEngine, Hypothesis, accepted, rounded
from voiceapp.audio.endpointer import Utterance
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.spotter import spot
from voiceapp.grammar.walk import Grammar


@dataclass(frozen=True)
class Match:
    """The result of recognising or parsing under a grammar.

    `phrases` holds every named rule that matched the first hypothesis, each before those inside it.
    """

    status: Literal["match", "no_match", "no_speech"]
    nbest: tuple[Hypothesis, ...] = ()
    phrases: tuple[Phrase, ...] = ()

    def to_json(self) -> dict[str, Any]:
        nbest, phrases = ([asdict(each) for each in part] for part in (self.nbest, self.phrases))
        return {"status": self.status, "nbest": nbest, "phrases": phrases}


def match_text(grammar: RuleGrammar, text: str) -> Match:
    phrases = grammar.parse(text)
    return Match("no_match" if phrases is None else "match", (Hypothesis(text, 1.0),), tuple(phrases or ()))


def match_speech(grammar: RuleGrammar, utterance: Utterance | None, recognizer: AsrEngine) -> Match:
    if utterance is None:
        return Match("no_speech")
    nbest = recognizer.listen(grammar).finish(utterance)
    phrases = grammar.parse(nbest[0].text) if accepted(nbest) else None
    return Match("no_match" if phrases is None else "match", rounded(nbest), tuple(phrases or ()))


def spot_text(grammar: RuleGrammar, text: str) -> Match:
    return _spotted(grammar, (Hypothesis(text, 1.0),))


def spot_speech(
    grammar: RuleGrammar, model: Grammar | None, utterance: Utterance | None, recognizer: AsrEngine
) -> Match:
    """Listen under the language `model`, and find the phrases of `grammar` in what was heard."""
    if utterance is None:
        return Match("no_speech")
    return _spotted(grammar, rounded(recognizer.listen(model).finish(utterance)))


def _spotted(grammar: RuleGrammar, nbest: tuple[Hypothesis, ...]) -> Match:
    found = spot(grammar, nbest[0].text) if nbest else []
    phrases = tuple(phrase for each in found for phrase in each.phrases)
    return Match("match" if phrases else "no_match", nbest, phrases)
