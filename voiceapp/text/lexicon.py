"""The likeliest Penn Treebank tag of a word, from Brill's lexicon as textblob ships it."""

import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# For words that the lexicon lacks. Most of those are nouns or names, and a missed noun costs a key term.
_SUFFIX_TAGS = (("ly", "RB"), ("ed", "VBN"), ("ing", "VBG"), ("ous", "JJ"), ("able", "JJ"), ("s", "NNS"))


@cache
def lexicon() -> dict[str, str]:
    """Tags by spelling, case included. Read as a file, because importing textblob loads all of nltk."""
    package = find_spec("textblob")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("The tagger needs the lexicon in textblob; run `pip install textblob`.")
    tags = {}
    with (Path(package.origin).parent / "en" / "en-lexicon.txt").open(encoding="utf-8") as lines:
        for line in lines:
            spelling, _, tag = line.rstrip().partition(" ")
            if spelling[:1].isalpha():
                tags[spelling] = sys.intern(tag.partition("|")[0])
    return tags


def likeliest_tag(word: str) -> str:
    """Tag a lower-case word out of context. It may be a name that has lost its capital."""
    tags = lexicon()
    if known := tags.get(word) or tags.get(word.capitalize()) or tags.get(word.upper()):
        return known
    return next((tag for suffix, tag in _SUFFIX_TAGS if word.endswith(suffix)), "NN")


def can_be_noun(word: str) -> bool:
    """Whether a word can be a noun.

    The lexicon gives one tag a spelling, so a word's plural and capitalised forms must tell the rest.
    """
    tags = lexicon()
    spellings = (word, word + "s", word.capitalize(), word.capitalize() + "s")
    return any(tags.get(spelling, "").startswith("NN") for spelling in spellings)
