"""The Whisper `Recognizer`."""

from collections.abc import Iterable

import numpy as np

from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.grammar.walk import Grammar
from voiceapp.recognition.recognizer import Hypothesis
from voiceapp.recognition.whisper.beam import BeamSearch, Transcript
from voiceapp.recognition.whisper.model import PrefixTree, WhisperModel
from voiceapp.settings import Profile

_MODELS = {Profile.LIGHT: "whisper-tiny", Profile.DEFAULT: "whisper-base", Profile.ACCURATE: "whisper-small"}
_BEAM_WIDTH = 5
_NBEST = 5


class WhisperRecognizer:
    def __init__(self, profile: Profile) -> None:
        self._model = WhisperModel(_MODELS[profile])

    def listen(self, grammar: Grammar | None) -> "WhisperDecoder":
        return WhisperDecoder(self._model, grammar)

    def unknown_words(self, words: Iterable[str]) -> set[str]:
        return {word for word in words if not word.isascii()}


class WhisperDecoder:
    def __init__(self, model: WhisperModel, grammar: Grammar | None) -> None:
        self._model = model
        self._grammar = grammar

    def feed(self, samples: Samples) -> None:
        """Whisper needs the whole utterance before it can begin."""

    def finish(self, utterance: Utterance) -> list[Hypothesis]:
        self._utterance = utterance
        self._tree = PrefixTree(self._model, utterance.audio.samples)
        return self.again(self._grammar)

    def again(self, grammar: Grammar | None) -> list[Hypothesis]:
        transcripts = self._search(grammar, _BEAM_WIDTH)[:_NBEST]
        if not transcripts:
            return []
        scores = np.array([transcript.score for transcript in transcripts])
        confidences = np.exp(scores - np.logaddexp.reduce(scores))
        if grammar and grammar.strict:
            confidences *= self._chance_in_grammar(transcripts[0])
        return [Hypothesis(t.text, float(c)) for t, c in zip(transcripts, confidences, strict=True)]

    def _search(self, grammar: Grammar | None, width: int) -> list[Transcript]:
        return BeamSearch(self._tree, self._model.pieces, self._utterance, grammar).run(width)

    def _chance_in_grammar(self, best: Transcript) -> float:
        """A strict grammar matches anything, so compare with what Whisper hears when left free."""
        free = self._search(None, 1)
        gap = free[0].acoustic - best.acoustic if free else 0.0
        allowance = 4 + 1.5 * len(best.text.split())
        return float(1 / (1 + np.exp(min(gap - allowance, 50))))
