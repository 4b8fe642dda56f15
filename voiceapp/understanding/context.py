"""Read a query in the light of the call so far: corrections, pronouns and partial mentions."""

import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from voiceapp.index.lexical import consonants
from voiceapp.text.stems import STOP_WORDS, content_stems
from voiceapp.text.words import words

_PRONOUN = re.compile(r"\b(?:it|they|them|(?:that|those|there)(?=\W*$)|(?<=is )that)\b", re.IGNORECASE)
_NUMBERED = re.compile(r"\b([^\W\d]+) (\d{2,})\b")
_MOST_WORDS_BESIDE_A_PRONOUN = 2
_MOST_MENTIONS = 20


@dataclass(frozen=True)
class Context:
    query: str = ""  # The content of the last one.
    subject: str = ""  # The title of the document last read from.
    mentions: tuple[str, ...] = ()  # Numbered things named so far, such as "route 42", newest first.

    def after_query(self, query: str) -> "Context":
        return replace(self._mentioning(query), query=query, subject="")

    def after_answer(self, title: str) -> "Context":
        return replace(self._mentioning(title), subject=title)

    def _mentioning(self, text: str) -> "Context":
        named = [match[0] for match in _NUMBERED.finditer(text) if match[1].lower() not in STOP_WORDS]
        return replace(self, mentions=tuple(dict.fromkeys([*named, *self.mentions]))[:_MOST_MENTIONS])


def with_pronoun_resolved(text: str, context: Context) -> str:
    """A short question about "it" is about what was last read. A longer one has its own subject."""
    if len(content_stems(text)) > _MOST_WORDS_BESIDE_A_PRONOUN or not context.subject:
        return text
    subject = context.subject
    if "?" in subject:
        subject = " ".join(word for word in words(subject) if word not in STOP_WORDS)
    return _PRONOUN.sub(lambda _: subject, text, count=1)


def referent(digits: str, before: str, context: Context) -> str | None:
    """The thing named earlier that a bare number stands for, as "three five nine" for "Delta 359" (BBN 3)."""
    if len(digits) < 2 or not STOP_WORDS.issuperset(words(before)[-1:]):
        return None
    return next((mention for mention in context.mentions if mention.endswith(digits)), None)


def corrected(previous: str, correction: str) -> str:
    """`previous` with the correction in place of the words that sound most like it."""
    said, wanted = words(previous), " ".join(words(correction))
    if len(content_stems(correction)) >= len(content_stems(previous)):
        return correction
    length = len(wanted.split())
    spans = [
        (start, end)
        for start in range(len(said))
        for end in range(start + max(length - 1, 1), min(start + length + 1, len(said)) + 1)
        if said[end - 1] not in STOP_WORDS
        and (said[start] not in STOP_WORDS or said[start] == wanted.split()[0])
    ]

    def likeness(span: tuple[int, int]) -> float:
        heard = " ".join(said[slice(*span)])
        return sum(SequenceMatcher(None, key(heard), key(wanted)).ratio() for key in (str, consonants))

    start, end = max(reversed(spans), key=likeness, default=(0, len(said)))
    return " ".join([*said[:start], wanted, *said[end:]])
