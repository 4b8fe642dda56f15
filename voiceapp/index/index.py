"""The tables of an index. A passage is the unit that is weighted, ranked and given a subgrammar."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from voiceapp.documents.document import Block, Role
from voiceapp.documents.passages import Sentence
from voiceapp.grammar.loading.store import Store
from voiceapp.index import lexical
from voiceapp.lm.bigram import Bigram, count_numbered
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.open_grammar import Vocabulary
from voiceapp.storage.tables import Postings, Ragged, Strings, key_of, run
from voiceapp.text.wordlist import Entry, WordList

SENTENCE_END = -1


@dataclass(frozen=True, eq=False)
class Texts:
    """Documents, their passages and the passages' sentences, each numbered in reading order."""

    ids: Strings
    titles: Strings
    days: NDArray[np.int32]  # The ordinal of each document's date, or 0.
    documents: NDArray[np.int32]  # Of each passage.
    headings: Strings
    sentence_offsets: NDArray[np.int64]
    sentences: Strings

    def sentences_of(self, passage: int) -> list[str]:
        numbers = run(self.sentence_offsets, passage)
        return [self.sentences[number] for number in range(numbers.start, numbers.stop)]

    def passages_of(self, document: int) -> range:
        return range(*self.documents.searchsorted(np.array([document, document + 1], np.int32)))


@dataclass(frozen=True, eq=False)
class Shapes:
    """For each sentence, the shape of the block that it is part of."""

    opens_block: NDArray[np.bool_]
    roles: NDArray[np.uint8]
    depths: NDArray[np.uint8]
    numbers: NDArray[np.uint16]
    cells: Strings  # As JSON; empty unless the sentence is a row.

    @classmethod
    def of(cls, sentences: Sequence[Sentence]) -> "Shapes":
        blocks = [each.block for each in sentences]
        return cls(
            np.array([each.opens_block for each in sentences], np.bool_),
            np.array([block.role for block in blocks], np.uint8),
            np.array([min(block.depth, 2**8 - 1) for block in blocks], np.uint8),
            np.array([min(block.number, 2**16 - 1) for block in blocks], np.uint16),
            Strings.of(json.dumps(block.cells) if block.cells else "" for block in blocks),
        )

    def sentence(self, number: int, text: str) -> Sentence:
        role = Role(self.roles[number])
        cells = tuple(map(tuple, json.loads(self.cells[number] or "[]"))) if role is Role.ROW else ()
        block = Block("", role, int(self.depths[number]), int(self.numbers[number]), cells)
        return Sentence(text, block, bool(self.opens_block[number]))


@dataclass(frozen=True, eq=False)
class Folders:
    """The tree of categories. Folder 0 is the top, and each is numbered before those inside it."""

    names: Strings
    children: Ragged
    documents: Ragged

    def beside(self, document: int) -> NDArray[np.int32]:
        """The documents in the same folder as this one."""
        place = np.flatnonzero(self.documents.values == document)[0]
        return self.documents[int(self.documents.offsets.searchsorted(place, side="right")) - 1]


@dataclass(frozen=True, eq=False)
class Terms:
    """The index terms, shortest first, and the weights that the extraction gave their words."""

    texts: Strings
    by_stem: Postings  # The terms that hold each stem, weighted by its importance.
    by_passage: Ragged
    features: Postings  # The passages whose feature set holds each stemmed word or phrase.


@dataclass(frozen=True, eq=False)
class Bigrams:
    """The collection's language models: unigrams, the topic bigram and a subgrammar for each passage."""

    words: NDArray[np.bytes_]
    word_probabilities: NDArray[np.float32]
    topic_transitions: NDArray[np.int64]
    topic_probabilities: NDArray[np.float32]
    # Each passage's grammar, unexpanded: the numbers of its words, sentence by sentence.
    passage_words: Ragged
    carriers: Strings  # Learnt from transcripts.

    def vocabulary(self) -> Vocabulary:
        return Vocabulary(Lexicon(self.words), self.word_probabilities)

    def topic(self) -> Bigram:
        return Bigram(Lexicon(self.words), self.topic_transitions, self.topic_probabilities)

    def subgrammar(self, passage: int, store: Store) -> Bigram:
        """A passage's own grammar, which is read from disk and expanded when a search enters it."""
        return store.enter(passage, partial(self._read, passage), owner=self)

    def _read(self, passage: int) -> Bigram:
        runs = groupby(self.passage_words[passage].tolist(), lambda number: number != SENTENCE_END)
        sentences = ((list(numbers), 1.0) for is_sentence, numbers in runs if is_sentence)
        return Bigram.estimate(count_numbered(sentences), Lexicon(self.words))


@dataclass(frozen=True, eq=False)
class Vectors:
    """Embeddings of the passages, their titles and their sentences."""

    passages: NDArray[np.float32]  # Read whole by every query, so kept in the type that is fastest.
    titles: NDArray[np.float16]  # Of each passage: its heading under its document's title.
    sentences: NDArray[np.float16]


@dataclass(frozen=True, eq=False)
class StoredSupplements:
    """The operator's phrase rules, each as its file's bytes, word list and newest transcripts."""

    rules: Ragged
    words: Strings  # Each as a JSON list: the word, its synonyms and its pronunciation.
    transcripts: Strings  # The examples that the phrase model is estimated from.

    def word_list(self) -> WordList:
        entries = map(json.loads, self.words.all())
        return WordList(Entry(word, tuple(synonyms), said) for word, synonyms, said in entries)


@dataclass(frozen=True, eq=False)
class Analyses:
    """The saved results of one text analysis, such as stemming, by the hash of each text."""

    keys: NDArray[np.int64]  # Of the texts.
    results: Strings  # Each is a list, joined by tabs.


@dataclass(frozen=True, eq=False)
class Memo:
    """The work that a build saves for the next one. `release`, `recipe` and `stamp` hold one string each."""

    release: Strings
    recipe: Strings
    stamp: Strings
    batches: Strings
    key_terms: Analyses
    content_words: Analyses
    content_stems: Analyses
    search_stems: Analyses


@dataclass(frozen=True, eq=False)
class Index:
    texts: Texts
    shapes: Shapes
    folders: Folders
    terms: Terms
    grammars: Bigrams
    vectors: Vectors
    stems: Postings
    spelling: Postings
    sound: Postings
    additions: StoredSupplements
    memo: Memo
    question_share: NDArray[np.float32]  # One number: the share of passages whose title is a question.

    def __len__(self) -> int:
        return len(self.texts.documents)

    @property
    def faq_share(self) -> float:
        """How much of the collection is an FAQ, from 0 to 1."""
        return float(self.question_share[0])

    def has_stem(self, stem: str) -> bool:
        return self.stems.frequency(key_of(stem)) > 0

    def title_stems(self, document: int) -> frozenset[int]:
        return lexical.stem_keys(self.texts.titles[document])

    def held_by(self, document: int, keys: Iterable[int]) -> frozenset[int]:
        """Those of the stems with these keys that are anywhere in a document."""
        passages = self.texts.passages_of(document)
        ends = np.array([passages.start, passages.stop], np.int32)
        spans = ((key, *self.stems.rows_of(key).searchsorted(ends)) for key in keys)
        return frozenset(key for key, first, last in spans if first < last)

    def title_of(self, passage: int) -> str:
        return full_title(self.texts.titles[self.texts.documents[passage]], self.texts.headings[passage])


def full_title(title: str, heading: str) -> str:
    return f"{title}: {heading}" if heading else title
