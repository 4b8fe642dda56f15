import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voiceapp.text.tags import tagged_runs
from voiceapp.text.words import words


@pytest.mark.parametrize(
    ("sentence", "tags"),
    [
        ("is there any water in mars", "aux pron det noun prep noun"),
        ("how do i renew a parking permit", "other aux pron verb det noun noun"),
        ("when does the swimming pool close", "other aux det adj noun verb"),
        ("report a pothole in may", "verb det noun prep noun"),
        ("i need to pay a parking fine", "pron verb to verb det noun noun"),
        ("is the library open", "aux det noun adj"),
        ("IS THERE WATER IN MARS", "aux pron noun prep noun"),
        ("We met Sue in Reading", "pron verb noun prep noun"),
    ],
)
def test_context_decides_between_noun_and_verb(sentence, tags):
    assert [token.tag for run in tagged_runs(sentence) for token in run] == tags.split()


def test_marks_inside_a_word_do_not_end_a_run():
    runs = tagged_runs("St. Mary’s low-cost 3.5 km bus, 1,200 seats")
    assert [[" ".join(token.words) for token in run] for run in runs] == [
        ["st", "mary's", "low cost", "3 5", "km", "bus"],
        ["1200", "seats"],
    ]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text("abAUsé10 .,-'’:_(", max_size=30))
def test_tokens_hold_exactly_the_normal_words(text):
    assert [word for run in tagged_runs(text) for token in run for word in token.words] == words(text)


def test_tagging_loads_no_heavy_package():
    script = "import sys, voiceapp.text.tags as t; t.tagged_runs('mars'); assert 'nltk' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
