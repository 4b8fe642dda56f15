"""Split a document into passages: the units that are ranked, and read out as answers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from math import ceil

from voiceapp.documents.document import Block, Document, Role, Section
from voiceapp.text.sentences import split_sentences

MERGED_WORDS = 120
LONGEST_PARAGRAPH_WORDS = 220
LONGEST_SENTENCE_WORDS = 60
_SHORTEST_CLAUSE_WORDS = 10
_CLAUSE_MARKS = ((".", ";", ":", "—", "–"), (",", ")"))  # The stronger pauses first.


@dataclass(frozen=True, slots=True)
class Sentence:
    text: str
    block: Block  # The one that it is part of. In an index, a block has its shape but no text of its own.
    opens_block: bool = True


@dataclass(frozen=True, slots=True)
class Passage:
    heading: str
    sentences: tuple[Sentence, ...]


def split_passages(document: Document) -> list[Passage]:
    """Cut a document into passages, none of which crosses a heading.

    A heading or title with nothing under it is its own text.
    """
    passages = []
    for section in document.sections:
        if groups := _groups(section):
            passages += [Passage(section.heading, tuple(group)) for group in groups]
        elif sentences := _split(Block(section.heading)):
            passages.append(Passage("", tuple(sentences)))
    return passages or [Passage("", tuple(_split(Block(document.title)) or _split(Block(document.id))))]


def _groups(section: Section) -> list[list[Sentence]]:
    groups: list[list[Sentence]] = []
    for block in section.blocks:
        for part in _even_parts(_split(block)):
            if groups and _belong_together(groups[-1], part):
                groups[-1] += part
            else:
                groups.append(part)
    return groups


def _belong_together(group: list[Sentence], part: list[Sentence]) -> bool:
    # "Bring these:" is no answer without what follows, and a note is none without what it qualifies.
    is_bound = group[-1].text.endswith(":") or part[0].block.role is Role.NOTE
    most = LONGEST_PARAGRAPH_WORDS if is_bound else MERGED_WORDS
    return sum(len(sentence.text.split()) for sentence in group + part) <= most


def _even_parts(sentences: list[Sentence]) -> Iterator[list[Sentence]]:
    while sentences:
        ends = list(accumulate(len(sentence.text.split()) for sentence in sentences))
        share = ends[-1] / ceil(ends[-1] / LONGEST_PARAGRAPH_WORDS)
        _, count = min(
            (abs(end - share), n) for n, end in enumerate(ends, 1) if end <= LONGEST_PARAGRAPH_WORDS
        )
        yield sentences[:count]
        sentences = sentences[count:]


def _split(block: Block) -> list[Sentence]:
    """A row stays whole, unless it is too long to say at once. Then it is read as a paragraph."""
    if block.role is Role.ROW:
        if len(block.text.split()) <= LONGEST_SENTENCE_WORDS:
            return [Sentence(block.text, block)]
        block = replace(block, role=Role.PARAGRAPH, cells=())
    return [Sentence(text, block, place == 0) for place, text in enumerate(_sentences(block.text))]


def _sentences(text: str) -> list[str]:
    return [clause for sentence in split_sentences(text) for clause in _clauses(sentence.split())]


def _clauses(words: list[str]) -> Iterator[str]:
    start = 0
    while (left := len(words) - start) > LONGEST_SENTENCE_WORDS:
        even = start + left // ceil(left / LONGEST_SENTENCE_WORDS)
        longest = min(LONGEST_SENTENCE_WORDS, left - _SHORTEST_CLAUSE_WORDS)
        cuts = range(start + _SHORTEST_CLAUSE_WORDS, start + longest + 1)
        marked = ([cut for cut in cuts if words[cut - 1].endswith(marks)] for marks in _CLAUSE_MARKS)
        _, end = min((abs(cut - even), cut) for cut in next(filter(None, marked), [even]))
        yield " ".join(words[start:end])
        start = end
    yield " ".join(words[start:])
