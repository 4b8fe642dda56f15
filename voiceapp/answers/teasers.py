"""Leave out what a page says only to the eye: teasers, and the text of links."""

import re

from voiceapp.text.details import EMAIL, PHONE

_READING = "(?:find out|learn|read|discover|explore|see|get (?:answers|details|information|more))"
_POINTING = rf"(?:{_READING}|click|download|view|watch|scroll|keep reading|back to top|skip to)"
# "See a doctor" and "read the label" are advice, so those two verbs need a word that points elsewhere.
_TEASER = re.compile(
    rf"(?:(?:please|or|you can(?: also)?|for [^,]{{1,60}},|if [^,]{{1,100}},) )?"
    rf"(?:(?!see |read ){_POINTING}"
    rf"|(?:see|read) (?:more|also|below|above|about|on|how|if|what|information|our)"
    rf"|(?:see|read) .*\b(?:page|section|below|above|faqs?|pdf))\b",
    re.IGNORECASE,
)
# A teaser that says what something can do states a fact too.
_CLAIM = re.compile(
    rf"(?i:{_READING}) how (?!to |you |much |many |long )((?:[\w'’-]+ ){{1,7}}(?:can|may) .+)"
)
# Where links were flattened into the text, one is left in mid-sentence with its capital.
_RUN_IN = re.compile(r" (?:Find out|Learn|Read|Click) (?:more|how|about|if|what|here)\b.*")


def without_teaser(sentence: str) -> str:
    """What is worth saying of a sentence, which may be nothing."""
    if claim := _CLAIM.match(sentence):
        return claim[1][0].upper() + claim[1][1:]
    if _TEASER.match(sentence) and not (PHONE.search(sentence) or EMAIL.search(sentence)):
        return ""
    return _RUN_IN.sub(".", sentence)
