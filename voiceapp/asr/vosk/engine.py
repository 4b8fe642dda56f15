"""The Vosk `AsrEngine`."""

import logging
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.asr.vosk.confidence import free_nbest, open_nbest, strict_nbest
from voiceapp.asr.vosk.lexicon import ModelLexicon, PhraseList
from voiceapp.asr.vosk.model import Alternative, Stream, VoskModel
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Framer, Samples
from voiceapp.grammar.walk import Grammar
from voiceapp.lm.phrase_list import phrase_list
from voiceapp.settings import AsrOptions

log = logging.getLogger(__name__)

# Vosk adapts to the speaker piece by piece, so even pieces keep the result apart from how audio arrives.
_PIECE_SAMPLES = SPEECH_RATE_HZ // 5
# In digital silence Kaldi hears only its own random dither, which moves a score by as much as a wrong
# word does. Both passes get the same faint hiss to drown it, so that their scores can be compared.
_HISS_LEVEL = 16 / 32768
_NO_PHRASES = PhraseList(None, frozenset())


def open_engine(options: AsrOptions) -> "VoskRecognizer":
    return VoskRecognizer(options.vosk_model)


class VoskRecognizer:
    """The Vosk engine. `model` is a model's folder; without one, the small English model is used."""

    streams = True
    has_lexicon = True

    def __init__(self, model: Path | None) -> None:
        self._model = VoskModel(model)
        self._lexicon = ModelLexicon(self._model.has)
        if not self._model.takes_grammars:
            log.warning(
                "The Vosk model in %s ignores grammars, since its graph is static (HCLG.fst). What it "
                "hears is only checked against them afterwards. Use a small or an lgraph model instead.",
                self._model.folder,
            )

    def listen(self, grammar: Grammar | None) -> "VoskDecoder":
        return VoskDecoder(self._model, self._lexicon, grammar)

    def unknown_words(self, words: Iterable[str]) -> set[str]:
        return self._lexicon.unknown(words)


class VoskDecoder:
    """Decodes one utterance in two parallel passes: one bound to the phrase list, and one free."""

    def __init__(self, model: VoskModel, lexicon: ModelLexicon, grammar: Grammar | None) -> None:
        self._model = model
        self._lexicon = lexicon
        self._grammar = grammar
        self._phrases, self._bound = self._bind(grammar)
        self._free = Stream(model, None)
        self._framer = Framer(_PIECE_SAMPLES)
        self._hiss = np.random.default_rng(0)
        self._pieces: list[Samples] = []
        self._freely_heard: list[Alternative] = []

    def feed(self, samples: Samples) -> None:
        for piece in self._framer.feed(samples):
            self._accept(piece)

    def finish(self, utterance: Utterance) -> list[Hypothesis]:
        fed_samples = len(self._pieces) * _PIECE_SAMPLES + len(self._framer.spare)
        self.feed(utterance.audio.samples[fed_samples:])
        self._accept(self._framer.spare)
        self._freely_heard = self._free.close()
        return self._nbest(self._grammar, self._phrases, self._bound)

    def again(self, grammar: Grammar) -> list[Hypothesis]:
        phrases, bound = self._bind(grammar)
        if bound:
            for piece in self._pieces:
                bound.feed(piece)
        return self._nbest(grammar, phrases, bound)

    def _bind(self, grammar: Grammar | None) -> tuple[PhraseList, Stream | None]:
        if grammar is None or not self._model.takes_grammars:
            return _NO_PHRASES, None
        phrases = self._lexicon.fit(tuple(phrase_list(grammar)))
        return phrases, Stream(self._model, phrases.json) if phrases.json else None

    def _accept(self, piece: Samples) -> None:
        piece = piece + self._hiss.normal(0, _HISS_LEVEL, len(piece)).astype(np.float32)
        self._pieces.append(piece)
        self._free.feed(piece)
        if self._bound:
            self._bound.feed(piece)

    def _nbest(self, grammar: Grammar | None, phrases: PhraseList, bound: Stream | None) -> list[Hypothesis]:
        if grammar is None:
            return free_nbest(self._freely_heard)
        heard = bound.close() if bound else []
        if grammar.strict:
            return strict_nbest(grammar, heard, self._freely_heard, phrases.beside_lost)
        return open_nbest(heard, self._freely_heard, phrases.beside_lost)
