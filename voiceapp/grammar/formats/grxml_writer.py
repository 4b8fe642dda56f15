"""Write the XML form of SRGS 1.0."""

import re
from collections.abc import Iterator
from html import escape

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.checks import KEY_NAMES
from voiceapp.grammar.formats.grxml import NAMESPACE
from voiceapp.grammar.formats.syntax import PLAIN_WORD, counts, number, weighted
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

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_grxml(rules: RuleSet) -> str:
    language = f' xml:lang="{rules.language}"' if rules.mode == "voice" else ""
    root = f' root="{rules.root}"' if rules.root else ""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<grammar xmlns="{NAMESPACE}" version="1.0"{language} mode="{rules.mode}"',
        f'         tag-format="semantics/1.0-literals"{root}>',
    ]
    for name, rule in rules.rules.items():
        scope = ' scope="public"' if rule.public else ""
        lines += _indented(_element("rule", f' id="{name}"{scope}', list(_lines(rule.expansion))))
    return "\n".join([*lines, "</grammar>", ""])


def _lines(expansion: Expansion) -> Iterator[str]:
    match expansion:
        case Token(text):
            plain = PLAIN_WORD.fullmatch(text) and text not in KEY_NAMES
            yield text if plain else f"<token>{_text(text)}</token>"
        case Tag(text):
            yield f"<tag>{_text(text)}</tag>"
        case Reference(rule):
            yield f'<ruleref uri="#{rule}"/>'
        case Special():
            yield f'<ruleref special="{expansion.value}"/>'
        case Sequence(()):
            yield from _lines(Special.NULL)
        case Alternatives(()):
            yield from _lines(Special.VOID)
        case Sequence(items):
            lines = [line for item in items for line in _lines(item)]
            yield from [" ".join(lines)] if len(lines) == len(items) else lines
        case Alternatives():
            yield "<one-of>"
            for mark, item in weighted(expansion, ' weight="{}"'):
                yield from _indented(_element("item", mark, list(_lines(item))))
            yield "</one-of>"
        case Repeat(item, probability=probability):
            chance = "" if probability is None else f' repeat-prob="{number(probability)}"'
            yield from _element("item", f' repeat="{counts(expansion)}"{chance}', list(_lines(item)))


def _element(name: str, attributes: str, content: list[str]) -> list[str]:
    if len(content) == 1:
        return [f"<{name}{attributes}>{content[0]}</{name}>"]
    return [f"<{name}{attributes}>", *_indented(content), f"</{name}>"]


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _text(text: str) -> str:
    if _NOT_XML.search(text):
        raise GrammarError(f"{text!r} holds a character that XML forbids; remove it, or export as abnf")
    return escape(text, quote=False).replace("\r", "&#13;")
