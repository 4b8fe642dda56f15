"""Read a collection by its folders, one level at a time (SRI [0030]-[0031])."""

import re
from itertools import chain, islice

from voiceapp.index.index import Index
from voiceapp.search.findings import Hit, Level
from voiceapp.search.passages import excerpt

_MOST_SENTENCES = 60
_MOST_ENTRIES = 500


def level(index: Index, folder: int) -> Level:
    """What is directly in a folder. Folder 0 is the top."""
    folders = index.folders
    inner = {_spoken(folders.names[each]): each for each in folders.children[folder][:_MOST_ENTRIES].tolist()}
    documents = {
        index.texts.titles[each]: each
        for each in reversed(folders.documents[folder][:_MOST_ENTRIES].tolist())
    }
    if len(inner) == 1 and not documents:  # There is nothing to ask.
        return level(index, *inner.values())
    return Level(inner, dict(reversed(documents.items())))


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


def _spoken(folder_name: str) -> str:
    return re.sub(r"[-_\s]+", " ", folder_name).strip()
