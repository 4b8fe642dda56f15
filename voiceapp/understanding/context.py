"""Read a question in the light of the call so far: corrections, ellipsis and partial mentions."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from voiceapp.index.lexical import consonants
from voiceapp.text.chunker import noun_phrases
from voiceapp.text.stems import STOP_WORDS, content_stems, content_words
from voiceapp.text.weekdays import MENTION, weekdays
from voiceapp.text.words import words
from voiceapp.understanding.kinds import Wanted, wanted_by

_NUMBERED = re.compile(r"\b([^\W\d]+) (\d{2,})\b")
_DETERMINER = re.compile(r"(?:an?|the|my) ")
_MOST_MENTIONS = 20


@dataclass(frozen=True)
class Context:
    query: str = ""  # The content of the last question.
    document: int | None = None  # The one under discussion.
    topic: str = ""  # What "it" stands for.
    said: str = ""  # What was last read from that document.
    mentions: tuple[str, ...] = ()  # Numbered things named so far, such as "route 42", newest first.

    def after_query(self, query: str) -> "Context":
        return replace(self._mentioning(query), query=query)

    def about(self, title: str, document: int | None, said: str = "") -> "Context":
        """The topic is a phrase of the question that the answer took up or, failing that, the title."""
        held = set(content_stems(said))
        taken_up = [
            each
            for each in noun_phrases(self.query)
            if held.issuperset(content_stems(each)) and not weekdays(each)
        ]
        topic = " ".join(word for word in words(title) if word not in STOP_WORDS) if "?" in title else title
        # One word says less than the title does, unless the title lacks it.
        own = (
            each
            for each in taken_up
            if " " in each and not set(content_stems(each)) <= set(content_stems(title))
        )
        return replace(self._mentioning(title), document=document, topic=next(own, topic), said=said)

    def adrift(self) -> "Context":
        """The last question left the page under discussion, and has not settled on another."""
        return replace(self, document=None, topic=" ".join(content_words(self.query)), said="")

    def within(self, question: str) -> "Context":
        """For a second question in the same breath as this one."""
        return replace(
            self.after_query(question), topic=max(noun_phrases(question), key=len, default=self.topic)
        )

    def _mentioning(self, text: str) -> "Context":
        named = [match[0] for match in _NUMBERED.finditer(text) if match[1].lower() not in STOP_WORDS]
        return replace(self, mentions=tuple(dict.fromkeys([*named, *self.mentions]))[:_MOST_MENTIONS])


def completed(previous: str, fragment: str, likeness: Callable[[str, str], float]) -> str:
    """The previous question, asked again of `fragment`, which takes the place of the phrase most like it.

    So "what about the pool?" after "when does the library open?" asks when the pool opens.
    """
    if days := MENTION.search(fragment):
        return (
            MENTION.sub(days[0], previous) if weekdays(previous) else f"{previous.rstrip('?. ')} {fragment}"
        )
    said = " ".join(words(previous))
    if not (phrases := [each for each in noun_phrases(previous) if each in said and not weekdays(each)]):
        return f"{said} {fragment}"
    replaced = max(phrases, key=lambda phrase: likeness(phrase, fragment))
    return re.sub(
        rf"\b(?:(?:an?|the|my) )?{re.escape(replaced)}\b", lambda _: fragment.rstrip("?. "), said, count=1
    )


def referent(digits: str, before: str, context: Context) -> str | None:
    """The thing named earlier that a bare number stands for, as "three five nine" for "Delta 359" (BBN 3)."""
    if len(digits) < 2 or not STOP_WORDS.issuperset(words(before)[-1:]):
        return None
    return next((mention for mention in context.mentions if mention.endswith(digits)), None)


def corrected(previous: str, correction: str) -> str:
    """`previous` with the correction in place of the words that sound most like it."""
    said, wanted = words(previous), " ".join(words(correction))
    asks_only_before = wanted_by(previous) is not Wanted.HELP and wanted_by(correction) is Wanted.HELP
    if asks_only_before and _DETERMINER.match(wanted):  # It is a whole phrase, so it replaces one.
        return completed(previous, wanted, _likeness)
    if not asks_only_before and len(content_stems(correction)) >= len(content_stems(previous)):
        return correction
    length = len(wanted.split())
    spans = [
        (start, end)
        for start in range(len(said))
        for end in range(start + max(length - 1, 1), min(start + length + 1, len(said)) + 1)
        if said[end - 1] not in STOP_WORDS
        and (said[start] not in STOP_WORDS or said[start] == wanted.split()[0])
    ]
    start, end = max(
        reversed(spans),
        key=lambda span: _likeness(" ".join(said[slice(*span)]), wanted),
        default=(0, len(said)),
    )
    return " ".join([*said[:start], wanted, *said[end:]])


def _likeness(heard: str, meant: str) -> float:
    return sum(SequenceMatcher(None, key(heard), key(meant)).ratio() for key in (str, consonants))
