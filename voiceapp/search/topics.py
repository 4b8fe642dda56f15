"""List a collection's folders, documents and sections for a screen, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from voiceapp.index.index import Index
from voiceapp.search.folders import document_name, spoken_name
from voiceapp.storage.tables import Strings
from voiceapp.text.words import fold

PAGE_TOPICS = 40
_FEW_SECTIONS = 3  # A document with no more headings than this is one topic.


@dataclass(frozen=True)
class Topic:
    """Something to read out or, if it has `inside`, to look into."""

    name: str
    folder: tuple[str, ...] = ()
    document: str = ""  # Its id. Numbers would not outlast a rebuild.
    heading: str = ""
    inside: int = 0  # How many topics it holds directly.
    within: str = ""  # The title of a section's document.


@dataclass(frozen=True)
class Listing:
    topics: list[Topic]
    total: int


@dataclass(frozen=True)
class _Names:
    """What sorting and finding need of an index, worked out once."""

    ranks: NDArray[np.intp]  # Of each document, in the order of the alphabet.
    passages: NDArray[np.intp]  # The first of each document, and of each section.
    folded: Strings  # For each of those, its title or its heading.


_NAMES: WeakKeyDictionary[Index, _Names] = WeakKeyDictionary()


def in_folder(index: Index, path: Sequence[str], start: int = 0) -> Listing:
    """Folders come first. A folder or a document that stands alone is looked into at once."""
    folders, folder = index.folders, 0
    for name in path:
        named = (each for each in folders.children[folder].tolist() if folders.names[each] == name)
        if not (folder := next(named, 0)):
            return Listing([], 0)
    inner, documents = folders.children[folder].tolist(), folders.documents[folder]
    if len(inner) == 1 and not len(documents):
        return in_folder(index, (*path, folders.names[inner[0]]), start)
    if not inner and len(documents) == 1 and (only := _document(index, int(documents[0]))).inside:
        return in_document(index, only.document, start)
    topics = [
        Topic(
            spoken_name(folders.names[each]) or folders.names[each],
            (*path, folders.names[each]),
            inside=len(folders.children[each]) + len(folders.documents[each]),
        )
        for each in inner[start : start + PAGE_TOPICS]
    ]
    ordered = documents[np.argsort(_names(index).ranks[documents])]
    shown = ordered[max(start - len(inner), 0) :][: PAGE_TOPICS - len(topics)]
    return Listing(topics + [_document(index, each) for each in shown.tolist()], len(inner) + len(documents))


def in_document(index: Index, document_id: str, start: int = 0) -> Listing:
    if (document := index.texts.ids.find(document_id)) is None:
        return Listing([], 0)
    headings = _headings(index, document)
    topics = [
        Topic(heading or document_name(index, document), document=document_id, heading=heading)
        for heading in headings[start : start + PAGE_TOPICS]
    ]
    return Listing(topics, len(headings))


def matching(index: Index, text: str, start: int = 0) -> Listing:
    """The documents and sections, in any folder, whose name holds each word of `text`."""
    names, texts = _names(index), index.texts
    folded = names.folded.all()
    places: Sequence[int] = range(len(folded))
    for word in set(fold(text).split()):
        places = [place for place in places if word in folded[place]]
    topics = []
    for place in places[start : start + PAGE_TOPICS]:
        passage = int(names.passages[place])
        whole, heading = _document(index, int(texts.documents[passage])), texts.headings[passage]
        is_section = place >= len(names.ranks)
        topics.append(Topic(heading, (), whole.document, heading, within=whole.name) if is_section else whole)
    return Listing(topics, len(places))


def _document(index: Index, document: int) -> Topic:
    sections = len(_headings(index, document))
    inside = sections if sections > _FEW_SECTIONS else 0
    return Topic(document_name(index, document), document=index.texts.ids[document], inside=inside)


def _headings(index: Index, document: int) -> list[str]:
    return list(dict.fromkeys(index.texts.headings[each] for each in index.texts.passages_of(document)))


def _names(index: Index) -> _Names:
    if index not in _NAMES:
        texts = index.texts
        titles = [fold(title) for title in texts.titles.all()]
        order = np.array(sorted(range(len(titles)), key=titles.__getitem__))
        sections: dict[tuple[int, str], int] = {}
        for passage, section in enumerate(zip(texts.documents.tolist(), texts.headings.all(), strict=True)):
            if section[1]:
                sections.setdefault(section, passage)
        _NAMES[index] = _Names(
            np.argsort(order),
            np.concatenate([texts.documents.searchsorted(order), np.fromiter(sections.values(), np.intp)]),
            Strings.of([*(titles[each] for each in order), *(fold(heading) for _, heading in sections)]),
        )
    return _NAMES[index]
