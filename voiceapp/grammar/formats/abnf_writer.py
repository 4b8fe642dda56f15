"""Writes the ABNF form of SRGS 1.0."""

from voiceapp.grammar.formats.checks import KEY_NAMES
from voiceapp.grammar.formats.syntax import PLAIN_WORD, inexpressible, number, weight
from voiceapp.grammar.rules import (
    Alternatives,
    Expansion,
    Reference,
    Repeat,
    RuleSet,
    Sequence,
    Special,
    Tag,
    Token,
)


def write_abnf(rules: RuleSet) -> str:
    lines = ["#ABNF 1.0 UTF-8;"]
    if rules.mode == "voice":
        lines.append(f"language {rules.language};")
    lines += [f"mode {rules.mode};", "tag-format <semantics/1.0-literals>;"]
    if rules.root:
        lines.append(f"root ${rules.root};")
    for name, rule in rules.rules.items():
        scope, body = "public " if rule.public else "", _choice(rule.expansion, "\n    | ")
        lines += ["", f"{scope}${name} = {body};"]
    return "\n".join(lines) + "\n"


def _choice(expansion: Expansion, bar: str = " | ") -> str:
    if not isinstance(expansion, Alternatives) or not expansion.items:
        return _sequence(expansion)
    marks = [f"/{weight(each)}/ " for each in expansion.weights or ()] or [""] * len(expansion.items)
    return bar.join(mark + _sequence(item) for mark, item in zip(marks, expansion.items, strict=True))


def _sequence(expansion: Expansion) -> str:
    return (
        " ".join(map(_item, expansion.items if isinstance(expansion, Sequence) else [expansion])) or "$NULL"
    )


def _item(expansion: Expansion) -> str:
    match expansion:
        case Token(text):
            if '"' in text:  # The form has no escapes.
                raise inexpressible("token", text, "ABNF")
            return text if PLAIN_WORD.fullmatch(text) and text not in KEY_NAMES else f'"{text}"'
        case Tag(text):
            if "}!}" in text or "\r" in text:
                raise inexpressible("tag", text, "ABNF")
            return "{!{ " + text + " }!}" if "}" in text or "{" in text else "{" + text + "}"
        case Reference(rule):
            return f"${rule}"
        case Special():
            return f"${expansion.value}"
        case Alternatives(()):
            return "$VOID"
        case Repeat(item, 0, 1, None):
            return f"[{_choice(item)}]"
        case Repeat(item, least, most, probability):
            counts = f"{least}" if least == most else f"{least}-{'' if most is None else most}"
            chance = "" if probability is None else f" /{number(probability)}/"
            repeated = f"({_item(item)})" if isinstance(item, Repeat) else _item(item)
            return f"{repeated} <{counts}{chance}>"
    return f"({_choice(expansion)})"
