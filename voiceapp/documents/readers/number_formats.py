"""Show a spreadsheet's number as its format code does (ECMA-376 part 1, 18.8.31), in a form fit to say."""

import operator
import re
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|e[-+]|y+|m+|d+|h+|s+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, ">": operator.gt, "=": operator.eq}
_TESTS |= {"<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_DIGITS = ("0", "#", "?")
_LAST_DAY = 2_957_000  # Near the year 9999.
_LONGEST_CODE = 255


def shown_text(text: str, code: str) -> str:
    """A text cell as shown. The fourth section of its format may add to it or hide it."""
    sections = _sections(code)
    if len(sections) < 4 and "@" not in sections[-1]:
        return text
    return "".join(text if token == "@" else _literal(token) for token in sections[-1])


def shown_number(value: float, code: str, counts_from_1904: bool = False) -> str:
    tokens, is_signed = _section(value, _sections(code))
    kinds = {token.lower() for token in tokens}
    if any(re.fullmatch(r"[ymdhs]+|\[[hms]+\]", kind) for kind in kinds) and 0 <= value < _LAST_DAY:
        return _moment(value, [token.lower() for token in tokens], counts_from_1904)
    sign = "-" if value < 0 and is_signed else ""
    places = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not places or kinds & {"e+", "e-"}:
        general = format(Decimal(f"{abs(value):.11g}" if value % 1 else f"{abs(value):.15g}"), "f")
        if places:
            return sign + general
        return sign + "".join(
            general if each.lower() in ("general", "@") else _literal(each) for each in tokens
        )
    first = places[0] - (tokens[places[0] - 1 : places[0]] == (".",))
    last = places[-1] + 1
    while tokens[last : last + 1] == (",",) or (
        "/" in tokens[first:last] and "".join(tokens[last:][:1]).isdigit()
    ):
        last += 1
    if fixed := re.match(r"/\d+", "".join(tokens[last:])):
        last += len(fixed[0])
    before, after = ("".join(map(_literal, part)) for part in (tokens[:first], tokens[last:]))
    figure = _figure(Decimal(f"{abs(value):.15g}") * 100 ** tokens.count("%"), tokens[first:last])
    if not figure and "-" in before + after:  # Accountants write zero as a dash, and a loss in brackets.
        before, figure, after = before.replace("-", "").strip(), "0", after.replace("-", "")
    if (
        value < 0
        and not is_signed
        and "-" not in before + after
        and not any(map(str.isalpha, before + after))
    ):
        sign, before, after = "-", before.replace("(", ""), after.replace(")", "")
    return " ".join(f"{sign}{before.lstrip()}{figure}{after}".split())


@lru_cache(maxsize=512)
def _sections(code: str) -> list[tuple[str, ...]]:
    sections: list[tuple[str, ...]] = [()]
    for token in _TOKEN.findall(code[:_LONGEST_CODE] or "General"):
        sections[-1:] = [sections[-1], ()] if token == ";" else [(*sections[-1], token)]
    return sections


def _section(value: float, sections: list[tuple[str, ...]]) -> tuple[tuple[str, ...], bool]:
    """The section for this value, and whether a minus sign is still to be added."""
    sections = [each for each in sections[:3] if "@" not in each] or [("General",)]
    conditions = [_CONDITION.search("".join(each)) for each in sections]
    if any(conditions):
        for section, test in zip(sections, conditions, strict=True):
            if not test or _TESTS[test[1]](value, float(test[2])):
                return section, "-" not in section
        return ("General",), True
    if value < 0 and len(sections) > 1:
        return sections[1], False
    return sections[2 if value == 0 and len(sections) > 2 else 0], True


def _literal(token: str) -> str:
    if token[0] == "[":  # A colour or a condition, or a currency as in [$€-407].
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": ""}.get(token[0], token)


def _figure(value: Decimal, tokens: tuple[str, ...]) -> str:
    if "/" in tokens:
        return _fraction(value, "".join(tokens).partition("/")[2])
    while tokens[-1] == ",":
        value, tokens = value / 1000, tokens[:-1]
    point = tokens.index(".") if "." in tokens else len(tokens)
    decimals = [token for token in tokens[point:] if token in _DIGITS]
    rounded = value.quantize(Decimal(10) ** -len(decimals), ROUND_HALF_UP, Context(prec=1200))
    digits, _, fraction = format(rounded, "f").partition(".")
    fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
    digits = digits.lstrip("0").rjust(max(tokens[:point].count("0"), bool(fraction)), "0")
    if "," in tokens[:point]:
        digits = f"{int(digits):,}" if digits else ""
    else:  # Digits fill their places from the right, around any dashes, as in a phone number.
        filled = ""
        for token in reversed(tokens[1:point]):
            if token in _DIGITS:
                digits, filled = digits[:-1], digits[-1:] + filled
            else:
                filled = _literal(token) + filled
        digits += filled
    return f"{digits}.{fraction}" if fraction else digits


def _fraction(value: Decimal, below: str) -> str:
    if below.isdigit() and int(below):
        exact = Fraction(round(value * int(below)), int(below))
    else:
        exact = Fraction(value).limit_denominator(10 ** max(len(below), 1) - 1)
    units, rest = divmod(exact, 1)
    return " ".join(str(part) for part in (units, rest) if part) or "0"


def _moment(days: float, tokens: list[str], counts_from_1904: bool) -> str:
    """Give the parts of a date or time that the format shows, in an order that cannot be misread."""
    parts = [token for token in tokens if re.fullmatch(r"[ymdhs]+|\[[hms]+\]", token)]
    letters = "".join(part.strip("[")[0] for part in parts)
    letters = re.sub(r"(?<=h)m|m(?=s)", "n", letters)  # Beside hours or seconds, m stands for minutes.
    seconds = round(days * 86400)
    if any(part[0] == "[" for part in parts) or ("n" in letters and "h" not in letters):
        spans = {"hour": seconds // 3600, "minute": seconds // 60 % 60, "second": seconds % 60}
        return " ".join(f"{n} {unit}{'s' * (n != 1)}" for unit, n in spans.items() if n) or "0 minutes"
    moment = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30)
    moment += timedelta(seconds=seconds)
    has_day, month = "d" in parts or "dd" in parts, f"{moment:%B}"
    said = [f"{moment:%A}"] if any(part.startswith("ddd") for part in parts) else []
    if has_day and "m" in letters and "y" in letters:
        said.append(moment.date().isoformat())
    else:
        said += (
            [month] * ("m" in letters) + [str(moment.day)] * has_day + [str(moment.year)] * ("y" in letters)
        )
    if "h" in letters and (seconds % 86400 or not said):
        if "am/pm" in tokens or "a/p" in tokens:
            said.append(f"{(moment.hour - 1) % 12 + 1}:{moment:%M} {'AM' if moment.hour < 12 else 'PM'}")
        else:
            said.append(f"{moment:%H:%M}")
    return " ".join(said)
