"""Judge from what was heard whether the caller has taken a turn, and whether it is over."""

from voiceapp.asr.recognizer import accepted
from voiceapp.call.turn import Turn
from voiceapp.text.stems import content_stems, is_question, sounds_unfinished
from voiceapp.text.words import words

_SHORT_PAUSE_S = 0.45
_LONG_PAUSE_S = 1.2
_RIVAL_CONFIDENCE = 0.1


def holds_words(turn: Turn) -> bool:
    return accepted(turn.nbest) and bool(words(turn.nbest[0].text))


def closing_pause_s(turn: Turn, earlier_misses: int) -> float:
    """The pause that ends a turn: short if what was said makes sense as it stands."""
    # One more miss may end the call, so half a question must not be taken for one.
    last_chance = earlier_misses > 0 and turn.status in ("goodbye", "transfer")
    return _LONG_PAUSE_S if last_chance or _may_go_on(turn) else _SHORT_PAUSE_S


def _may_go_on(turn: Turn) -> bool:
    if turn.status == "no_match" or not turn.nbest:
        return True
    text = turn.nbest[0].text
    asks_nothing = is_question(text) and not content_stems(text) and turn.status == "clarify"
    return asks_nothing or _may_be_half_a_question(turn) or (bool(turn.terms) and sounds_unfinished(text))


def _may_be_half_a_question(turn: Turn) -> bool:
    """As "thank you very much" may be, where "how much is the" was heard too."""
    commanded = turn.status in ("prompt", "goodbye") and not is_question(turn.nbest[0].text)
    return commanded and any(
        is_question(each.text) and each.confidence > _RIVAL_CONFIDENCE for each in turn.nbest
    )
