"""Split English text into sentences, by rule."""

import re

_CLOSERS = "\"'”’»)]"
_OPENERS = "\"'“‘«([¿¡"
_BLANK_LINE = re.compile(r"\n\s*\n")
# A stop, then any closing quotes and footnote marks, as in: the end."[3]
_STOP = re.compile(rf"(?<![.?!…])([.?!…]+)[{re.escape(_CLOSERS)}]*(?:\[\w{{1,3}}\])* ")
_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]")
_LEADING_WORD = re.compile(r"[^\W\d_]+\.?")
_NUMBER = re.compile(r"[#+]?\d")
# "Sunday hours are", unlike "Sunday at the hall".
_SUBJECT = re.compile(r"\w+ (?:\w+ )?(?:is|are|was|were) ")
# "Put your cart out", unlike "Paul the Apostle".
_COMMAND = re.compile(r"[A-Z][a-z]+ (?:your|our|them|us)\b")


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_NEVER_LAST = _set("Mr Mrs Ms Mx Messrs Mme Mlle Prof e.g i.e E.g I.e cf viz vs v")
_BEFORE_NUMBER = _set(
    """no nos art fig figs p pp vol ch sec para ext tel ref op est max min c ca rm apt ste
    fl rt rte pub rs acct"""
)
# These may also end a sentence, so the next word decides.
_ABBREVIATIONS = _set(
    """Dr St Mt Ft Jr Sr Rev Fr Hon Gen Col Maj Capt Lt Sgt Adm Gov Sen Rep Pres Cllr Supt Ave Blvd Rd Ln Hwy
    Ct Pl Sq Cir Pkwy Bldg Apt Ste Asst Attn Tel
    Inc Ltd Co Corp Bros Dept Univ Assn Jan Feb Mar Apr Jun Jul Aug Sep Sept Oct Nov Dec
    Mon Tue Tues Wed Thu Thur Thurs Fri Sat Sun etc al approx Approx incl excl dept govt"""
)
# Capitalised, these words are seldom part of a name.
_SENTENCE_STARTERS = _set(
    """A About After All Also Although An And Any Are As Ask At Because Before Both Bring But By Call Can
    Despite Do Does During Each Every For From He Her Here His How However I If In Is It Its Many Most My
    No Not On Once Only Other Our Please See She Since So Some Such That The Their Then There These They
    This Those Thus To Today Under Unless Use Visit We What When Where Which While Who Why With You Your"""
)
_AFTER_TIME = _set(
    """Monday Tuesday Wednesday Thursday Friday Saturday Sunday Mondays Tuesdays Wednesdays Thursdays Fridays
    Saturdays Sundays Mon Tue Wed Thu Fri Sat Sun Eastern Central Mountain Pacific Greenwich"""
)


def split_sentences(text: str) -> list[str]:
    """Split at sentence ends and blank lines. Whitespace becomes single spaces; nothing else changes."""
    sentences = []
    for block in _BLANK_LINE.split(text):
        line, start = " ".join(block.split()), 0
        for stop in _STOP.finditer(line):
            if _ends_sentence(stop, start):
                sentences.append(line[start : stop.end() - 1])
                start = stop.end()
        if line:
            sentences.append(line[start:])
    return sentences


def _ends_sentence(stop: re.Match[str], sentence_start: int) -> bool:
    line = stop.string
    following = line[stop.end() : stop.end() + 30].split(" ", 1)[0].lstrip(_OPENERS)
    if following.startswith(tuple(".,;:)]—–")):
        return False
    # Names such as "iPhone" may open a sentence.
    if following[:1].islower() and not following[1:2].isupper():
        return False
    if stop[1] != ".":
        return True
    word_start = line.rfind(" ", 0, stop.start()) + 1
    word = line[word_start : stop.start()].lstrip(_OPENERS)
    if word.isdigit():
        is_list_number = len(word) <= 2 and (word_start == sentence_start or line[word_start - 2] == ":")
        return not is_list_number
    if word in _NEVER_LAST or (_NUMBER.match(following) and word.lower() in _BEFORE_NUMBER):
        return False
    leading = _LEADING_WORD.match(following)
    next_word = leading[0] if leading else ""
    if word.lower().lstrip("0123456789:.") in ("a.m", "p.m"):
        is_subject = _SUBJECT.match(line, stop.end()) is not None
        return next_word.istitle() and (is_subject or next_word.rstrip(".") not in _AFTER_TIME)
    word = re.split("[-–—/(]", word)[-1]
    if word in _ABBREVIATIONS or (len(word) == 1 and word.isupper()) or _DOTTED.fullmatch(word):
        return next_word in _SENTENCE_STARTERS or _COMMAND.match(line, stop.end()) is not None
    return True
