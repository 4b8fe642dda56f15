"""Split text into words in the normal form that documents, queries, grammars and hypotheses share."""

import re
import unicodedata

# Latin letters that Unicode does not decompose, and typographic apostrophes.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "’": "'", "ʼ": "'"}
)
_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")


def fold(text: str) -> str:
    """Lower the case and drop the accents, which speech does not carry."""
    if text.isascii():
        return text.lower()
    bare = _ACCENT.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare.translate(_PLAIN))


def words(text: str) -> list[str]:
    """Split into folded words. Hyphens and punctuation separate; an inner apostrophe does not."""
    return _WORD.findall(_THOUSANDS_COMMA.sub("", fold(text)))


def grammar_words(text: str) -> list[str]:
    """`words`, with the two keypad symbols under their spoken names."""
    return words(text.replace("*", " star ").replace("#", " pound "))
