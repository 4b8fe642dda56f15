"""Write the two notations that descend from BNF: the ABNF form of SRGS 1.0, and JSGF 1.0."""

import re
from abc import ABC, abstractmethod

from voiceapp.grammar.formats.checks import KEY_NAMES
from voiceapp.grammar.formats.syntax import PLAIN_WORD, counts, inexpressible, number, weighted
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


def write_abnf(rules: RuleSet) -> str:
    lines = ["#ABNF 1.0 UTF-8;"]
    if rules.mode == "voice":
        lines.append(f"language {rules.language};")
    lines += [f"mode {rules.mode};", "tag-format <semantics/1.0-literals>;"]
    if rules.root:
        lines.append(f"root ${rules.root};")
    for name, rule in rules.rules.items():
        lines += ["", _Abnf().rule(name, rule.expansion, rule.public)]
    return "\n".join(lines) + "\n"


def write_jsgf(rules: RuleSet, warn: Warn) -> str:
    """Write JSGF. It has no root and listens for every public rule, so only a root, if any, is public."""
    if rules.mode == "dtmf":
        warn("there is no keypad mode, so the keys are written as words")
    lines = [f"#JSGF V1.0 UTF-8 {rules.language};", "", f"grammar {rules.root or 'main'};"]
    for name, rule in rules.rules.items():
        public = name == rules.root if rules.root else rule.public
        lines += ["", _Jsgf().rule(name, unrolled(rule.expansion, warn), public)]
    return "\n".join(lines) + "\n"


class _Notation(ABC):
    """The syntax that both share: definitions, alternatives, weights, groups and options."""

    def rule(self, name: str, expansion: Expansion, public: bool) -> str:
        body = self.choice(expansion, "\n    | ")
        return f"{'public ' if public else ''}{self.reference(name)} = {body};"

    def choice(self, expansion: Expansion, bar: str = " | ") -> str:
        if not isinstance(expansion, Alternatives) or not expansion.items:
            return self.sequence(expansion)
        return bar.join(mark + self.sequence(item) for mark, item in weighted(expansion, "/{}/ "))

    def sequence(self, expansion: Expansion) -> str:
        items = expansion.items if isinstance(expansion, Sequence) else (expansion,)
        return " ".join(map(self.item, self.padded(items) if items else (Special.NULL,)))

    def item(self, expansion: Expansion) -> str:
        match expansion:
            case Token(text):
                return self.token(text)
            case Tag(text):
                return self.tag(text)
            case Reference(rule):
                return self.reference(str(rule))
            case Special():
                return self.special(expansion)
            case Alternatives(()):
                return self.special(Special.VOID)
            case Repeat(item, 0, 1, None):
                return f"[{self.choice(item)}]"
            case Repeat():
                return self.repeat(expansion)
        return f"({self.choice(expansion)})"

    def padded(self, items: tuple[Expansion, ...]) -> tuple[Expansion, ...]:
        """A sequence's items, with whatever the notation needs before them."""
        return items

    def special(self, rule: Special) -> str:
        return self.reference(rule.value)

    @abstractmethod
    def reference(self, name: str) -> str: ...

    @abstractmethod
    def token(self, text: str) -> str: ...

    @abstractmethod
    def tag(self, text: str) -> str: ...

    @abstractmethod
    def repeat(self, repeat: Repeat) -> str: ...


class _Abnf(_Notation):
    def reference(self, name: str) -> str:
        return f"${name}"

    def token(self, text: str) -> str:
        if '"' in text:  # The form has no escapes.
            raise inexpressible("token", text, "ABNF")
        return text if PLAIN_WORD.fullmatch(text) and text not in KEY_NAMES else f'"{text}"'

    def tag(self, text: str) -> str:
        if "}!}" in text or "\r" in text:
            raise inexpressible("tag", text, "ABNF")
        return "{!{ " + text + " }!}" if "}" in text or "{" in text else "{" + text + "}"

    def repeat(self, repeat: Repeat) -> str:
        item = repeat.item
        chance = "" if repeat.probability is None else f" /{number(repeat.probability)}/"
        repeated = f"({self.item(item)})" if isinstance(item, Repeat) else self.item(item)
        return f"{repeated} <{counts(repeat)}{chance}>"


class _Jsgf(_Notation):
    """The syntax of JSGF, which has only the repeats that `unrolled` leaves."""

    def padded(self, items: tuple[Expansion, ...]) -> tuple[Expansion, ...]:
        return (Special.NULL, *items) if isinstance(items[0], Tag) else items  # A tag must follow something.

    def special(self, rule: Special) -> str:
        if rule is Special.GARBAGE:
            raise inexpressible("rule", "$GARBAGE", "JSGF")
        return super().special(rule)

    def reference(self, name: str) -> str:
        return f"<{name}>"

    def token(self, text: str) -> str:
        return text if PLAIN_WORD.fullmatch(text) else '"' + re.sub(r'[\\"]', r"\\\g<0>", text) + '"'

    def tag(self, text: str) -> str:
        if "\r" in text:
            raise inexpressible("tag", text, "JSGF")
        return "{" + re.sub(r"[\\}]", r"\\\g<0>", text) + "}"

    def repeat(self, repeat: Repeat) -> str:
        item = repeat.item
        repeated = f"({self.sequence(item)})" if isinstance(item, Repeat | Tag) else self.item(item)
        return repeated + ("+" if repeat.least else "*")
