"""Write Nuance's Grammar Specification Language, as in Telstra [0082] and Appendix A."""

import re
from dataclasses import dataclass

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.syntax import inexpressible, weight
from voiceapp.grammar.formats.transforms import Names, Warn, capitalised, renamed, unrolled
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

_WORD = re.compile(r"[a-z0-9][a-z0-9'_-]*")
_UNQUOTABLE = re.compile(r'["\\\x00-\x1f]')
_KEYS = {"*": "star", "#": "pound"}

Written = str | Special  # GSL has no way to write NULL and VOID, so they are folded into what holds them.


def write_gsl(rules: RuleSet, warn: Warn) -> str:
    """Write GSL. Words are in lower case, unlike rule names. A tag fills the slot named after its rule."""
    rules = renamed(rules, capitalised)
    expansions = {name: unrolled(rule.expansion, warn) for name, rule in rules.rules.items()}
    folded: dict[str, Special] = {}
    while True:
        bodies = {
            name: _Writer(name, rules.mode == "dtmf", folded, warn).write(expansion, "\n  ")
            for name, expansion in expansions.items()
            if name not in folded
        }
        if not (empty := {name: body for name, body in bodies.items() if isinstance(body, Special)}):
            break
        folded |= empty
    roots = [rules.root] if rules.root else [name for name, rule in rules.rules.items() if rule.public]
    if not (roots := [name for name in roots if name in bodies]):
        raise GrammarError("The grammar matches no words, which GSL cannot say; give its root a word")
    # A top-level grammar, marked by a dot, cannot be referred to, so it is a rule apart.
    top = Names(expansions).new("Top")
    return "\n".join(
        [f".{top} [{' '.join(roots)}]\n", *(f"{name} {body}\n" for name, body in bodies.items())]
    )


@dataclass(frozen=True)
class _Writer:
    rule: str
    keypad: bool
    folded: dict[str, Special]
    warn: Warn

    def write(self, expansion: Expansion, gap: str = " ") -> Written:
        match expansion:
            case Token(text):
                words = [
                    self._word(word) for word in ("".join(text.split()) if self.keypad else text.split())
                ]
                return words[0] if len(words) == 1 else f"({' '.join(words)})"
            case Reference(rule):
                return self.folded.get(str(rule), str(rule))
            case Tag():
                return self._sequence((expansion,))
            case Sequence(items):
                return self._sequence(items)
            case Alternatives():
                return self._choice(expansion, gap)
            case Repeat(item, least, most):
                if isinstance(inner := self.write(item), Special):
                    return inner if least else Special.NULL
                return ("?" if most else "+" if least else "*") + _grouped(inner)
            case Special.GARBAGE:
                raise inexpressible("rule", "$GARBAGE", "GSL")
        return expansion

    def _sequence(self, items: tuple[Expansion, ...]) -> Written:
        written = [self.write(item) for item in items if not isinstance(item, Tag)]
        if Special.VOID in written:
            return Special.VOID
        spoken = [each for each in written if isinstance(each, str)]
        tags = [item.text for item in items if isinstance(item, Tag)]
        if not spoken:
            if tags:
                self.warn("a tag needs words to go with, so one that stands alone is left out")
            return Special.NULL
        text = f"({' '.join(spoken)})"
        if tags and _UNQUOTABLE.search(tags[-1]):
            raise inexpressible("tag", tags[-1], "GSL")
        return f'({text} {{<{self.rule.lower()} "{tags[-1]}">}})' if tags else text

    def _choice(self, choice: Alternatives, gap: str) -> Written:
        written = [self.write(item) for item in choice.items]
        shares = zip(written, choice.weights or [1.0] * len(written), strict=True)
        spoken = [(text, share) for text, share in shares if isinstance(text, str)]
        optional = Special.NULL in written
        if not spoken:
            return Special.NULL if optional else Special.VOID
        if optional and choice.weights:
            self.warn("an empty alternative is written with ?, without its weight")
        total = sum(share for _, share in spoken) or 1.0
        options = [
            f"{_grouped(text)}~{weight(float(f'{share / total:.6g}'))}" if choice.weights else text
            for text, share in spoken
        ]
        return f"{'?' * optional}[{gap}{gap.join(options)}{gap[0]}]"

    def _word(self, word: str) -> str:
        word = f"dtmf-{_KEYS.get(word, word.lower())}" if self.keypad else word.lower()
        if _UNQUOTABLE.search(word):
            raise inexpressible("token", word, "GSL")
        return word if _WORD.fullmatch(word) else f'"{word}"'


def _grouped(text: str) -> str:
    """Bracket text that starts with an operator, so that a second one is not read as part of it."""
    return f"({text})" if text[0] in "?*+" else text
