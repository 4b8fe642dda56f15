"""Build an index from documents."""

import json
from collections.abc import Callable, Mapping
from dataclasses import astuple
from functools import cache

import numpy as np

from voiceapp.documents.document import Batch
from voiceapp.documents.passages import split_passages
from voiceapp.documents.sources import documents_of
from voiceapp.documents.titles import without_site_name
from voiceapp.index import grammars, lexical
from voiceapp.index.embedder import Embedder
from voiceapp.index.extraction import Extraction, extract
from voiceapp.index.index import Folders, Index, Shapes, StoredSupplements, Terms, Texts, Vectors, full_title
from voiceapp.index.memo import MemoizedAnalysis, PreviousBuild, body
from voiceapp.index.recipe import Recipe
from voiceapp.index.supplements import Supplements
from voiceapp.progress import Progress
from voiceapp.storage.tables import Postings, Ragged, Strings, offsets_of
from voiceapp.text.stems import QUESTION_OPENERS, stem
from voiceapp.text.words import words


def build(
    batches: Mapping[str, Batch],
    recipe: Recipe,
    stamp: str,
    supplements: Supplements,
    previous: PreviousBuild,
    progress: Progress,
) -> Index:
    """Split the documents into passages, and compute every table of the index from them."""
    documents = documents_of(batches)
    owned = [(number, each) for number, document in enumerate(documents) for each in split_passages(document)]
    page_titles = without_site_name([document.title for document in documents])
    passages = [
        (full_title(page_titles[number], each.heading), [sentence.text for sentence in each.sentences])
        for number, each in owned
    ]
    titles = [title for title, _ in passages]
    bodies = [body(*passage) for passage in passages]
    sentences = [sentence for _, own in passages for sentence in own]

    def postings(view: lexical.View, analysis: MemoizedAnalysis, what: str) -> Postings:
        tracked = progress(bodies, total=len(bodies), description=f"Indexing {what}")
        return lexical.bm25(view.keys_of(analysis(each)) for each in tracked)

    with Embedder() as embedder:
        vectors = Vectors(
            passages=embedder.table(bodies, previous.passage_vectors, np.float32),
            titles=embedder.table(titles, previous.short_vectors, np.float16),
            sentences=embedder.table(sentences, previous.short_vectors, np.float16),
        )
        embedder.start()  # The analyses below can use only one core, so the vectors are made meanwhile.
        extraction = extract(passages, progress, previous.key_terms)
        index = Index(
            Texts(
                ids=Strings.of(document.id for document in documents),
                titles=Strings.of(page_titles),
                days=np.array([each.date.toordinal() if each.date else 0 for each in documents], np.int32),
                documents=np.array([number for number, _ in owned], np.int32),
                headings=Strings.of(each.heading for _, each in owned),
                sentence_offsets=offsets_of(len(own) for _, own in passages),
                sentences=Strings.of(sentences),
            ),
            Shapes.of([sentence for _, each in owned for sentence in each.sentences]),
            _folders([document.category for document in documents]),
            _terms(extraction, cache(previous.content_stems)),
            grammars.generate(passages, extraction, supplements),
            vectors,
            stems=postings(lexical.stems, previous.search_stems, "words"),
            spelling=postings(lexical.spelling, previous.content_words, "spellings"),
            sound=postings(lexical.sound, previous.content_words, "sounds"),
            additions=StoredSupplements(
                Ragged.of([np.frombuffer(content, np.uint8) for content in supplements.rules], np.uint8),
                Strings.of(json.dumps(astuple(entry)) for entry in supplements.entries),
                Strings.of(supplements.examples()),
            ),
            memo=previous.memo(recipe, stamp, batches),
            question_share=np.array([np.mean([_asks(title) for title in titles])], np.float32),
        )
        embedder.finish(progress)
    return index


def _asks(title: str) -> bool:
    """Whether a title is a question."""
    return "?" in title or not QUESTION_OPENERS.isdisjoint(words(title)[:1])


def _folders(categories: list[tuple[str, ...]]) -> Folders:
    paths = sorted({category[:depth] for category in categories for depth in range(len(category) + 1)})
    children: dict[tuple[str, ...], list[int]] = {path: [] for path in paths}
    documents: dict[tuple[str, ...], list[int]] = {path: [] for path in paths}
    for number, path in enumerate(paths[1:], 1):
        children[path[:-1]].append(number)
    for number, category in enumerate(categories):
        documents[category].append(number)
    names = Strings.of(path[-1] if path else "" for path in paths)
    return Folders(
        names, Ragged.of([*children.values()], np.int32), Ragged.of([*documents.values()], np.int32)
    )


def _terms(extraction: Extraction, stems: Callable[[str], list[str]]) -> Terms:
    """Number the index terms, and key them and the feature sets by stem."""
    texts = sorted(
        {term for terms in extraction.index_terms for term in terms}, key=lambda t: (t.count(" "), t)
    )
    numbers = {term: number for number, term in enumerate(texts)}
    importance: dict[str, float] = {}
    for word, weight in extraction.importance.items():
        # A stem is no more telling than its commonest form.
        importance[stem(word)] = min(weight, importance.get(stem(word), weight))
    stemmed_features = [
        {
            " ".join(stems(feature)): features[feature]
            for feature in sorted(features, key=features.__getitem__)
        }
        for features in extraction.features
    ]
    return Terms(
        Strings.of(texts),
        Postings.of_terms([{each: importance.get(each, 0.5) for each in stems(term)} for term in texts]),
        Ragged.of([[numbers[term] for term in terms] for terms in extraction.index_terms], np.int32),
        Postings.of_terms(stemmed_features),
    )
