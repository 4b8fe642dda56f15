"""Find the sentences of a grammar that sound the same as one that was heard.

A recogniser gives nearly all its confidence to the commoner spelling, so its n-best list cannot show them.
"""

from voiceapp.grammar.walk import IMPOSSIBLE, Grammar, GrammarState
from voiceapp.text.words import words

_MOST_SENTENCES = 8
# The letters that can open the same sound. Only words that begin with one of them are sounded out.
_OPENINGS = ("aeiouyh", "ckq", "csp", "fp", "gj", "gkn", "rw", "hw", "xz")


def homophones(grammar: Grammar, text: str) -> list[str]:
    """Other sentences that match `text` in sound word for word, as "Jon Reid" does "John Reed"."""
    said = tuple(words(text))
    paths: list[tuple[tuple[str, ...], GrammarState]] = [((), grammar.start())]
    for word in said:
        paths = [
            ((*before, each), step.state)
            for before, state in paths
            for each in _spellings(word, state)
            if (step := state.advance(each))
        ][:_MOST_SENTENCES]
    return [" ".join(path) for path, state in paths if path != said and state.final > IMPOSSIBLE]


def _spellings(word: str, state: GrammarState) -> list[str]:
    letters = {word[0]}.union(*(group for group in _OPENINGS if word[0] in group))
    others = sorted({each for letter in letters for each in state.words(letter)} - {word})
    if not others or not word.isascii():  # espeak says "Chinese letter" for every one of them.
        return [word]
    from voiceapp.tts.phonemes import sounds_of  # Piper is slow to import, and typed text never needs it.

    own, *sounds = sounds_of([word, *others])
    return [word, *(each for each, sound in zip(others, sounds, strict=True) if sound == own)]
