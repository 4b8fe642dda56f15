"""Reuse an earlier build's work, so that only what changed is parsed, chunked and embedded."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.documents.document import Batch, Block, Document, Role, Section
from voiceapp.index.extraction import key_term_texts
from voiceapp.index.index import Analyses, Index, Memo
from voiceapp.index.recipe import Recipe
from voiceapp.settings import RELEASE
from voiceapp.storage.tables import Strings, key_of
from voiceapp.text.stems import content_stems, content_words, search_stems


class MemoizedAnalysis:
    """A text analysis that takes its results from the previous build where it can."""

    def __init__(self, analyse: Callable[[str], list[str]], saved: Analyses | None) -> None:
        self._analyse = analyse
        self._saved = dict(zip(saved.keys.tolist(), saved.results.all(), strict=True)) if saved else {}
        self._used: dict[int, str] = {}

    def __call__(self, text: str) -> list[str]:
        if (key := key_of(text)) not in self._used:
            self._used[key] = self._saved[key] if key in self._saved else "\t".join(self._analyse(text))
        return self._used[key].split("\t") if self._used[key] else []

    def used(self) -> Analyses:
        return Analyses(np.array(list(self._used), np.int64), Strings.of(self._used.values()))


class PreviousBuild:
    """The documents, analyses and vectors of the previous build, for reuse.

    Everything is looked up by its text, so a build gives the same index with this as without.
    """

    def __init__(self, index: Index | None = None) -> None:
        self.batches = dict(map(_load_batch, index.memo.batches.all())) if index else {}
        if index and index.memo.release[0] != RELEASE:
            # It may parse differently, but a feed's old items still serve.
            self.batches = {origin: Batch("", batch.documents) for origin, batch in self.batches.items()}
            index = None
        self.passage_vectors, self.short_vectors = _vectors(index) if index else ({}, {})
        memo = index.memo if index else None
        self.key_terms = MemoizedAnalysis(key_term_texts, memo.key_terms if memo else None)
        self.content_words = MemoizedAnalysis(content_words, memo.content_words if memo else None)
        self.content_stems = MemoizedAnalysis(content_stems, memo.content_stems if memo else None)
        self.search_stems = MemoizedAnalysis(search_stems, memo.search_stems if memo else None)

    def memo(self, recipe: Recipe, stamp: str, batches: Mapping[str, Batch]) -> Memo:
        """What this build saves for the next one."""
        return Memo(
            Strings.of([RELEASE]),
            Strings.of([recipe.to_json()]),
            Strings.of([stamp]),
            Strings.of(_dump_batch(*each) for each in batches.items()),
            self.key_terms.used(),
            self.content_words.used(),
            self.content_stems.used(),
            self.search_stems.used(),
        )


def _vectors(index: Index) -> tuple[dict[str, NDArray[Any]], dict[str, NDArray[Any]]]:
    """An index's vectors by their text: one table for passages, and one for titles and sentences."""
    titles = [index.title_of(passage) for passage in range(len(index))]
    sentences, offsets = index.texts.sentences.all(), index.texts.sentence_offsets.tolist()
    bodies = (body(title, sentences[offsets[n] : offsets[n + 1]]) for n, title in enumerate(titles))
    return (
        dict(zip(bodies, index.vectors.passages, strict=True)),
        dict(zip([*titles, *sentences], [*index.vectors.titles, *index.vectors.sentences], strict=True)),
    )


def body(title: str, sentences: Sequence[str]) -> str:
    """The text of a passage that is embedded and indexed: its title, then its sentences."""
    return " ".join([f"{title}.", *sentences])


def _dump_batch(origin: str, batch: Batch) -> str:
    documents = [
        [
            each.id,
            each.title,
            [[s.heading, [astuple(block) for block in s.blocks]] for s in each.sections],
            each.category,
            each.date and each.date.toordinal(),
        ]
        for each in batch.documents
    ]
    return json.dumps([origin, batch.version, documents])


def _load_batch(text: str) -> tuple[str, Batch]:
    origin, stamp, documents = json.loads(text)
    return origin, Batch(stamp, tuple(_load_document(*each) for each in documents))


def _load_document(
    id: str, title: str, sections: list[Any], category: list[str], day: int | None
) -> Document:
    own = tuple(Section(heading, tuple(map(_load_block, blocks))) for heading, blocks in sections)
    return Document(id, title, own, tuple(category), date.fromordinal(day) if day else None)


def _load_block(stored: str | list[Any]) -> Block:
    if isinstance(stored, str):  # As format 1 has it.
        return Block(stored)
    text, role, depth, number, cells = stored
    return Block(text, Role(role), depth, number, tuple(map(tuple, cells)))
