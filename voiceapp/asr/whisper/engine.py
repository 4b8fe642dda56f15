"""The Whisper `AsrEngine`."""

import re
from collections.abc import Iterable

import numpy as np

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.asr.whisper.beam import BeamResult, BeamSearch
from voiceapp.asr.whisper.model import PrefixTree, WhisperModel
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import Samples
from voiceapp.grammar.walk import Grammar
from voiceapp.settings import AsrOptions, Profile
from voiceapp.text.words import words

_MODELS = {Profile.LIGHT: "whisper-tiny", Profile.DEFAULT: "whisper-base", Profile.ACCURATE: "whisper-small"}
_BEAM_WIDTHS = {Profile.LIGHT: 4, Profile.DEFAULT: 5, Profile.ACCURATE: 5}
_STRICT_BEAM_WIDTH = 8  # A strict grammar has dead ends.
_NBEST = 5
_FIGURE = re.compile(r"([$£€]?\b\d+(?:[.:/]\d+)+\b|[$£€]\d+\b|(?<!\S)-\d+(?:\.\d+)?\b)")

# How much likelier, in log probability, the free transcript may be before the grammar's is rejected.
_ALLOWANCE, _ALLOWANCE_PER_WORD = 4.0, 2.0
_SOFTNESS = 2.0


def open_engine(options: AsrOptions) -> "WhisperRecognizer":
    return WhisperRecognizer(options.profile)


class WhisperRecognizer:
    streams = False
    has_lexicon = False

    def __init__(self, profile: Profile) -> None:
        self._model = WhisperModel(_MODELS[profile])
        self._beam_width = _BEAM_WIDTHS[profile]

    def listen(self, grammar: Grammar | None) -> "WhisperDecoder":
        return WhisperDecoder(self._model, grammar, self._beam_width)

    def unknown_words(self, words: Iterable[str]) -> set[str]:
        return {word for word in words if not word.isascii()}


class WhisperDecoder:
    def __init__(self, model: WhisperModel, grammar: Grammar | None, beam_width: int) -> None:
        self._beam_width = beam_width
        self._model = model
        self._grammar = grammar

    def feed(self, samples: Samples) -> None:
        """Do nothing: Whisper needs the whole utterance before it can begin."""

    def finish(self, utterance: Utterance) -> list[Hypothesis]:
        self._utterance = utterance
        self._tree = PrefixTree(self._model, utterance.audio.samples)
        return self.again(self._grammar)

    def again(self, grammar: Grammar | None) -> list[Hypothesis]:
        strict = grammar is not None and grammar.strict
        transcripts = self._search(grammar, _STRICT_BEAM_WIDTH if strict else self._beam_width)[:_NBEST]
        if not transcripts:
            return []
        scores = np.array([transcript.score for transcript in transcripts])
        confidences = np.exp(scores - np.logaddexp.reduce(scores))
        if strict:
            confidences *= self._chance_in_grammar(transcripts[0])
        texts = (_unpunctuated(each) if strict else each.text for each in transcripts)
        return list(map(Hypothesis, texts, confidences.tolist()))

    def _search(self, grammar: Grammar | None, width: int) -> list[BeamResult]:
        return BeamSearch(self._tree, self._model.pieces, self._utterance, grammar).run(width)

    def _chance_in_grammar(self, best: BeamResult) -> float:
        """The probability that the speech is in the grammar, judged against a pass with no grammar."""
        free = self._search(None, 1)
        if not free:
            return 0.5
        allowance = _ALLOWANCE + _ALLOWANCE_PER_WORD * min(len(best.words), len(free[0].words))
        return float(np.exp(-np.logaddexp(0, (free[0].acoustic - best.acoustic - allowance) / _SOFTNESS)))


def _unpunctuated(transcript: BeamResult) -> str:
    """The transcript without punctuation, except inside figures.

    Forced into a grammar, Whisper punctuates at random. But the signs of "$4.50" carry its value.
    """
    pieces = _FIGURE.split(transcript.text)
    text = " ".join(w for n, piece in enumerate(pieces) for w in ([piece] if n % 2 else words(piece)))
    return text if tuple(words(text)) == transcript.words else " ".join(transcript.words)
