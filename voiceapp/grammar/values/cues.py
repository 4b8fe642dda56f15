"""Use the surrounding words to decide whether a match in running text is really a date, a time or the like.

Asked for a time, a caller may say just "seven". In "a table for seven" that is no time, so a phrase that
could be something else needs a cue in the words around it.
"""

import re

from voiceapp.grammar.values.figures import in_figures
from voiceapp.grammar.values.quantities import currency
from voiceapp.text.words import words

_COUNTED = re.compile(
    r"(?:people|persons?|guests?|adults?|kids?|children|others?|more|of (?:us|them|the|my)|percent|dollars?"
    r"|pounds?|euros?|(?:second|minute|hour|day|week|month|year|mile|seat|point)s?)\b"
)
_BEFORE_TIME = re.compile(r"\b(?:at|by|until|till|before|after|around|at about|time is)$")
_AFTER_TIME = re.compile(r"(?:tonight|today|tomorrow|this (?:morning|afternoon|evening)|sharp|ish)\b")
_BEFORE_DATE = re.compile(r"\b(?:on|for|by|until|till|from|since|before|after|is|about)$")
_BEFORE_PERIOD = re.compile(r"\b(?:in|since|during|from|until|before|after|early|late|mid|(?:end|start) of)$")
_AFTER_NTH = re.compile(r"$|(?:at|for|around|from|in|and|or|to|please|if|instead|with|by|i|we|is|\d+\w*)\b")
_ALSO_WORDS = re.compile(r"(?:this )?(?:may|march)|jan|mar|april|june|august|sat|sun|wed|mon")
_SURE_YESNO = re.compile(r"\b(?:yes|yeah|yep|yup|nope|nah|that's|that is|thanks|thank you|think so)\b")


def stands_out(rule: str, text: str, before: str, after: str) -> bool:
    """Whether `text`, which matches the built-in `rule`, really is such a phrase in its context."""
    figures, previous = in_figures(text), " ".join(words(before))
    following = "" if re.match(r"\s*[,.;!?]", after) else " ".join(words(after))
    match rule:
        case "time":
            return _is_time(text, figures, previous, following)
        case "date":
            return _is_date(text, figures, previous, following)
        case "money":
            return bool(currency(text))
        case "digits":
            return text.lower() != "oh"
        case "code":
            return _is_code(text, figures)
        case "yesno":  # "no" in "no sugar" and "right" in "turn right" answer nothing.
            return bool(_SURE_YESNO.search(figures)) or not previous or (not following and " " in figures)
    return True


def _is_time(text: str, figures: str, previous: str, following: str) -> bool:
    if re.match(r"\d+ (?:to|till?|before|of) \d", figures):
        # "4 to 6" is more often a range than four minutes to six.
        return (
            text[0].isalpha() and bool(re.match("(?:5|10|20|25) ", figures)) and not _COUNTED.match(following)
        )
    if re.search(r"[a-z]{2}|:|\b[ap] m|\d h", figures):
        return not (figures.endswith(("hours", "hrs")) and re.fullmatch(r"\d{1,3} \w+", figures))
    if _COUNTED.match(following) or currency(text):
        return False
    if _BEFORE_TIME.search(previous):
        return not re.fullmatch(r"(?:19|20) ?\d\d", figures) or previous.endswith("at")
    if re.fullmatch(r"\d\d?[. ](?:00|15|30|45)", figures):
        return not previous or previous.endswith(("for", "to", "from", "about")) or text[0].isalpha()
    return bool(_AFTER_TIME.match(following)) and not previous.endswith(("for", "of"))


def _is_date(text: str, figures: str, previous: str, following: str) -> bool:
    if re.match(r"during |in (?!(?:a|\d+|couple) (?:couple|of|day|week|fortnight|month|year))", figures):
        return False  # The same words match without the preposition, which is then their cue.
    if re.fullmatch(r"\d{4}|(?:19|20) \d\d", figures):
        return bool(_BEFORE_PERIOD.search(previous)) and not _COUNTED.match(following)
    if re.fullmatch(r"[\d ,;.:/-]+", figures):
        if re.fullmatch(r"\d+/\d+", figures):  # It may be a fraction.
            return not _COUNTED.match(following) and (len(figures) > 3 or bool(_BEFORE_DATE.search(previous)))
        return bool(re.fullmatch(r"\d+([/.-])\d+\1\d+", figures))
    if re.fullmatch(r"(?:the )?\d+th", figures):
        cued = _BEFORE_DATE.search(previous) or (not previous and re.search(r"\d", text))
        return bool(cued and _AFTER_NTH.match(following))
    if _ALSO_WORDS.fullmatch(figures):
        return bool(_BEFORE_PERIOD.search(previous)) or previous.endswith(" on") or not previous + following
    if re.fullmatch(r"\d+(?:th)? may", figures):  # "two may be late"
        return not re.match(r"(?:be|have|not|i|we|need|want|come)\b", following)
    # In "Friday 7 pm" and "May 7:30", the figure belongs to the time.
    return not (re.search(r"\d$", figures) and re.match(r"(?:[ap] ?m|o'clock|people)\b", following))


def _is_code(text: str, figures: str) -> bool:
    if re.fullmatch(r"\d+th|[\d :.]+ [ap] ?m", figures):
        return False
    if re.match(r"(?:[aI]|A(?= [a-z])) ", text) and len(figures.split()) < 4:  # "a 5 minute walk"
        return False
    return bool(re.search(r"\d", figures) and re.search("[a-z]", re.sub("double|triple|treble", "", figures)))
