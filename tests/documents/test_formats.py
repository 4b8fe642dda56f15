"""What must hold for every format alike."""

from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.documents.writers import SUFFIXES, files, read, said
from tests.sounds import join, silence, speech
from voiceapp import build_index
from voiceapp.audio.endpointer import find_speech
from voiceapp.errors import InputError
from voiceapp.index.cache import open_index

ARTICLES = [
    ("Swimming pool", ["The swimming pool opens at six every morning.", "A towel costs $2 at the café."]),
    (
        "Dog licenses",
        ["A dog license costs fifteen dollars a year, and you can buy one at the town hall or by post."],
    ),
    ("Trash pickup", ["Trash is collected on Tuesday.", "Put your bin out by seven."]),
]
ANSWERS = {
    "When does the swimming pool open?": "opens at six every morning",
    "How much is a dog license?": "fifteen dollars a year",
}
WORDS = st.sampled_from(
    ["pool", "café", "R&D", "it’s", '"free"', "$4.50", "42", "a,", "b;", "<", "naïve", "office"]
)
SENTENCES = st.lists(WORDS, max_size=40).map(lambda words: " ".join(["The", *words, "ends."]))


@pytest.fixture(scope="module")
def replies(agent, tmp_path_factory):
    @cache
    def replies_from(suffix):
        folder, out = tmp_path_factory.mktemp("documents"), tmp_path_factory.mktemp("index")
        for number, content in enumerate(files(suffix, ARTICLES)):
            (folder / f"{number}{suffix.upper()}").write_bytes(content)
        build_index(folder, out=out)
        own = agent.with_index(open_index(out))
        utterances = (find_speech(join(silence(0.3), speech(text), silence(0.3))) for text in ANSWERS)
        return [own.hear(own.greet()[0], utterance)[1].say for utterance in utterances]

    return replies_from


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_format_gives_the_same_answers_to_spoken_questions(replies, suffix):
    assert replies(suffix) == replies(".md")
    assert all(answer in reply for answer, reply in zip(ANSWERS.values(), replies(suffix), strict=True))


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=12)
@given(st.lists(SENTENCES, min_size=1, max_size=4))
def test_what_is_saved_is_read_back(suffix, paragraphs):
    [document] = read(suffix, files(suffix, [("Town news", paragraphs)])[0])
    assert (document.title, " ".join(said(document))) == ("Town news", " ".join(paragraphs))


@cache
def whole(suffix):
    return files(suffix, ARTICLES)[0]


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=30)
@given(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=8))
def test_a_damaged_file_is_read_or_refused(suffix, place, lost, junk):
    at = int(place * len(whole(suffix)))
    with suppress(InputError):
        assert all(
            document.title
            for document in read(suffix, whole(suffix)[:at] + junk + whole(suffix)[at + lost :])
        )


@pytest.mark.parametrize("suffix", [".pdf", ".docx", ".xlsx", ".rtf", ".xml", ".json", ".rss"])
def test_half_a_file_is_refused(suffix):
    with pytest.raises(InputError, match=r"damaged|cut off|not valid"):
        read(suffix, whole(suffix)[: len(whole(suffix)) // 2])


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".json", "[" * 300 + "]" * 300),
        (".json", "[" * 100_000),
        (".xml", "<a>" * 220 + "</a>" * 220),
        (".xml", "<a>" * 5000 + "</a>" * 5000),
        (".rtf", "{\\rtf1" + "{" * 300 + "}" * 301),
    ],
    ids=lambda value: value[:5],
)
def test_deep_nesting_is_refused(suffix, text):
    with pytest.raises(InputError, match="nested more than 200"):
        read(suffix, text)
