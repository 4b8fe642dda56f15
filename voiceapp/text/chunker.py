"""Find a sentence's key terms with key-centred phrase structure frames (Telstra [0024]-[0035])."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from voiceapp.text.tags import TaggedToken, tagged_runs

# Longer terms are lists or headlines that nobody would say; their subphrases are still kept.
MAX_TERM_TOKENS = 7


class Frame(NamedTuple):
    """A phrase's categories in order, and the position of its key category (Telstra [0025])."""

    label: str
    slots: tuple[str, ...]
    key: int

    @classmethod
    def parse(cls, rule: str) -> "Frame":
        """Read Telstra's notation, in which an asterisk marks the key category."""
        label, _, *slots = rule.split()
        key = next(position for position, slot in enumerate(slots) if slot.startswith("*"))
        return cls(label, tuple(slot.lstrip("*") for slot in slots), key)


class FrameStage(NamedTuple):
    """A class of frames that are applied together (Telstra [0031]).

    Under tolerant matching a slot holds any number of words or none; otherwise exactly one chunk.
    """

    frames: tuple[Frame, ...]
    tolerant: bool


def _stage(*rules: str, tolerant: bool) -> FrameStage:
    return FrameStage(tuple(map(Frame.parse, rules)), tolerant)


STAGES = (
    _stage(
        "NP -> det adj *noun",  # an orbiting surveyor
        "NP -> det adj num adj *noun",  # the first two working days
        "NP -> det adj *noun num noun",  # the route 42 bus
        "NP -> det adj *num",  # 1998
        "VP -> aux adv *verb",  # is not collected
        "VP -> aux adv *verb to verb",  # wants to send
        tolerant=True,
    ),
    _stage("NP -> *NP of NP", tolerant=False),  # aboriginal community of Umagico
    _stage("PP -> prep *NP", "PP -> to *NP", "PP -> of *NP", tolerant=False),  # to Mars
)


class Node(NamedTuple):
    """An instantiated frame: the tuple <S, E, CL, P> of Telstra [0026]-[0030], and the frame's label."""

    start: int
    end: int
    covered_length: int
    preference: int
    label: str


class Chunk(NamedTuple):
    """A phrase and the chunks that it was built from, or a single token labelled with its tag."""

    label: str
    tokens: tuple[TaggedToken, ...]
    parts: tuple["Chunk", ...] = ()


@dataclass(frozen=True, slots=True)
class KeyTerm:
    """A key linguistic term (Telstra [0024]): words in normal form, and a tag for each."""

    words: tuple[str, ...]
    tags: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join(self.words)


def key_terms(sentence: str) -> list[KeyTerm]:
    """The noun phrases without determiners, each followed by its subphrases, once each (Telstra [0035])."""
    terms: dict[tuple[str, ...], KeyTerm] = {}
    for chunk in chunks(sentence):
        for phrase in _phrases(chunk):
            words = tuple(word for token in phrase for word in token.words)
            if len(phrase) <= MAX_TERM_TOKENS and words not in terms:
                terms[words] = KeyTerm(words, tuple(token.tag for token in phrase for _ in token.words))
    return list(terms.values())


def noun_phrases(sentence: str) -> list[str]:
    """The longest key terms that are only nouns and their modifiers, such as "dog license"."""
    plain = [term.text for term in key_terms(sentence) if {"noun", "adj", "num"}.issuperset(term.tags)]
    return [text for text in plain if not any(f" {text} " in f" {other} " != f" {text} " for other in plain)]


def chunks(sentence: str) -> list[Chunk]:
    """Parse a sentence into chunks. Each stage works on the last one's best path (Telstra [0033])."""
    parsed = []
    for run in tagged_runs(sentence):
        units = [Chunk(token.tag, (token,)) for token in run]
        for stage in STAGES:
            nodes = instantiate(stage, [unit.label for unit in units])
            units = _reduce(units, best_path(nodes, len(units)))
        parsed += units
    return parsed


