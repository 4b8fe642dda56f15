"""Normalise codes and acronyms, however they are written or said.

"XR-200", "xr200" and "X R 200" all become "xr 200", and "U.N.C." and "u n c" become "unc".
"""

import re
from collections.abc import Sequence
from itertools import pairwise

# Function words that are also acronyms. They count when written in capitals, or spelled out.
_ALSO_ACRONYMS = ("us", "it", "who")
_CAPITALS = re.compile(r"(?:US|IT|WHO)\b(?<!\w{4})(?<!\wUS|\wIT)(?!['’])")
# Two letters stay apart: to a model that ignores case, "US" would be a pronoun.
_SPELLED_OUT = re.compile(r"(?<![\w'’.])(?:(?:[a-z]\.){2,}[a-z]\b\.?|[b-z](?: [a-z]){2,}(?![\w.-]))", re.I)
_DIGIT = re.compile(r"\d")
_DIGIT_BY_DIGIT = re.compile(r"\d(?<![\w.,:/-]\d)([ -])\d(?:\1\d)+(?!\w|[.,:/-]\d)")
_ORDINAL_OR_DECADE = re.compile(r"\d+(?:st|nd|rd|th|'?s)")
_RUNS = re.compile(r"\d+(?:'s)?|\D+")
_LETTERS = re.compile(r" [a-z](?: [a-z])+(?:'s)?(?= )")
# Other pairs that start with a word, as in "a T shirt" and "can I e-mail", are no acronyms.
_PAIRS = frozenset({"ac", "ai", "am", "id", "ip", "iq", "it", "iv"})
_LONGEST_PREFIX = 3
_LONGEST_NUMBER = 5

_NAMES = """
    ay:a bee:b cee:c dee:d ee:e ef:f eff:f gee:g aitch:h jay:j kay:k el:l ell:l em:m en:n pee:p cue:q
    ar:r es:s ess:s tee:t vee:v ex:x zed:z zee:z
"""
_LETTER_NAMES = {name[:-2]: name[-1] for name in _NAMES.split()}
_LIKE_LETTERS = _LETTER_NAMES | {"are": "r", "be": "b", "see": "c", "sea": "c", "tea": "t", "why": "y"}
_LIKE_LETTERS |= {"you": "u", "eye": "i", "oh": "o"}


def join_acronyms(text: str) -> str:
    """Rewrite "U.N.C." as "UNC" in running text. Models take any two runs of single letters to be alike."""
    return _SPELLED_OUT.sub(lambda letters: letters[0][::2], text)


def mark_codes(text: str) -> str:
    """Mark the codes that only case and punctuation reveal, before normalisation drops those."""
    if not text.isupper():
        text = _CAPITALS.sub(lambda acronym: ".".join(acronym[0]), text)
    return _DIGIT_BY_DIGIT.sub(lambda digits: digits[0][::2], text)


def split_codes(tokens: list[str]) -> list[str]:
    """Split letters from digits, since speech does not show where the spaces are."""
    if not _DIGIT.search("".join(tokens)):
        return tokens
    parts = []
    for token in tokens:
        if token.isalpha() or _ORDINAL_OR_DECADE.fullmatch(token):
            parts.append(token)
        else:
            parts += _RUNS.findall(token)
    return parts


def join_letters(tokens: Sequence[str]) -> list[str]:
    return _LETTERS.sub(_acronym, f" {' '.join(tokens)} ").split()


def _acronym(letters: re.Match[str]) -> str:
    joined = letters[0].replace(" ", "")
    if len(joined) == 2 and joined[0] in "ai" and joined not in _PAIRS:
        return letters[0]
    return f" {joined.upper() if joined in _ALSO_ACRONYMS else joined}"  # Capitals keep it off the stop list.


def other_readings(tokens: Sequence[str]) -> list[str]:
    """Other codes that the words may spell. Pass the words before their letters are joined.

    These are guesses, so they are searched for beside the words and never in their place.
    """
    found = []
    run: list[str] = []
    before = ""
    for token in [*tokens, ""]:
        if token in _LIKE_LETTERS or (len(token) == 1 and token.isalpha()):
            run.append(token)
            continue
        spellings = _spellings(run) if run else []
        found += [each for each in spellings if len(each) > 1 and each != "".join(run)]
        if token.isdigit():  # The whole code tells "XR-200" from "XR-300 for $200".
            prefixes = spellings if run else [before] * (before.isalpha() and len(before) <= _LONGEST_PREFIX)
            found += [prefix + token for prefix in prefixes]
        run, before = [], token
    return found + _joined_numbers(tokens)


def _spellings(run: list[str]) -> list[str]:
    """The acronyms that runs of letter names may spell: "a x r" and "ex are" give "xr", "are you" nothing."""
    if len(run) == 1:
        return [_LETTER_NAMES.get(run[0], run[0])]
    if not any(token in _LETTER_NAMES or (len(token) == 1 and token not in "ai") for token in run):
        return []
    letters = "".join(_LIKE_LETTERS.get(token, token) for token in run)
    starts_with_word = run[0] in ("a", "i") or (len(run[0]) > 1 and run[0] not in _LETTER_NAMES)
    return [letters, letters[1:]] if starts_with_word else [letters]


def _joined_numbers(tokens: Sequence[str]) -> list[str]:
    """Join adjacent numbers: route "four two" may be route 42, and room "three fifteen" room 315."""
    pairs = (first + second for first, second in pairwise(tokens) if first.isdigit() and second.isdigit())
    return [number for number in pairs if len(number) <= _LONGEST_NUMBER]
