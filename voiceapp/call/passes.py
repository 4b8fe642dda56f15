"""The recognition passes over one utterance."""

from dataclasses import dataclass

from voiceapp.asr.recognizer import AsrEngine, Decoder, Hypothesis, accepted, is_doubtful
from voiceapp.audio.endpointer import Utterance
from voiceapp.call.collection import Collection
from voiceapp.cancellation import checkpoint
from voiceapp.grammar.walk import Grammar
from voiceapp.lazy import lazy
from voiceapp.stopwatch import timed
from voiceapp.text.stems import is_question
from voiceapp.text.words import words
from voiceapp.understanding.acts import FINAL_COMMANDS
from voiceapp.understanding.expectation import Expectation

_LONGEST_COMMAND_WORDS = 3
_SURE_CONFIDENCE = 0.8  # A second pass hardly ever betters such a transcript, if it has no unknown word.


@dataclass
class Recognition:
    """The recognition of one utterance. Its decoder can be fed while the caller speaks."""

    collection: Collection
    expectation: Expectation
    grammar: Grammar | None
    recognizer: AsrEngine

    @lazy
    def decoder(self) -> Decoder:
        return self.recognizer.listen(self.grammar)

    def recognise(self, utterance: Utterance) -> list[Hypothesis]:
        try:
            return self._passes(utterance)
        finally:
            # It holds tens of megabytes, and the traceback of a cancelled reply keeps this alive.
            vars(self).pop("decoder", None)

    def _passes(self, utterance: Utterance) -> list[Hypothesis]:
        with timed("recognition"):
            nbest = self.decoder.finish(utterance)
        checkpoint()
        if not self.grammar or not accepted(nbest):
            return nbest
        if self.expectation.command(nbest) or self.expectation.phrases(nbest[0].text):
            return nbest
        if self.collection.fixes.worded(nbest[0].text):  # A second pass would pull it towards the documents.
            return nbest
        with timed("second_pass"):
            return self._as_command(nbest[0].text) or self._under_subgrammars(self.grammar, nbest) or nbest

    def _as_command(self, text: str) -> list[Hypothesis]:
        """A word or two give Whisper little to go on, so they get a pass under the commands alone."""
        if len(words(text)) > _LONGEST_COMMAND_WORDS:
            return []
        nbest = self.decoder.again(self.expectation.commands)
        if not accepted(nbest):
            return []
        # A guess must not overrule a topic of the collection or the start of a question, nor hang up.
        is_opening = len(words(text)) > 1 and is_question(text)
        costly = (
            is_opening or self.collection.knows(text) or self.expectation.command(nbest) in FINAL_COMMANDS
        )
        return [] if costly and is_doubtful(nbest) else nbest

    def _under_subgrammars(self, grammar: Grammar, nbest: list[Hypothesis]) -> list[Hypothesis]:
        if nbest[0].confidence >= _SURE_CONFIDENCE and self.collection.knows(nbest[0].text):
            return []
        mixture = self.collection.second_pass(grammar, nbest)
        again = self.decoder.again(mixture) if mixture else []
        return again if accepted(again) else []
