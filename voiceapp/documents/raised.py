"""Say what raised or small text means, in any format: cents, a power, or the mark of a note.

To keep a footnote with its text, see `notes.py`.
"""

import re

_NOTE_MARK = re.compile(
    r"[\[(]?(?:(?:note )?\d{1,3}|[a-z]|[ivx]{1,4}|[*†‡§¶#]+)[\])]?"
    r"(?: ?[,–-]? ?[\[(]?(?:\d{1,3}|[*†‡])[\])]?){0,8}"
    r"|[a-z](?:, ?[a-z])+|\[[^\]]{1,30}\]"
)
_WHOLE_PRICE = re.compile(r"(?:[$£€¥₹]|\b(?:USD|EUR|GBP|CAD|AUD|CHF)) ?\d+(?:,\d{3})*([.,]?)$")
_LENGTH = re.compile(r"(?:(?<![^\W\d])(?:[kcm]?m|ft|yd|mi)|\d ?in|\b[a-z](?<![ai])(?<!['’.].))$")
_POWER_OF_TEN = re.compile(r"\d ?[x×*·] ?10$")
SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹⁻]+(?:[,˒][⁰¹²³⁴-⁹]+)*")
FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻˒", "0123456789-,")


def raised(before: str, text: str, after: str = "") -> str:
    """What to write in place of raised `text`, given the text on each side of it. A note mark gives "".

    Where the format itself says that a run is a note mark, leave it out without asking: "$25" and
    note 12 look just like $25.12.
    """
    before, mark = before[-40:], text.strip()
    gap = " " * text[-1:].isspace()
    follows_digit = before[-1:].isdigit()
    if price := _WHOLE_PRICE.search(before.removesuffix(" ")):
        if cents := re.fullmatch(r"[.,]?(\d\d)", mark):
            return ("" if price[1] else ".") + cents[1] + gap if not before.endswith(" ") else gap
    elif follows_digit and re.fullmatch(r"[.,]?\d\d", mark):
        if re.match(r" ?[ap]\.?m\b", after, re.I):
            return f":{mark[-2:]}{gap}"
        if mark[0] in ".," or re.match(r" ?[€$£]", after):
            return f".{mark[-2:]}{gap}"
    if mark.isdigit() and re.match(r"[/⁄][\d₀-₉]", after):
        return " " * follows_digit + mark
    if mark in ("2", "3") and _LENGTH.search(before):
        return "²³"[int(mark) - 2] + gap
    if re.fullmatch(r"[-−]?\d{1,3}", mark) and (
        _POWER_OF_TEN.search(before) or (follows_digit and mark[0] in "-−")
    ):
        return f" to the power of {re.sub('[-−]', 'minus ', mark)}{gap}"
    if follows_digit and mark in ("o", "0", "º") and re.match(r" ?[CF]\b", after):
        return "°"
    if mark.upper() in ("TM", "SM", "(R)", "®", "™", "℠") or _NOTE_MARK.fullmatch(mark):
        return gap or " " * (before[-1:].isalnum() and after[:1].isalnum())
    # Anything else is part of the text, as in "1st", but its digits must not run into a number.
    opening = " " * (before[-1:].isalnum() and (mark[:1].isdigit() or " " in mark or len(mark) > 3))
    return opening + text + " " * (text[-1:].isdigit() and after[:1].isdigit())


def is_small_cents(before: str, text: str, share: float) -> bool:
    """Whether `text`, set at this share of the size of the price `before` it, is that price's cents."""
    price = share < 0.8 and re.fullmatch(r"\d\d[.,;]?\s*", text) and _WHOLE_PRICE.search(before)
    return bool(price and not price[1])
