"""Tie a fix to a passage by its words, since a rebuild renumbers the passages."""

from voiceapp.fixes.fix import Passage
from voiceapp.index.index import Index


def passages_of(index: Index, document_id: str) -> list[Passage]:
    """A document's passages in reading order, for the operator to pick from. Empty if there is none."""
    return list(_numbered(index, document_id).values())


def passage_at(index: Index, number: int) -> Passage:
    texts = index.texts
    return Passage(
        texts.ids[texts.documents[number]], " ".join(texts.sentences_of(number)), texts.headings[number]
    )


def locate(index: Index, passage: Passage) -> int | str:
    """The passage's number in this index or, if it has changed or gone, a sentence that says so."""
    if not (own := _numbered(index, passage.document)):
        return f"The document {passage.document} is no longer there. Pick another passage."
    for number, each in own.items():
        if each.heading == passage.heading and each.text.split() == passage.text.split():
            return number
    return f"The passage has changed in {passage.document}. Read it again, and pick it if it still answers."


def _numbered(index: Index, document_id: str) -> dict[int, Passage]:
    try:
        document = index.texts.ids.all().index(document_id)
    except ValueError:
        return {}
    return {number: passage_at(index, number) for number in index.texts.passages_of(document)}
