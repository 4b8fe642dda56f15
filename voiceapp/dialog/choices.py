"""Name hits by what sets each apart."""

from collections.abc import Iterable, Sequence

from voiceapp.dialog.states import Choice
from voiceapp.index.lexical import consonants
from voiceapp.search.findings import Hit
from voiceapp.search.names import opening_words
from voiceapp.text.sentences import split_sentences
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words

_LONG_NAME_WORDS = 22


def name_hits(hits: Sequence[Hit]) -> tuple[Choice, ...]:
    """A choice for each hit that can be told by ear from those before it."""
    choices: dict[str, Choice] = {}
    for hit in hits:
        namesakes = [other for other in hits if other is not hit and _sound(other.title) == _sound(hit.title)]
        for name in _names(hit, namesakes, alone=len(namesakes) == len(hits) - 1):
            if _sound(name) not in choices:
                choices[_sound(name)] = Choice(name, hit)
                break
    return tuple(choices.values())


def _names(hit: Hit, namesakes: Sequence[Hit], alone: bool) -> Iterable[str]:
    title = _short_title(hit)
    if not namesakes or title.endswith("?"):  # Two answers to one question are one choice.
        return [title]
    shared = {stem for other in namesakes for stem in content_stems(other.excerpt)}
    marks = sorted(
        filter(None, (hit.heading, *hit.terms)), key=lambda mark: shared.issuperset(content_stems(mark))
    )
    return [*(mark if alone else f"{mark} in {title}" for mark in marks), title]


def _short_title(hit: Hit) -> str:
    if not words(hit.title):
        return opening_words(hit.sentences[0])
    return " ".join(split_sentences(hit.title)[0].split()[:_LONG_NAME_WORDS])


def _sound(name: str) -> str:
    """Equal for names that a listener would confuse, such as "bus fares" and "bus fairs"."""
    stems = content_stems(name) or [name]
    return " ".join(stem[0] + consonants(stem[1:]) for stem in stems)
