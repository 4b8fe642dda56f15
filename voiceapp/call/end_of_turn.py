"""Judge from the words so far, and from how they were spoken, whether the caller's turn is over."""

import re

from voiceapp.audio.endpointer import Utterance
from voiceapp.call.turn import Turn
from voiceapp.text.stems import content_stems, is_question, sounds_unfinished
from voiceapp.text.words import words

SHORT_PAUSE_S = 0.45
_BREATH_PAUSE_S = 0.62  # It costs little, since a long request takes about as long to recognise.
_LONG_PAUSE_S = 1.2
_STORY_PAUSE_S = 1.5

_RIVAL_CONFIDENCE = 0.1
_LONGEST_REPLY_WORDS = 3
_ONE_BREATH_WORDS = 10
_RECENT_WORDS = 12
_SLOW_WORDS_PER_S = 3.6
_HESITATION_S = 0.25

# How people open who explain before they ask.
_STORY = re.compile(
    r"(hi|hello|hey|good|yes|yeah|oh|so|um|all right|okay|well)\b|.*\b(i was|i'm (calling|trying|just))\b"
)
_PREAMBLE = re.compile(r"((yes|yeah|oh|um) )?(hi|hello|hey)( there)?|.*\b(wondering|like to know)")
_ASKING = re.compile(r"\b(how|what|where|when|why|(can|could) (you|i))\b")
_SIGN_OFF = re.compile(r"\b((?<!you )please|thanks|thank you)$")
_TAKING_THE_FLOOR = ("yes", "yeah", "okay")  # Where they settle nothing, a question tends to follow.


def closing_pause_s(utterance: Utterance, turn: Turn, earlier_misses: int) -> float:
    """The pause that ends a turn: short if what was said makes sense as it stands."""
    said = words(turn.nbest[0].text) if turn.nbest else []
    text = " ".join(said)
    is_story = len(said) > _LONGEST_REPLY_WORDS and bool(_STORY.match(text))
    if _PREAMBLE.fullmatch(text) or (is_story and (sounds_unfinished(text) or turn.status == "no_match")):
        return _STORY_PAUSE_S
    # One more miss may end the call, so half a question must not be taken for one.
    last_chance = earlier_misses > 0 and turn.status in ("goodbye", "transfer")
    if last_chance or _may_go_on(turn) or (text in _TAKING_THE_FLOOR and turn.status == "prompt"):
        return _LONG_PAUSE_S
    is_reply = len(said) <= _LONGEST_REPLY_WORDS or not turn.terms
    if is_reply or _SIGN_OFF.search(text) or (is_question(text) and not is_story):
        return SHORT_PAUSE_S
    if _is_thinking_aloud(utterance, said, is_story):
        return _STORY_PAUSE_S
    return _BREATH_PAUSE_S if len(said) > _ONE_BREATH_WORDS else SHORT_PAUSE_S


def _is_thinking_aloud(utterance: Utterance, said: list[str], is_story: bool) -> bool:
    """No one sign is enough. Pitch and loudness are not among them, since on real calls they told nothing."""
    is_slow = len(said) < _SLOW_WORDS_PER_S * utterance.speech_before_s(utterance.speech_end_s)
    has_hesitated = utterance.longest_pause_s >= _HESITATION_S
    has_asked = bool(_ASKING.search(" ".join(said[-_RECENT_WORDS:])))
    return is_story + is_slow + has_hesitated - has_asked >= 2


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
