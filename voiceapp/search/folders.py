"""Read a collection by its folders, one level at a time (SRI [0030]-[0031])."""

import re
from dataclasses import replace

import numpy as np

from voiceapp.index.index import Index
from voiceapp.search.findings import Hit, Level
from voiceapp.search.restrictions import allowed_passages
from voiceapp.search.sayable import opening_words
from voiceapp.text.words import words
from voiceapp.understanding.acts import Restriction

_MOST_ENTRIES = 500


def level(index: Index, folder: int) -> Level:
    """What is directly in a folder. Folder 0 is the top."""
    folders = index.folders
    inner = {
        spoken_name(folders.names[each]): each for each in folders.children[folder][:_MOST_ENTRIES].tolist()
    }
    documents = {
        document_name(index, each): each
        for each in reversed(folders.documents[folder][:_MOST_ENTRIES].tolist())
    }
    if len(inner) == 1 and not documents:  # There is nothing to ask.
        return level(index, *inner.values())
    return Level(inner, dict(reversed(documents.items())))


def newest(index: Index, restriction: Restriction, count: int) -> list[Hit]:
    """For a caller who asks for anything at all from a day or a folder."""
    documents = np.unique(index.texts.documents[allowed_passages(restriction, index)])
    latest = documents[np.argsort(-index.texts.days[documents], kind="stable")[:count]].tolist()
    return [replace(open_document(index, each), probability=1 / len(documents)) for each in latest]


def open_document(index: Index, document: int) -> Hit:
    return Hit(document, {index.texts.passages_of(document).start: 0.0})


def open_section(index: Index, document_id: str, heading: str) -> Hit | None:
    """The first passage under a heading, or with no heading the document's first."""
    texts = index.texts
    if (document := texts.ids.find(document_id)) is None:
        return None
    under = (each for each in texts.passages_of(document) if heading in ("", texts.headings[each]))
    return next((Hit(document, {passage: 0.0}) for passage in under), None)


def document_name(index: Index, document: int) -> str:
    title = index.texts.titles[document]
    return (
        title
        if words(title)
        else opening_words(index.texts.sentences_of(open_document(index, document).passage)[0])
    )


def spoken_name(folder_name: str) -> str:
    return re.sub(r"[-_\s]+", " ", folder_name).strip()
