"""The values of what is spelt out: digits, telephone numbers and codes."""

import re

from voiceapp.grammar.values.figures import in_figures

_PHONE_DIGITS = range(7, 16)  # From a local number to the longest that E.164 allows.
_REPEATED = re.compile(r"\b(double|triple|treble) (\w+)")
_EXAMPLE = re.compile(r"\b([a-z]|zed|zee) (?:as in|for) (?:x ray|[a-z]+)|\bx ray\b")


def digits(text: str) -> str:
    return re.sub(r"\D", "", _spelt(text))


def phone(text: str) -> str | None:
    line, *extension = map(digits, re.split(r"extension|ext|(?<![a-z])x", text.lower(), maxsplit=1))
    if len(line) not in _PHONE_DIGITS:
        return None
    return ("+" if re.match(r"\+|plus", text, re.I) else "") + "x".join([line, *extension])


def code(text: str) -> str:
    symbols = []
    for chunk in re.split(r"(\b(?:(?=[A-Za-z]*\d)[A-Za-z\d]+|[A-Z]{2,4}(?! as in| for))\b)", text):
        if re.fullmatch(r"[A-Z\d]+", chunk) or re.search(r"\d", chunk):  # Typed, as "SW1A" is.
            symbols.append(chunk)
        else:
            said = _EXAMPLE.sub(lambda found: found[0][0], _spelt(chunk)).split()
            symbols += [
                each if each.isdigit() else each[0] for each in said if each not in ("dash", "hyphen")
            ]
    return "".join(symbols).upper()


def _spelt(text: str) -> str:
    # In "eight hundred five five five", the five does not belong to the hundred.
    figures = in_figures(text.lower().replace("hundred", " 00 ").replace("thousand", " 000 "))
    return _REPEATED.sub(lambda found: " ".join([found[2]] * (2 if found[1] == "double" else 3)), figures)
