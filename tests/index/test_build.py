import json

import numpy as np
import pytest

from voiceapp.grammar.loading.store import Store
from voiceapp.index.folder import INDEX
from voiceapp.lm.bigram import FIRST_WORD
from voiceapp.models.text import SentenceEncoder


@pytest.fixture(scope="module")
def index(sample_index):
    return INDEX.read(sample_index)


def test_an_index_is_a_versioned_folder_of_mapped_arrays(sample_index, index):
    assert json.loads((sample_index / "voiceapp-index.json").read_text())["version"] == 3
    arrays = list(sample_index.glob("arrays-*/*"))
    assert len(arrays) > 20
    assert all(np.load(path, allow_pickle=False).dtype != object for path in arrays)
    assert isinstance(index.vectors.passages.base, np.memmap)


def test_the_topic_grammar_pairs_the_words_of_index_terms(index):
    topic = index.grammars.topic()
    after_airport = topic.lexicon.find("airport") + FIRST_WORD
    assert set(topic.words(after_airport, "")) >= {"bus", "parking"}
    assert "library" not in set(topic.words(after_airport, ""))


def test_subgrammars_stay_on_disk_until_entered_and_leave_a_bounded_cache(index):
    store = Store(budget_bytes=10_000)
    for passage in range(len(index)):
        index.grammars.subgrammar(passage, store)
        assert store.stats.resident_bytes <= 10_000
    assert store.stats.expansions == len(index)
    assert store.stats.evictions > len(index) / 2


def test_each_row_gets_the_vector_of_its_own_text(index):
    encode, sentences = SentenceEncoder().encode, index.texts.sentences.all()
    for row in range(0, len(sentences), 17):
        assert np.array_equal(index.vectors.sentences[row], encode(sentences[row]).astype(np.float16))
