"""Stemming and stop words: the form in which queries and documents are matched (Telstra [0040])."""

import re
import threading
from collections.abc import Sequence
from functools import lru_cache

import Stemmer
from text_to_num import alpha2digit

from voiceapp.text.codes import join_letters, mark_codes, other_readings, split_codes
from voiceapp.text.numbers import CARDINALS, DIGIT_WORDS, ORDINALS
from voiceapp.text.words import words

# "may" is left out, since callers ask about the month.
_FUNCTION_WORDS = """
    a an the this that these those some any each every either neither no all both another other such
    many much more most few several
    i me my mine myself we us our ours ourselves you your yours yourself yourselves he him his himself
    she her hers herself it its itself they them their theirs themselves
    someone something anyone anything somebody anybody everyone everything
    what which who whom whose when where why how whether whatever whichever
    am is are was were be been being do does did doing have has had having
    can cannot could might must shall should will would
    about above across after against along among around as at before behind below between by down during
    for from in into of off on onto out over per since through to toward towards under until up upon via
    with within without
    and but or nor so yet if because although though while than then unless
    not also just only very too there here however thus please um uh
    i'm i'd i'll i've we're we'd we'll we've you're you'd you'll you've he's he'd he'll she's she'd she'll
    it's it'll they're they'd they'll they've that's there's here's let's
    what's what're who's when's where's why's how's
    isn't aren't wasn't weren't don't doesn't didn't haven't hasn't hadn't
    can't couldn't mustn't shouldn't won't wouldn't
"""
STOP_WORDS = frozenset(_FUNCTION_WORDS.split())

_ASKING = "what which who whom whose when where why how what's who's when's where's how's"
_INVERTING = "is are was were do does did can could should will"
QUESTION_WORDS, _AUXILIARIES = frozenset(_ASKING.split()), frozenset(_INVERTING.split())
QUESTION_OPENERS = QUESTION_WORDS | _AUXILIARIES

_LEADING_ON = """
    a an the my your our their and or but if because um uh er i is are do does can to of for about with
"""
_DANGLING = frozenset(_LEADING_ON.split())

# Stored indexes hold these two ordinals as words, so a query must too.
_NUMBER_WORDS = frozenset(CARDINALS | ORDINALS) - {"zeroth", "billionth"}
_NUMBER = "(?:" + "|".join(sorted(_NUMBER_WORDS)) + r")(?!\S)"
_SPELLED_NUMBER = re.compile(rf"(?<!\S){_NUMBER}(?: (?:and |(?:oh? )+)?{_NUMBER})*")
# Years are said in halves. Pairs that could be a time ("ten thirty") stay apart, as "10:30" does.
_YEAR_HALVES = re.compile(r"\b(1[3-9]|20|1[0-2](?= [6-9]\d)) (\d\d)$")
# So are codes: "three five nine", "three fifty-nine", "four oh one".
_SINGLE_DIGITS = re.compile(r"(?<!\S)\d(?: \d){2,}(?!\S)")
_NOUGHT = re.compile(r"\b(?:oh?|zero)\b")
_HUNDREDS = re.compile(r"^(\d) ([6-9]\d|\d[1-46-9])$")
_CODE_AND_HALVES = re.compile(r"(?<!\S)([b-hj-z]|[b-df-hj-np-tv-xz]{2,4}) (\d\d?) (\d\d)(?!\S)")
_REPEATED = re.compile(rf"(?<!\S)(double|triple) (oh|{'|'.join(DIGIT_WORDS)})(?!\S)")
_ZEROS = {"thousand": "000", "million": "000000", "billion": "000000000"}
_DIGITS_AND_SCALE = re.compile(rf"(?<=\d) ({'|'.join(_ZEROS)})(?!\S)")
# "Müller" is also written "Mueller", and "Håkon" "Haakon". Short stems are spared: a poet is no pot.
_SPELLED_ACCENT = re.compile(r"(?<![aeiouq])(?:[aou]e|aa)(?=[^aeiou])")
_SHORTEST_RESPELLED = 5
_LONGEST_TOPIC = 3  # Content words.

# A Snowball stemmer keeps state between calls, so threads take turns.
_STEMMER = Stemmer.Stemmer("english", 0)
_STEMMER_LOCK = threading.Lock()


@lru_cache(maxsize=1 << 15)
def stem(word: str) -> str:
    """The Snowball stem of a word in normal form, without its possessive ending or spelled-out accents."""
    with _STEMMER_LOCK:
        root = str(_STEMMER.stemWord(word.removesuffix("'s")))
    return without_spelled_accents(root)


def without_spelled_accents(word: str) -> str:
    if len(word) < _SHORTEST_RESPELLED or word == "guest":  # Nor is a guest a gust.
        return word
    return _SPELLED_ACCENT.sub(lambda vowels: vowels[0][0], word)


def content_stems(text: str) -> list[str]:
    """Stem all but the stop words, in order, with numbers as digits and codes in one form."""
    return [stem(word) for word in _content(_tokens(text))]


def content_words(text: str) -> list[str]:
    """The words of `content_stems`, before stemming."""
    return _content(_tokens(text))


def search_stems(text: str) -> list[str]:
    """`content_stems`, and then the codes that the text may also spell."""
    tokens = _tokens(text)
    # "in 1998" is no code, though "A4" and "I-95" are.
    guesses = (each for each in other_readings(tokens) if not _is_stop_word(each.rstrip("0123456789")))
    return [stem(word) for word in (*_content(tokens), *guesses)]


def _is_stop_word(letters: str) -> bool:
    return len(letters) > 1 and letters in STOP_WORDS


def _content(tokens: Sequence[str]) -> list[str]:
    return [token.lower() for token in join_letters(tokens) if token not in STOP_WORDS]


@lru_cache(maxsize=256)  # The stages of a turn ask about the same texts.
def _tokens(text: str) -> tuple[str, ...]:
    tokens = split_codes(words(mark_codes(text)))
    if _NUMBER_WORDS.isdisjoint(tokens):
        return tuple(tokens)
    phrase = _DIGITS_AND_SCALE.sub(lambda scale: _ZEROS[scale[1]], " ".join(tokens))
    if "double" in tokens or "triple" in tokens:
        phrase = _REPEATED.sub(lambda said: " ".join([said[2]] * (2 if said[1] == "double" else 3)), phrase)
    spelled = _SPELLED_NUMBER.sub(lambda number: _digits(number[0]), phrase)
    return tuple(_CODE_AND_HALVES.sub(r"\1 \2\3", spelled).split())


@lru_cache(maxsize=1024)
def _digits(spelled: str) -> str:
    groups = (alpha2digit(group, "en", threshold=0) for group in _NOUGHT.split(spelled))
    digits = " ".join(" 0 ".join(groups).split())
    digits = _SINGLE_DIGITS.sub(lambda run: run[0][::2], digits)
    digits = re.sub(r"\b0 (?=\d\b)", "0", digits)
    return _HUNDREDS.sub(r"\1\2", _YEAR_HALVES.sub(r"\1\2", digits))


def sounds_unfinished(text: str) -> bool:
    """Whether speech that stops here is likely to go on, as "how much is the" is."""
    return not _DANGLING.isdisjoint(words(text)[-1:])


def is_question(text: str) -> bool:
    said = words(text)
    return not QUESTION_WORDS.isdisjoint(said) or not _AUXILIARIES.isdisjoint(said[:1])


def is_topic(text: str) -> bool:
    """Whether it only names a subject, as "airport parking" does, and asks nothing about it."""
    return not is_question(text) and 0 < len(content_stems(text)) <= _LONGEST_TOPIC
