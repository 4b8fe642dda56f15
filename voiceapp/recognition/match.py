"""Recognition under a grammar on its own, with no documents and no dialog."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from voiceapp.audio.endpointer import Utterance
from voiceapp.grammar.library import RuleGrammar
from voiceapp.grammar.parser import Phrase
from voiceapp.recognition.recognizer import Hypothesis, Recognizer, accepted, rounded


@dataclass(frozen=True)
class Match:
    """`phrases` holds every named rule that matched the first hypothesis, each before those inside it."""

    status: Literal["match", "no_match", "no_speech"]
    nbest: tuple[Hypothesis, ...] = ()
    phrases: tuple[Phrase, ...] = ()

    def to_json(self) -> dict[str, Any]:
        nbest, phrases = ([asdict(each) for each in part] for part in (self.nbest, self.phrases))
        return {"status": self.status, "nbest": nbest, "phrases": phrases}


def match_text(grammar: RuleGrammar, text: str) -> Match:
    phrases = grammar.parse(text)
    return Match("no_match" if phrases is None else "match", (Hypothesis(text, 1.0),), tuple(phrases or ()))


def match_speech(grammar: RuleGrammar, utterance: Utterance | None, recognizer: Recognizer) -> Match:
    if utterance is None:
        return Match("no_speech")
    nbest = recognizer.listen(grammar).finish(utterance)
    phrases = grammar.parse(nbest[0].text) if accepted(nbest) else None
    return Match("no_match" if phrases is None else "match", rounded(nbest), tuple(phrases or ()))
