"""Leave out what is too long to be a word, such as a picture pasted in as Base64."""

import logging
import re
from dataclasses import replace

from voiceapp.documents import limits
from voiceapp.documents.document import Block, Document, Section
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_TOO_LONG = re.compile(rf"(?<!\S)\S{{{limits.WORD_CHARACTERS + 1},}} ?")
_ENDLESS_CHARACTERS = 50 * limits.WORD_CHARACTERS
_ENDLESS = re.compile(rf"(?<!\S)\S{{{_ENDLESS_CHARACTERS},}}")
_CAUSE = f"more than {limits.WORD_CHARACTERS:,} characters without a space"


def shortened(text: str) -> str:
    """Take the middle out of each endless word, so that no time goes on it before it is left out."""
    if len(text) <= _ENDLESS_CHARACTERS:
        return text
    return _ENDLESS.sub(
        lambda word: word[0][: limits.WORD_CHARACTERS] + word[0][-limits.WORD_CHARACTERS :], text
    )


def without_long_words(documents: list[Document], name: str) -> list[Document]:
    kept = list(map(_document, documents))
    if kept == documents:
        return documents
    kept = [each for each in kept if any(section.blocks for section in each.sections)]
    if not kept:
        raise InputError(f"it has {_CAUSE}, and no other text; check that it is a document")
    log.warning("%s has %s, which are left out; check it with voiceapp show.", name, _CAUSE)
    return kept


def _cut(text: str) -> str:
    return _TOO_LONG.sub("", text).rstrip() if len(text) > limits.WORD_CHARACTERS else text


def _block(block: Block) -> Block:
    if len(block.text) <= limits.WORD_CHARACTERS:
        return block
    return replace(block, text=_cut(block.text), cells=tuple((_cut(a), _cut(b)) for a, b in block.cells))


def _document(document: Document) -> Document:
    sections = tuple(
        Section(_cut(each.heading), tuple(block for block in map(_block, each.blocks) if block.text))
        for each in document.sections
    )
    title = _cut(document.title) or document.id[: limits.WORD_CHARACTERS]
    return replace(document, title=title, sections=sections, category=tuple(map(_cut, document.category)))
