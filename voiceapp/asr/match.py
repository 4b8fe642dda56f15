"""Recognition under a grammar on its own, with no documents and no dialog."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from voiceapp.asr.homophones import homophones
from voiceapp.asr.recognizer import AsrEngine, Hypothesis, accepted, is_doubtful, rounded
from voiceapp.audio.endpointer import Utterance
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.spotter import spot
from voiceapp.grammar.walk import Grammar

_LEAST_OFFERED_CONFIDENCE = 0.02


@dataclass(frozen=True)
class Match:
    """The result of recognising or parsing under a grammar.

    `phrases` holds every named rule that matched the first hypothesis, each before those inside it.
    `choices` is empty when the match is sure. Otherwise it holds the sentences to offer, best first.
    """

    status: Literal["match", "no_match", "no_speech"]
    nbest: tuple[Hypothesis, ...] = ()
    phrases: tuple[Phrase, ...] = ()
    choices: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        nbest, phrases = ([asdict(each) for each in part] for part in (self.nbest, self.phrases))
        return {"status": self.status, "nbest": nbest, "phrases": phrases, "choices": list(self.choices)}


def match_text(grammar: RuleGrammar, text: str) -> Match:
    phrases = grammar.parse(text)
    return Match("no_match" if phrases is None else "match", (Hypothesis(text, 1.0),), tuple(phrases or ()))


def match_speech(grammar: RuleGrammar, utterance: Utterance | None, recognizer: AsrEngine) -> Match:
    if utterance is None:
        return Match("no_speech")
    nbest = recognizer.listen(grammar).finish(utterance)
    phrases = grammar.parse(nbest[0].text) if accepted(nbest) else None
    if phrases is None:
        return Match("no_match", rounded(nbest))
    return Match("match", rounded(nbest), tuple(phrases), _choices(grammar, nbest))


def _choices(grammar: RuleGrammar, nbest: Sequence[Hypothesis]) -> tuple[str, ...]:
    """One sentence for each thing that the caller may have meant, or none if there is no doubt."""
    twins = homophones(grammar, nbest[0].text)
    meanings: dict[str, list[Hypothesis]] = {}
    for hypothesis in (nbest[0], *(Hypothesis(text, 0.0) for text in twins), *nbest[1:]):
        if (phrases := grammar.parse(hypothesis.text)) is not None:
            meanings.setdefault(meaning_of(phrases), []).append(hypothesis)
    best, *rivals = meanings.values()
    alike = [own[0].text for own in rivals if own[0].text in twins]
    near = [own[0].text for own in rivals if own[0].confidence >= _LEAST_OFFERED_CONFIDENCE]
    return (best[0].text, *alike, *near) if alike or near or is_doubtful(best) else ()


def meaning_of(phrases: Sequence[Phrase]) -> str:
    """The sentence with each phrase's value in place of its words, so that synonyms are no rivals."""
    meaning = phrases[0].text if phrases else ""
    for phrase in phrases:
        meaning = meaning.replace(phrase.text, phrase.value, 1)
    return meaning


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
