"""Topics joined by "and", "or" and "but not", and questions joined by "and"."""

import re

from voiceapp.text.chunker import noun_phrases
from voiceapp.text.stems import is_topic
from voiceapp.text.words import words
from voiceapp.understanding.kinds import Wanted, wanted_by

_MOST_TOPICS = 3
_STORY = frozenset(["i", "i'm", "i've", "i'd", "we", "we're", "we've", "it", "it's", "he", "she", "they"])
_CONNECTOR = re.compile(r",?\s+(and|or)\s+", re.IGNORECASE)
_BEFORE_A_QUESTION = re.compile(
    r"(?:(?<=\?)\s+(?:and\s+)?|,?\s+and\s+)(?:also,?\s+)?"
    r"(?=(?:what|when|where|who|why|which|how)\b"
    r"|(?:do|can|should|is|are|does|will) (?:i|we|you|it|they|there|the)\b)",
    re.IGNORECASE,
)
# Without its comma, "not" denies as often as it excludes: "my trash was not collected".
_EXCEPTION = re.compile(
    r"(?:,?\s+(?:but not|except(?: for)?|other than|apart from)|,\s+not)\s+(?:about |on )?", re.IGNORECASE
)


def split_off_exception(text: str) -> tuple[str, str]:
    """What the caller wants, and what they rule out, if anything."""
    wanted, *unwanted = _EXCEPTION.split(text, maxsplit=1)
    return (wanted, unwanted[0]) if unwanted and is_topic(wanted) and is_topic(unwanted[0]) else (text, "")


def joined_topics(text: str) -> tuple[list[str], set[str]]:
    """The topics and the connectors between them; none unless the text is just such a list."""
    pieces = _CONNECTOR.split(text)
    topics, connectors = pieces[::2], {each.lower() for each in pieces[1::2]}
    is_list = (
        1 < len(topics) <= _MOST_TOPICS and all(map(is_topic, topics)) and _STORY.isdisjoint(words(text))
    )
    return (topics, connectors) if is_list else ([], set())


def two_questions(text: str) -> tuple[str, str] | None:
    """The halves of "how much is it and when is it due?". Each must ask something by itself."""
    for joint in _BEFORE_A_QUESTION.finditer(text):
        first, second = text[: joint.start()], text[joint.end() :]
        if (
            Wanted.HELP not in (wanted_by(first), wanted_by(second))
            and noun_phrases(first)
            and len(second.split()) > 1
        ):
            return first, second
    return None
