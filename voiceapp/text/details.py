"""Find what a caller may want to write down: phone numbers, web and e-mail addresses, streets and amounts."""

import re

_STREETS = (
    "St|Street|Ave|Avenue|Rd|Road|Blvd|Boulevard|Dr|Drive|Ln|Lane|Way|Ct|Court|Pl|Place|Hwy|Highway|Sq|Square"
)

PHONE = re.compile(r"(?<![\w$.-])(?:\+\d{1,3}[ .-]?|1-)?(?:\(?\d{2,5}\)?[ .-])?\d{3,4}[ .-]\d{4}(?![\w-])")
EMAIL = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
WEB = re.compile(
    r"(?<![\w@.-])(?:https?://\S*[\w/]|(?:[\w-]+\.)+(?:com|org|net|gov|edu|mil|info|io|uk|ca|au|us)\b(?:/\S*[\w/])?)"
)
STREET = re.compile(
    rf"\b\d+[A-Za-z]? (?P<name>(?:[A-Z0-9][\w'’]*\.? ){{1,3}}?)(?:{_STREETS})\b\.?|\bP\.?O\.? Box \d+"
)
MONEY = re.compile(
    r"[$£€¥] ?\d(?:[\d,.]*\d)?(?: (?:million|billion|thousand))?"
    r"|\b\d(?:[\d,.]*\d)? ?(?:%|(?:percent|dollars?|cents?|pounds?|pence|euros?)\b)"
)
CLOCK = re.compile(r"\b\d\d?(?::\d\d)? ?[ap]\.?m\b\.?|\b\d\d?:\d\d\b|\b(?:noon|midnight)\b", re.IGNORECASE)


def has_contact(text: str) -> bool:
    return any(pattern.search(text) for pattern in (PHONE, EMAIL, WEB, STREET))
