"""Name answers by what sets each apart."""

from collections.abc import Iterable, Sequence

from voiceapp.answers.answer import Answer
from voiceapp.dialog.states import Choice
from voiceapp.index.lexical import consonants
from voiceapp.search.sayable import opening_words
from voiceapp.text.sentences import split_sentences
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words

_LONG_NAME_WORDS = 22


def name_answers(answers: Sequence[Answer]) -> tuple[Choice, ...]:
    """A choice for each answer that can be told by ear from those before it."""
    choices: dict[str, Choice] = {}
    for answer in answers:
        namesakes = [
            other for other in answers if other is not answer and _sound(other.title) == _sound(answer.title)
        ]
        for name in _names(answer, namesakes, alone=len(namesakes) == len(answers) - 1):
            if _sound(name) not in choices:
                choices[_sound(name)] = Choice(name, answer)
                break
    return tuple(choices.values())


def _names(answer: Answer, namesakes: Sequence[Answer], alone: bool) -> Iterable[str]:
    title = _short_title(answer)
    if not namesakes or title.endswith("?"):  # Two answers to one question are one choice.
        return [title]
    shared = {stem for other in namesakes for stem in content_stems(other.excerpt)}
    marks = sorted(
        filter(None, (answer.heading, *answer.terms)), key=lambda mark: shared.issuperset(content_stems(mark))
    )
    return [*(mark if alone else f"{mark} in {title}" for mark in marks), title]


def _short_title(answer: Answer) -> str:
    if not words(answer.title):
        return opening_words(answer.sentences[0])
    return " ".join(split_sentences(answer.title)[0].split()[:_LONG_NAME_WORDS])


def _sound(name: str) -> str:
    """Equal for names that a listener would confuse, such as "bus fares" and "bus fairs"."""
    stems = content_stems(name) or [name]
    return " ".join(stem[0] + consonants(stem[1:]) for stem in stems)
