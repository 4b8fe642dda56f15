"""Read a collection by its folders, one level at a time (SRI [0030]-[0031])."""

import re
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from voiceapp.index.index import Index
from voiceapp.search.findings import Hit, Level
from voiceapp.search.names import opening_words
from voiceapp.search.passages import excerpt
from voiceapp.search.query import Restriction
from voiceapp.search.restrictions import allowed_passages
from voiceapp.text.words import words

_MOST_SENTENCES = 60
_MOST_ENTRIES = 500


def level(index: Index, folder: int) -> Level:
    """What is directly in a folder. Folder 0 is the top."""
    folders = index.folders
    inner = {_spoken(folders.names[each]): each for each in folders.children[folder][:_MOST_ENTRIES].tolist()}
    documents = {
        _name(index, each): each for each in reversed(folders.documents[folder][:_MOST_ENTRIES].tolist())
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
    return open_passage(index, index.texts.passages_of(document).start)


def open_passage(index: Index, passage: int) -> Hit:
    texts = index.texts
    document, own = int(texts.documents[passage]), texts.sentences_of(passage)
    others = texts.passages_of(document)
    rest = chain.from_iterable(
        map(texts.sentences_of, chain(range(passage + 1, others.stop), range(others.start, passage)))
    )
    sentences = (*own, *islice(rest, _MOST_SENTENCES))
    return Hit(
        texts.ids[document],
        texts.titles[document],
        texts.headings[passage],
        sentences,
        excerpt=excerpt(own, range(len(own))),
    )


def _name(index: Index, document: int) -> str:
    title = index.texts.titles[document]
    return title if words(title) else opening_words(open_document(index, document).sentences[0])


def _spoken(folder_name: str) -> str:
    return re.sub(r"[-_\s]+", " ", folder_name).strip()
