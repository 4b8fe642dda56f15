"""Match text against a grammar, and say which rules matched what."""

from dataclasses import dataclass

from voiceapp.grammar.chart import Column, Derivation, Trail
from voiceapp.grammar.rules import Tag
from voiceapp.text.words import grammar_words


@dataclass(frozen=True)
class Phrase:
    """A rule that matched. `text` is in the grammar's own words.

    `value` is the rule's last tag; or else the value of the one rule that matched all its
    words; or else its text.
    """

    rule: str
    text: str
    value: str


def parse(start: Column, text: str) -> list[Phrase] | None:
    """Every rule in the likeliest parse, each before those inside it; None if there is no parse."""
    column = start
    for word in grammar_words(text):
        step = column.advance(word)
        if step is None:
            return None
        assert isinstance(step.state, Column)
        column = step.state
    derivation = column.derivation
    return derivation and _phrases(derivation)


def _phrases(root: Derivation) -> list[Phrase]:
    # Iterative, because a recursive rule nests as deep as the sentence is long.
    nodes, stack = [], [root]
    while stack:
        nodes.append(node := stack.pop())
        stack.extend(part for part in reversed(_parts(node.trail)) if isinstance(part, Derivation))
    phrases: dict[int, Phrase] = {}
    for node in reversed(nodes):
        parts = [phrases[id(part)] if isinstance(part, Derivation) else part for part in _parts(node.trail)]
        phrases[id(node)] = _phrase(node.rule, parts)
    return [phrases[id(node)] for node in nodes if node.rule]


def _phrase(rule: str, parts: list[str | Tag | Phrase]) -> Phrase:
    tags = [part.text for part in parts if isinstance(part, Tag)]
    spoken = [part for part in parts if isinstance(part, str) or (isinstance(part, Phrase) and part.text)]
    text = " ".join(part if isinstance(part, str) else part.text for part in spoken)
    if tags:
        return Phrase(rule, text, tags[-1])
    return Phrase(rule, text, spoken[0].value if len(spoken) == 1 and isinstance(spoken[0], Phrase) else text)


def _parts(trail: Trail | None) -> list[str | Tag | Derivation]:
    parts = []
    while trail:
        parts.append(trail.part)
        trail = trail.before
    return parts[::-1]
