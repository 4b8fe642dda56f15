"""Name the choices on offer by what sets each apart."""

from collections.abc import Iterable, Sequence

from voiceapp.answers.answer import Source
from voiceapp.answers.names import short_name
from voiceapp.dialog.states import Choice
from voiceapp.index.lexical import consonants
from voiceapp.search.sayable import opening_words
from voiceapp.text.sentences import split_sentences
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words


def name_sources(sources: Sequence[Source]) -> tuple[Choice, ...]:
    """A choice for each source that can be told by ear from those before it."""
    choices: dict[str, Choice] = {}
    for source in sources:
        for name in _names(source, [other for other in sources if other is not source]):
            if _sound(name) not in choices:
                choices[_sound(name)] = Choice(name, source)
                break
    return tuple(choices.values())


def name_homophones(sentences: Sequence[str]) -> list[str]:
    """The sentences, with the words that they differ in spelt out."""
    said = [words(each) for each in sentences]
    differs = [len(set(column)) > 1 for column in zip(*said, strict=True)]
    return [
        " ".join(
            f"{', '.join(word.upper())};" if is_spelt else word
            for word, is_spelt in zip(each, differs, strict=True)
        ).rstrip(";")
        + "?"  # A full stop after a letter would be read as that of an initial.
        for each in said
    ]


def _names(source: Source, others: Sequence[Source]) -> Iterable[str]:
    namesakes = [other for other in others if _sound(other.title) == _sound(source.title)]
    if words(source.title):
        title = short_name(source.title, [other.title for other in others if other not in namesakes])
    else:
        title = opening_words(split_sentences(source.excerpt or source.id)[0])
    if not namesakes or "?" in source.title:  # Two answers to one question are one choice.
        return [title]
    shared = {stem for other in namesakes for stem in content_stems(other.excerpt)}
    heading = "" if "this page" in source.heading.lower() else source.heading
    marks = filter(None, (heading and short_name(heading), *source.terms))
    telling_first = sorted(marks, key=lambda mark: shared.issuperset(content_stems(mark)))
    return [
        *(mark if len(namesakes) == len(others) else f"{mark} in {title}" for mark in telling_first),
        title,
    ]


def _sound(name: str) -> str:
    """Equal for names that a listener would confuse, such as "bus fares" and "bus fairs"."""
    stems = content_stems(name) or [name]
    return " ".join(stem[0] + consonants(stem[1:]) for stem in stems if stem)
