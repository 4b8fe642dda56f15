"""Read out phone keys, phone numbers and short codes."""

import re

from voiceapp.tts.normalize.numerals import COUNTED, END, START, digits
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, follows, precedes

_KEYS = {"*": "star", "#": "pound"}
_PRESS = r"(?i:\b(?:dial|press|hit|push|tap|enter|call|text|followed by)(?:s|es|l?ed|l?ing)?)"
_ON_A_PHONE = r"(?i)\b(?:dial|press|call|phone|keypad|ring\b|text|emergenc|police|ambulance|NHS)[^.]*"
_AMOUNT = r"(?i)\b(?:total(?: of)?:?|over|under|up to|(?:more|fewer|less) than|served|sold|page|all) "
_NUMBERED = (
    r"(?i)\b(?:account|acct|order|phone|fax|case|claim|policy|member|ID|license|permit|ticket|invoice|serial"
    r"|reference|ref|tracking|confirmation|card|plate|routing|security|item|room|unit|apt|model|your)\.? ?"
)

_PHONE_FORMS = (
    r"\+[0-9]{1,3}(?:[ .-]?\(?[0-9]\)?){7,13}",
    r"(?:1[ .-]?|001-)?(?:\([0-9]{3}\)[ -]?|[0-9]{3}(?: ?[–-] ?|[ ./]))[0-9]{3}[ .–-][0-9]{4}",
    # Australia's national lines, and Europe's helplines.
    r"(?:1[38]00 [0-9]{3} [0-9]{3}|116 [0-9]{3}|(?<=[Cc]all )13 [0-9]{2} [0-9]{2})",
    r"0[1-9](?:[ .][0-9]{2}){4}",
    r"\(?0[0-9]{1,4}\)?(?:[ -][0-9]{3,7}){1,3}(?: [0-9]{2,3}\b)?(?! hours)",
    rf"(?<![Ff]orm )[2-9][0-9]{{2}}-(?![1-9][0-9][05]0)[0-9]{{4}}(?!{COUNTED})",  # But 500-1000 is a range.
)
_PHONE = rf"(?<![\w$£€])(?<![0-9][.,–-])(?:{'|'.join(_PHONE_FORMS)})(?![0-9]|[.,-][0-9])"
# What shows that a number is no amount, and does not start a range of amounts.
_ALONE = rf"\b{END}(?![–~%-]|{COUNTED}| of | (?:to|or) [0-9,]{{1,9}}{COUNTED})"
_CODE = rf"[0-9]{{3,11}}{_ALONE}"


def _keys(match: RegexMatch) -> str:
    keys, earlier = match[0], r"(?:[\w*#]{1,8}(?:,|,? (?:or|and|then)) )*"  # As in "press *9 or #2".
    is_pressed = follows(match, rf"{_PRESS}:? {earlier}(?:the )?[\"(]?") or precedes(
        match, r"[\")]? (?:key|button)"
    )
    if keys.isdigit():
        is_keys = False
    elif "**" in keys:  # Unless it stands apart or ends in a pound, it is Markdown's bold.
        is_keys = is_pressed and not precedes(match, r"[^*]*\*\*") and not re.fullmatch(r"\*\*.+\*\*", keys)
    elif keys == "#":
        is_keys = (not precedes(match, " of | ?[0-9]") and not follows(match, _NUMBERED)) or is_pressed
    elif keys == "*":
        is_keys = is_pressed or follows(match, rf"{_ON_A_PHONE}\b(?:then|or|and|with|use) ")
    elif re.fullmatch(r"#[0-9]+|[0-9]+(?:\*[0-9]*)+", keys):  # Most often a number, a note mark or a product.
        is_keys = is_pressed and not follows(match, r"(?i)\benter\w* ")
    else:
        is_keys = is_pressed or not (precedes(match, rf"{COUNTED}|[%:]") or re.fullmatch(r"\*[0-9]", keys))
    return " ".join(_KEYS.get(key) or digits(key) for key in keys) if is_keys else keys


def _phone_number(written: str) -> str:
    written = re.sub(r"^(\+?1)(?=[0-9]{10}$)", r"\1 ", written.replace("(0)", " "))
    # A listener holds about four digits at a time.
    groups = re.findall(r"[0-9]{3}(?=[0-9]{3})|[0-9]{1,5}|[A-Z]+", written)
    said = ", ".join("eight hundred" if group == "800" else digits(group) or group for group in groups)
    return f"plus {said}" if written.startswith("+") else said


def _codes(match: RegexMatch) -> str:
    return match[1] + re.sub(
        "[0-9]+", lambda code: _phone_number(code[0]) if len(code[0]) > 6 else digits(code[0]), match[2]
    )


def _texted(match: RegexMatch) -> str:
    """Read a number to text to. With three or four digits and no keyword, it may be a year or an amount."""
    is_code = len(match[2]) > 4 or re.search(r'[A-Z]{2}|"|\bus at', match[1])
    return match[1] + (digits(match[2]) if is_code else match[2])


KEYS = [
    Rewrite(r"(?i)\b((?:pound|hash|number|star|asterisk)(?: key| sign| symbol| button)?) \([*#]\)", r"\1"),
    Rewrite(r"(?<![\w*#$£€])(?<![0-9][.,:/-])[0-9*#]{1,24}(?![\w*#]|[.,][0-9])", _keys),
]

RULES = [
    Rewrite(r"\b1-8(?:00|88|77)(?= (?:number|line))", lambda match: _phone_number(match[0])),
    Rewrite(rf"({_PHONE}),? ?x\.? ?(?=[0-9]{{1,5}}\b)", r"\1, extension "),
    Rewrite(_PHONE, lambda match: _phone_number(match[0])),
    Rewrite(  # 1-800-FLOWERS
        rf"{START}(?:1-[0-9]{{3}}|8(?:00|33|44|55|66|77|88))(?:-[0-9]{{1,3}})?-[0-9]?[A-Z][A-Z0-9-]{{2,12}}\b",
        lambda match: _phone_number(match[0]),
    ),
    Rewrite(rf"{START}[0-9](?:-[0-9]){{2,10}}\b(?!-[0-9])", lambda match: digits(match[0])),
    Rewrite(
        r"\b((?i:(?:call|dial|ring|phone|text|fax)(?:l?ing|l?ed|s)?|telephone|tel\.?|TTY|TDD|relay|hotline"
        r"|helpline|extension|ext\.?|pin|(?:pass|post|short)?code|zip|(?<!year )ending (?:in|with))"
        rf"(?: us| number)?(?: on| at| is|:)? ?)({_CODE}(?:(?:,? or |,? and |, |/){_CODE}){{0,4}})",
        _codes,
    ),
    Rewrite(  # Text PARK to 55512
        r"\b((?:(?i:text|txt|SMS|reply|forward|messag)|(?i:send)(?=\w{0,3} (?:\"|[A-Z]{2}|an? (?:text|SMS))))"
        rf"[^.;]{{0,50}}? (?:to|at|on|from):? )([0-9]{{2,3}}-[0-9]{{3}}\b(?!{COUNTED})|{_CODE})",
        _texted,
    ),
    # These are service numbers far more often than they are amounts. The second kind needs a cue.
    Rewrite(
        rf"{START}(?:[2-9]11|988){_ALONE}",
        lambda match: match[0] if follows(match, _AMOUNT) else digits(match[0]),
    ),
    Rewrite(
        rf"{START}(?:999|11[0-9]|10[15]){_ALONE}",
        lambda match: digits(match[0]) if follows(match, _ON_A_PHONE) else match[0],
    ),
]
