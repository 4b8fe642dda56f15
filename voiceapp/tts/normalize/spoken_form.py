"""Turn written text into the words that a person would say."""

from voiceapp.tts.normalize import abbreviations, addresses, dates, measures, numbers, symbols

# The most specific come first: what one rule has made into words, no later rule can misread.
_RULES = [
    *addresses.INTERNET,
    *symbols.CITATIONS,
    *symbols.COMPARISONS,
    *dates.RULES,
    *addresses.RULES,
    *addresses.STREETS,
    *abbreviations.RULES,
    *numbers.SIGNS_AND_RANGES,
    *numbers.FRACTIONS,
    *measures.RULES,
    *numbers.RULES,
    *abbreviations.INITIALS,
    *symbols.RULES,
]


def spoken_form(text: str) -> str:
    """Rewrite text as English words and plain punctuation only. The result is empty if it has no word."""
    text = symbols.plain(text)
    for rule in _RULES:
        text = rule.apply(text)
    return symbols.tidy(text)
