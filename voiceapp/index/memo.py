"""Reuse an earlier build's work, so that only what changed is parsed, chunked and embedded."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from numpy.typing import NDArray

from voiceapp.documents.document import Batch, Document, Section
from voiceapp.index.index import Index, Memo
from voiceapp.index.recipe import Recipe
from voiceapp.settings import RELEASE
from voiceapp.storage.tables import Strings
from voiceapp.text.chunker import key_terms


@dataclass
class Earlier:
    """Everything is looked up by its text, so a build gives the same index with this as without."""

    batches: dict[str, Batch] = field(default_factory=dict)
    terms: dict[str, str] = field(default_factory=dict)
    passage_vectors: dict[str, NDArray[Any]] = field(default_factory=dict)
    short_vectors: dict[str, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, index: Index) -> "Earlier":
        batches = dict(map(_load_batch, index.memo.batches.all()))
        if index.memo.release[0] != RELEASE:  # It may parse differently, but a feed's old items still serve.
            return cls({origin: Batch("", batch.documents) for origin, batch in batches.items()})
        titles = [index.title_of(passage) for passage in range(len(index))]
        sentences, offsets = index.texts.sentences.all(), index.texts.sentence_offsets.tolist()
        bodies = (body(title, sentences[offsets[n] : offsets[n + 1]]) for n, title in enumerate(titles))
        return cls(
            batches,
            dict(zip([*titles, *sentences], index.memo.key_terms.all(), strict=True)),
            dict(zip(bodies, index.vectors.passages, strict=True)),
            dict(zip([*titles, *sentences], [*index.vectors.titles, *index.vectors.sentences], strict=True)),
        )

    def key_terms(self, sentence: str) -> list[str]:
        if sentence not in self.terms:
            self.terms[sentence] = "\t".join(term.text for term in key_terms(sentence))
        return self.terms[sentence].split("\t") if self.terms[sentence] else []

    def memo(
        self, recipe: Recipe, stamp: str, batches: Mapping[str, Batch], titles_and_sentences: Iterable[str]
    ) -> Memo:
        return Memo(
            Strings.of([RELEASE]),
            Strings.of([recipe.to_json()]),
            Strings.of([stamp]),
            Strings.of(_dump_batch(*each) for each in batches.items()),
            Strings.of(self.terms[text] for text in titles_and_sentences),
        )


def body(title: str, sentences: Sequence[str]) -> str:
    return " ".join([f"{title}.", *sentences])


def _dump_batch(origin: str, batch: Batch) -> str:
    documents = [
        [
            each.id,
            each.title,
            [[s.heading, s.paragraphs] for s in each.sections],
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
    own = tuple(Section(heading, tuple(paragraphs)) for heading, paragraphs in sections)
    return Document(id, title, own, tuple(category), date.fromordinal(day) if day else None)
