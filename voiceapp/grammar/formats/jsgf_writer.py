"""Writes the JSpeech Grammar Format 1.0."""

import re

from voiceapp.grammar.formats.syntax import PLAIN_WORD, inexpressible, weight
from voiceapp.grammar.formats.transforms import Warn, unrolled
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


def write_jsgf(rules: RuleSet, warn: Warn) -> str:
    """JSGF has no root, and listens for every public rule. So where there is a root, only that is public."""
    if rules.mode == "dtmf":
        warn("there is no keypad mode, so the keys are written as words")
    lines = [f"#JSGF V1.0 UTF-8 {rules.language};", "", f"grammar {rules.root or 'main'};"]
    for name, rule in rules.rules.items():
        public = name == rules.root if rules.root else rule.public
        body = _choice(unrolled(rule.expansion, warn), "\n    | ")
        lines += ["", f"{'public ' if public else ''}<{name}> = {body};"]
    return "\n".join(lines) + "\n"


def _choice(expansion: Expansion, bar: str = " | ") -> str:
    if not isinstance(expansion, Alternatives) or not expansion.items:
        return _sequence(expansion)
    marks = [f"/{weight(each)}/ " for each in expansion.weights or ()] or [""] * len(expansion.items)
    return bar.join(mark + _sequence(item) for mark, item in zip(marks, expansion.items, strict=True))


def _sequence(expansion: Expansion) -> str:
    items = expansion.items if isinstance(expansion, Sequence) else (expansion,)
    if not items or isinstance(items[0], Tag):  # A tag must follow something.
        items = (Special.NULL, *items)
    return " ".join(map(_item, items))


def _item(expansion: Expansion) -> str:
    match expansion:
        case Token(text):
            return text if PLAIN_WORD.fullmatch(text) else '"' + re.sub(r'[\\"]', r"\\\g<0>", text) + '"'
        case Tag(text):
            if "\r" in text:
                raise inexpressible("tag", text, "JSGF")
            return "{" + re.sub(r"[\\}]", r"\\\g<0>", text) + "}"
        case Reference(rule):
            return f"<{rule}>"
        case Special.GARBAGE:
            raise inexpressible("rule", "$GARBAGE", "JSGF")
        case Special():
            return f"<{expansion.value}>"
        case Alternatives(()):
            return "<VOID>"
        case Repeat(item, 0, 1):
            return f"[{_choice(item)}]"
        case Repeat(item, least):
            repeated = f"({_sequence(item)})" if isinstance(item, Repeat | Tag) else _item(item)
            return repeated + ("+" if least else "*")
    return f"({_choice(expansion)})"
