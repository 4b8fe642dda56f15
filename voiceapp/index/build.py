"""Build an index from documents."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.documents.document import Document
from voiceapp.documents.passages import Passage, split_passages
from voiceapp.grammar.bigram import Bigram, count_bigrams
from voiceapp.grammar.lexicon import Lexicon
from voiceapp.index import lexical
from voiceapp.index.extraction import Extraction, extract
from voiceapp.index.index import Bigrams, Folders, Index, Terms, Texts, Vectors, full_title
from voiceapp.index.progress import Progress, T, unseen
from voiceapp.models.text import DIMENSIONS, SentenceEncoder
from voiceapp.storage.tables import Postings, Ragged, Strings, offsets_of
from voiceapp.text.stems import QUESTION_OPENERS, content_stems, stem
from voiceapp.text.words import words


def build(documents: Sequence[Document], progress: Progress = unseen) -> Index:
    owned = [
        (number, passage) for number, document in enumerate(documents) for passage in split_passages(document)
    ]
    passages = [passage for _, passage in owned]
    titles = [full_title(documents[number].title, passage.heading) for number, passage in owned]
    bodies = [
        " ".join([f"{title}.", *passage.sentences]) for title, passage in zip(titles, passages, strict=True)
    ]
    sentences = [sentence for passage in passages for sentence in passage.sentences]

    def track(steps: Sequence[T], description: str) -> Iterable[T]:
        return progress(steps, total=len(steps), description=description)

    extraction = extract([(t, p.sentences) for t, p in zip(titles, passages, strict=True)], progress)
    embed = _embedder(progress)
    return Index(
        Texts(
            ids=Strings.of(document.id for document in documents),
            titles=Strings.of(document.title for document in documents),
            documents=np.array([number for number, _ in owned], np.int32),
            headings=Strings.of(passage.heading for passage in passages),
            sentence_offsets=offsets_of(len(passage.sentences) for passage in passages),
            sentences=Strings.of(sentences),
        ),
        _folders([document.category for document in documents]),
        _terms(extraction),
        _grammars(extraction, bodies, track(list(zip(titles, passages, strict=True)), "Generating grammars")),
        Vectors(
            passages=embed(bodies, np.float32, "Embedding passages"),
            titles=embed(titles, np.float16, "Embedding titles"),
            sentences=embed(sentences, np.float16, "Embedding sentences"),
        ),
        stems=lexical.bm25(lexical.stems, track(bodies, "Indexing words")),
        spelling=lexical.bm25(lexical.spelling, track(bodies, "Indexing spellings")),
        sound=lexical.bm25(lexical.sound, track(bodies, "Indexing sounds")),
        question_share=np.array([np.mean([_asks(title) for title in titles])], np.float32),
    )


def _asks(title: str) -> bool:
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


def _terms(extraction: Extraction) -> Terms:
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
            " ".join(content_stems(feature)): weight
            for feature, weight in sorted(features.items(), key=lambda f: f[1])
        }
        for features in extraction.features
    ]
    return Terms(
        Strings.of(texts),
        Postings.of_terms([{s: importance.get(s, 0.5) for s in content_stems(term)} for term in texts]),
        Ragged.of([[numbers[term] for term in terms] for terms in extraction.index_terms], np.int32),
        Postings.of_terms(stemmed_features),
    )


def _grammars(extraction: Extraction, bodies: list[str], passages: Iterable[tuple[str, Passage]]) -> Bigrams:
    counts = Counter(word for body in bodies for word in words(body))
    lexicon = Lexicon.of(counts)
    numbering = lexicon.numbering()
    frequencies = np.array([counts[word] for word in numbering], np.float32)

    # [0049]: a term weighs as much as its words together, in each passage that has it.
    terms = (term.split() for terms in extraction.index_terms for term in terms)
    weighted = ((term, sum(extraction.importance.get(word, 0.0) for word in term) + 1e-6) for term in terms)
    topic = Bigram.estimate(count_bigrams(weighted, numbering), lexicon)
    # Questions echo a passage's verbs too, so its own grammar is over whole sentences.
    subgrammars = [
        Bigram.estimate(
            count_bigrams(((words(s), 1.0) for s in (title, *passage.sentences)), numbering), lexicon
        )
        for title, passage in passages
    ]
    return Bigrams(
        lexicon.array,
        frequencies / frequencies.sum(),
        topic.transitions,
        topic.probabilities,
        Ragged.of([each.transitions for each in subgrammars], np.int64),
        Ragged.of([each.probabilities for each in subgrammars], np.float32),
    )


def _embedder(progress: Progress) -> Callable[[list[str], type, str], NDArray[Any]]:
    encoder = SentenceEncoder()

    def embed(texts: list[str], dtype: type, description: str) -> NDArray[Any]:
        rows = {text: row for row, text in enumerate(dict.fromkeys(texts))}
        vectors: NDArray[Any] = np.empty((len(rows), DIMENSIONS), dtype)
        pool = ThreadPoolExecutor(cpu_count())
        try:
            for row, vector in enumerate(
                progress(pool.map(encoder.encode, rows), total=len(rows), description=description)
            ):
                vectors[row] = vector
        finally:
            pool.shutdown(cancel_futures=True)
        return vectors[[rows[text] for text in texts]]

    return embed
