"""Turn written text into the words that a person would say."""

from voiceapp.tts.normalize import (
    abbreviations,
    addresses,
    codes,
    commas,
    dates,
    measures,
    money,
    numbers,
    phones,
    ranges,
    slashes,
    symbols,
)

# The most specific come first: what one rule has made into words, no later rule can misread.
_RULES = [
    *addresses.INTERNET,
    *symbols.CITATIONS,
    *symbols.LISTS,
    *phones.KEYS,
    *symbols.COMPARISONS,
    *commas.DECIMALS,
    *measures.NOTATION,
    *money.NOTATION,
    *dates.RULES,
    *abbreviations.BEFORE_NUMBERS,
    *addresses.RULES,
    *phones.RULES,
    *abbreviations.RULES,
    *codes.RULES,
    *ranges.RULES,
    *slashes.RULES,
    *money.RULES,
    *measures.RULES,
    *commas.LISTS,
    *numbers.RULES,
    *slashes.WORDS,
    *abbreviations.INITIALS,
    *symbols.RULES,
]


def spoken_form(text: str) -> str:
    """Rewrite text as English words and plain punctuation only. The result is empty if it has no word."""
    text = symbols.plain(text)
    for rule in _RULES:
        text = rule.apply(text)
    return symbols.tidy(text)
