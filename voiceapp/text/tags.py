"""Part-of-speech tagging for the frames of Telstra [0025]: a lexicon look-up, corrected left to right.

The tags are the frames' categories: noun, adj, num, det, verb, aux, adv, prep, of, to, pron and other.
Capitals are used where there are any, but recogniser output needs none.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from voiceapp.text.lexicon import can_be_noun, likeliest_tag
from voiceapp.text.stems import STOP_WORDS
from voiceapp.text.words import words


class TaggedToken(NamedTuple):
    """A written word and its tag. "U.S.", "low-light" and "3.5" are one token of two normal words."""

    words: tuple[str, ...]
    tag: str


_TOKEN = re.compile(
    r"""
      (?: (?:[A-Za-z]\.){2,}                                  # U.S.
        | (?:[A-HJ-Z]|Mr|Mrs|Ms|Dr|St|Mt)\.(?=\ [A-Z])        # an initial or a title
        | [^\W_]+ (?: (?:[-'’] | (?<=\d)[.,:](?=\d)) [^\W_]+ )* (?:(?<=s)['’](?=\ \w))?
      )
    | (?P<punctuation>\S)
    """,
    re.VERBOSE,
)

_PENN_TAGS = {
    "noun": "NN NNS NNP NNPS FW",
    "adj": "JJ JJR JJS",
    "num": "CD",
    "det": "DT PDT PRP$ WP$ WDT",
    "verb": "VB VBP VBZ VBD VBN VBG",
    "aux": "MD",
    "adv": "RB RBR RBS RP",
    "prep": "IN",
    "pron": "PRP WP EX",
}
_CATEGORY = {penn: category for category, tags in _PENN_TAGS.items() for penn in tags.split()}

# Auxiliaries that promise a bare verb later in the clause, as in "when does the pool close".
_DO_AND_MODALS = "do does did don't doesn't didn't can can't cannot could may might must should will would"
_BE = "am is are was were be been being isn't aren't what's when's where's who's how's it's i'm"
_CLOSED_CLASSES = {
    "det": "many much more most few several other such what",
    "aux": f"{_DO_AND_MODALS} {_BE} have has had",
    "pron": "someone something anyone anything somebody anybody everyone everything mine i'd we'd",
    "of": "of",
    "to": "to",
    "other": "that please um uh",
}
_CLOSED = {word: category for category, members in _CLOSED_CLASSES.items() for word in members.split()}
_TAKES_BARE_VERB = frozenset(_DO_AND_MODALS.split())
_COPULAS = frozenset(_BE.split())
_SUBJECTS = frozenset({"i", "we", "you", "they", "he", "she", "who"})
_OPEN = frozenset({"noun", "adj", "verb"})


class _LexicalEntry(NamedTuple):
    """What is known of a token out of context."""

    words: tuple[str, ...]
    tag: str
    penn: str


_EDGE = _LexicalEntry(("",), "edge", "")


def tagged_runs(sentence: str) -> list[list[TaggedToken]]:
    """Tag a sentence, and split it into the runs of tokens between its punctuation marks."""
    # In a line of capitals the case says nothing.
    sentence = unicodedata.normalize("NFC", sentence.lower() if sentence.isupper() else sentence)
    runs: list[list[_LexicalEntry]] = [[]]
    opens_sentence = True
    for match in _TOKEN.finditer(sentence):
        if match["punctuation"]:
            runs.append([])
            opens_sentence = opens_sentence or match[0] in ".?!:"
        elif entry := _look_up(match[0], opens_sentence):
            runs[-1].append(entry)
            opens_sentence = False
    return [_tag_in_context(run) for run in runs if run]


@lru_cache(maxsize=1 << 15)
def _look_up(written: str, opens_sentence: bool) -> _LexicalEntry | None:
    parts = tuple(words(written))
    if not parts:
        return None
    word = "-".join(parts)
    is_acronym = len(written) > 1 and written.isupper()
    is_name = written[0].isupper() and not opens_sentence and word not in STOP_WORDS
    if word[0].isdigit():
        is_number = all(part.isdigit() for part in parts)
        penn = "CD" if is_number else "JJ" if word.endswith(("st", "nd", "rd", "th")) else "NN"
    elif is_acronym or is_name:
        penn = "NNP"
    elif word in _CLOSED:
        return _LexicalEntry(parts, _CLOSED[word], "")
    elif word in STOP_WORDS:
        tag = _CATEGORY.get(likeliest_tag(word), "other")
        return _LexicalEntry(parts, "other" if tag in _OPEN else tag, "")
    elif len(parts) > 1:
        head = likeliest_tag(parts[-1])
        penn = head if head == "CD" or head.startswith("NN") else "JJ" if head in ("JJ", "VBN") else "NN"
    else:
        penn = "NN" if word.endswith("'s") else likeliest_tag(word)
    return _LexicalEntry(parts, _CATEGORY.get(penn, "other"), penn)


def _tag_in_context(run: list[_LexicalEntry]) -> list[TaggedToken]:
    tokens = []
    before = _EDGE
    auxiliary = ""  # The last one that no verb has followed yet.
    for entry, after in zip(run, [*run[1:], _EDGE], strict=True):
        tag = entry.tag
        if tag == "verb" and entry.penn in ("VBG", "VBN", "VBD"):
            tag = _participle_tag(before, entry, after)
        elif tag == "verb":
            tag = "noun" if _verb_is_noun(before, entry, after, auxiliary) else tag
        elif tag == "noun":
            tag = "verb" if _noun_is_verb(before, entry, after) else tag
        elif tag == "adj" and after.tag not in ("noun", "adj", "num", "verb", "other"):
            # An adjective with nothing to modify heads its phrase ("a parking fine") or is a predicate.
            ends_compound = before.tag == "noun" and not auxiliary and can_be_noun(entry.words[-1])
            tag = "noun" if before.tag == "det" or ends_compound else tag
        elif entry.words == ("may",) and before.tag in ("prep", "of"):
            tag = "noun"
        if tag in ("aux", "verb"):
            auxiliary = entry.words[0] if tag == "aux" else ""
        tokens.append(TaggedToken(entry.words, tag))
        before = _LexicalEntry(entry.words, tag, entry.penn)
    return tokens


def _participle_tag(before: _LexicalEntry, entry: _LexicalEntry, after: _LexicalEntry) -> str:
    """Tell "an orbiting surveyor" and "street sweeping" from "is orbiting Mars"."""
    if after.tag == "det":
        return "verb"
    opens_phrase = before.tag in ("det", "adj", "prep", "of", "edge")
    if after.tag in _OPEN:
        is_modifier = opens_phrase and (entry.penn != "VBD" or before.tag != "edge" or after.penn == "NN")
        return "adj" if is_modifier else "verb"
    is_gerund = opens_phrase or (before.tag == "noun" and after.tag in ("edge", "aux"))
    return "noun" if entry.penn == "VBG" and is_gerund else "verb"


def _verb_is_noun(before: _LexicalEntry, entry: _LexicalEntry, after: _LexicalEntry, auxiliary: str) -> bool:
    """Find the nouns that the lexicon lists as verbs: "in mars", "a parking permit"."""
    if before.tag in ("det", "adj", "prep", "of"):
        return before.words[0] not in ("what", "which") or after.tag == "aux"
    word = entry.words[0]
    if entry.penn == "VBZ":
        if before.tag in ("edge", "to", "verb") or before.words[0] in _COPULAS | _TAKES_BARE_VERB:
            return can_be_noun(word) or after.tag in ("edge", "aux")
        return before.tag == "noun" and (after.tag in ("edge", "aux") or auxiliary in _COPULAS)
    if before.tag != "noun" or before.penn in ("NNS", "NNPS") or after.tag == "det":
        return False
    if auxiliary in _TAKES_BARE_VERB:
        return after.tag in _OPEN and can_be_noun(word)
    # A bare verb does not agree with a singular subject.
    return entry.penn == "VB" or can_be_noun(word)


def _noun_is_verb(before: _LexicalEntry, entry: _LexicalEntry, after: _LexicalEntry) -> bool:
    """Find the verbs that the lexicon lists as nouns: "i need", "report a pothole"."""
    if entry.penn == "NNP":
        return False
    if before.tag == "pron" and before.words[0] in _SUBJECTS:
        return True
    return entry.penn == "NN" and after.tag == "det" and before.tag in ("edge", "to", "aux")
