"""Judge speech that overlaps a reply: it may be a backchannel, the rest of the request, or a new turn."""

import re
from dataclasses import dataclass

from voiceapp.call.parts import holds_words
from voiceapp.call.turn import Turn
from voiceapp.dialog.states import ReplyKind, State
from voiceapp.text.stems import QUESTION_OPENERS, sounds_unfinished
from voiceapp.text.words import words

BACKCHANNEL_S = 0.8  # "Okay" and "I see" are over by then.
JOIN_S = 1.5  # So early in a reply, the caller cannot be reacting to what it says.

_LEAST_CONFIDENCE = 0.3
_SURE_CONFIDENCE = 0.6
_BACKCHANNEL = re.compile(
    r"(?:(?:okay|ok|yeah|yes|yep|yup|sure|right|all right|alright|i see|i know|got it|gotcha|good|great|fine"
    r"|oh|ah|a|ha|uh|huh|um|\w?[au]h[au]h?|[hm]{2,}) )+"  # Hums have many spellings.
)
_COURTESY = re.compile(r"(?:(?:please|thanks|thank you|very much|so much|cheers) )+")


@dataclass(frozen=True)
class Request:
    """A spoken turn that has had its reply."""

    state: State  # Of the dialog before it.
    turn: Turn
    replied_at_s: float  # In the caller's audio.


@dataclass(frozen=True)
class Overlap:
    """What was going on as an utterance began."""

    readout: bool = False  # The caller was being told something, and not asked.
    request: Request | None = None  # Its reply had only just begun.

    def is_aside(self, turn: Turn, is_slight: bool) -> bool:
        """Whether the reply should go on as if nothing had been said.

        Speech is slight if it was too short, or too like a noise, to stop a prompt.
        """
        if self.readout and _consists_of(_BACKCHANNEL, turn):
            return True
        if self.request and holds_words(turn.nbest):
            return _consists_of(_COURTESY, turn)
        # A mumbled "yeah" can be heard as any word, so a guess must not swap one reading for another.
        is_sure = bool(turn.nbest) and turn.nbest[0].confidence >= _SURE_CONFIDENCE
        is_guess = self.readout and turn.status == "answer" and not is_sure
        return is_slight and (is_guess or is_miss(turn))

    def continued_by(self, turn: Turn) -> Request | None:
        """The request that this turn is the rest of. A command, a pick or a whole question stands alone."""
        if not self.request or not is_request(turn):
            return None
        is_whole = turn.status == "answer" and words(turn.nbest[0].text)[0] in QUESTION_OPENERS
        return None if is_whole and not sounds_unfinished(self.request.turn.nbest[0].text) else self.request


def is_miss(turn: Turn) -> bool:
    return turn.kind in (ReplyKind.NOT_COVERED, ReplyKind.NOT_UNDERSTOOD)


def is_request(turn: Turn) -> bool:
    return holds_words(turn.nbest) and (bool(turn.terms) or is_miss(turn))


def _consists_of(phrases: re.Pattern[str], turn: Turn) -> bool:
    fitting = [each for each in turn.nbest if phrases.fullmatch(" ".join(words(each.text)) + " ")]
    return bool(fitting) and (
        fitting[0] is turn.nbest[0] or sum(each.confidence for each in fitting) >= _LEAST_CONFIDENCE
    )