def instantiate(stage: FrameStage, labels: Sequence[str]) -> list[Node]:
    """Attach each frame to each of its anchors, and match outwards in both directions (Telstra [0026])."""
    # Contiguous words of one category share a slot, so they are matched as one group.
    if stage.tolerant:
        groups = [(label, len(list(run))) for label, run in groupby(labels)]
    else:
        groups = [(label, 1) for label in labels]
    nodes = []
    position = 0
    for anchor, (label, size) in enumerate(groups):
        for frame in stage.frames:
            if frame.slots[frame.key] != label:
                continue
            left_slots, left_words = _match(frame.slots[: frame.key][::-1], groups, anchor, -1)
            right_slots, right_words = _match(frame.slots[frame.key + 1 :], groups, anchor, 1)
            matched = left_slots + 1 + right_slots
            unmatched = len(frame.slots) - matched
            if stage.tolerant or not unmatched:
                start, end = position - left_words, position + size + right_words - 1
                nodes.append(Node(start, end, end - start + 1, matched - unmatched, frame.label))
        position += size
    return nodes


def _match(
    slots: Sequence[str], groups: Sequence[tuple[str, int]], anchor: int, step: int
) -> tuple[int, int]:
    """Count the slots filled and the words stored on one side of the anchor, passing over empty slots."""
    filled = stored = 0
    for slot in slots:
        neighbour = anchor + step * (filled + 1)
        if 0 <= neighbour < len(groups) and groups[neighbour][0] == slot:
            filled += 1
            stored += groups[neighbour][1]
    return filled, stored


def best_path(nodes: Sequence[Node], length: int) -> list[Node]:
    """The path through the frame relation graph with the most CL, then most P, then fewest nodes.

    These are the rules of Telstra [0032]-[0034]. All three totals are sums, so the best path up to each
    position is enough to go on from, and the paths need not be listed.
    """
    ending_at: list[list[Node]] = [[] for _ in range(length)]
    for node in nodes:
        ending_at[node.end].append(node)
    totals = [(0, 0, 0)]
    last_nodes: list[Node | None] = []
    for candidates in ending_at:
        best, last = totals[-1], None
        for node in candidates:
            covered, preference, brevity = totals[node.start]
            total = (covered + node.covered_length, preference + node.preference, brevity - 1)
            if total > best:
                best, last = total, node
        totals.append(best)
        last_nodes.append(last)
    path = []
    position = length - 1
    while position >= 0:
        if last := last_nodes[position]:
            path.append(last)
            position = last.start
        position -= 1
    return path[::-1]


def _reduce(units: list[Chunk], path: Sequence[Node]) -> list[Chunk]:
    """Replace the units under each node by one chunk, and keep the rest."""
    reduced = []
    position = 0
    for node in path:
        parts = tuple(units[node.start : node.end + 1])
        reduced += units[position : node.start]
        reduced.append(Chunk(node.label, tuple(token for part in parts for token in part.tokens), parts))
        position = node.end + 1
    return reduced + units[position:]


def _phrases(chunk: Chunk) -> Iterator[list[TaggedToken]]:
    inner = [part for part in chunk.parts if part.label == "NP"]
    if chunk.label == "NP":
        phrase = [token for token in chunk.tokens if token.tag != "det"]
        yield phrase
        if not inner:
            yield from _subphrases(phrase)
    for part in inner:
        yield from _phrases(part)


def _subphrases(phrase: list[TaggedToken]) -> Iterator[list[TaggedToken]]:
    """Drop modifiers from the left, as in Telstra [0035], and a closing number ("Super Bowl 50")."""
    for start in range(max(1, len(phrase) - MAX_TERM_TOKENS), len(phrase) - 1):
        yield phrase[start:]
    if len(phrase) > 2 and phrase[-1].tag == "num" and phrase[-2].tag == "noun":
        yield phrase[:-1]
