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
    # Iterative, because a recursive rule nests as deep as the sentence is long. A match of no words
    # is listed once however many rules share it, or nested empty rules would make billions.
    order: list[tuple[str, int]] = []
    phrases: dict[tuple[str, int], Phrase] = {}
    stack = [(root, False)]
    while stack:
        node, opened = stack.pop()
        if opened:
            parts = [
                phrases[_key(part)] if isinstance(part, Derivation) else part for part in _parts(node.trail)
            ]
            phrases[_key(node)] = _phrase(node.rule, parts)
        elif _key(node) not in phrases:
            order.append(_key(node))
            stack.append((node, True))
            stack.extend(
                (part, False) for part in reversed(_parts(node.trail)) if isinstance(part, Derivation)
            )
    return [phrases[key] for key in order if phrases[key].rule]


def _key(node: Derivation) -> tuple[str, int]:
    return node.rule, id(node.trail)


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
