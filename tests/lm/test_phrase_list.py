"""A grammar as a phrase list."""

from itertools import pairwise

import numpy as np
import pytest

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.library import Library
from voiceapp.lm.bigram import Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.mixture import Mixture
from voiceapp.lm.open_grammar import OpenGrammar, Vocabulary
from voiceapp.lm.phrase_list import phrase_list


@pytest.fixture
def grammar(tmp_path):
    def write(rules):
        (file := tmp_path / "a.gram").write_text(f"#ABNF 1.0;\nlanguage en-US;\nroot $a;\npublic {rules}")
        return Library().open(str(file))

    return write


def pairs(listed):
    return {" ".join(pair) for phrase in listed for pair in pairwise(["^", *phrase.split(), "$"])}


def bigram(lexicon, *texts):
    return Bigram.estimate(count_bigrams([(text.split(), 1) for text in texts], lexicon.numbering()), lexicon)


def test_the_list_holds_exactly_the_pairs_that_the_root_reaches(grammar):
    listed = phrase_list(grammar("$a = [please] (hot | iced) $b {x}; $b = tea | flat white; $c = unused;"))
    sentences = [
        f"{a} {b} {c}" for a in ("", "please") for b in ("hot", "iced") for c in ("tea", "flat white")
    ]
    assert pairs(listed) == pairs(sentences)


def test_recursion_and_garbage_end(grammar):
    listed = phrase_list(grammar("$a = $GARBAGE go $b; $b = $b left | home;"))
    assert pairs(listed) == pairs(["go home", "go home left left"])


def test_a_long_list_keeps_its_own_pairs_and_its_references(grammar):
    names = [
        f"{a}{b}x {b}{a}y" for a in "abcdefghijklmnopqrstuvwxyz" for b in map(chr, range(0x4E00, 0x4E32))
    ]
    listed = phrase_list(grammar(f"$a = call $b now; $b = {' | '.join(names)} | $c; $c = the desk;"))
    assert set(listed) == {*names, "call", "now", "the desk"}


def test_topic_words_are_not_paired_with_carrier_words():
    lexicon = Lexicon.of(topics := [f"w{number}" for number in range(15_000)])
    topic = bigram(lexicon, *topics, "w1 w2")
    listed = phrase_list(Library().bundled("carriers.gram", "query", {"topic": topic}))
    assert {*topics, "w1 w2"} <= set(listed)
    assert "tell me" in pairs(listed)
    assert len(listed) < 17_000


def test_open_grammars_add_their_vocabulary_and_mixtures_their_pairs(grammar):
    lexicon = Lexicon.of(["bus", "night", "fare"])
    vocabulary = Vocabulary(lexicon, np.full(3, 1 / 3, np.float32))
    first = OpenGrammar(grammar("$a = help;"), vocabulary)
    assert phrase_list(first) == ["help", "bus", "fare", "night"]
    second = Mixture(first, [bigram(lexicon, "night bus")], np.ones(1), vocabulary)
    assert phrase_list(second) == [*phrase_list(first), "night bus"]


def test_too_large_a_grammar_is_refused(grammar, monkeypatch):
    monkeypatch.setattr("voiceapp.lm.phrase_list.MAX_ARCS", 5)
    with pytest.raises(GrammarError, match="over 5 arcs"):
        phrase_list(grammar("$a = one two three $b; $b = four five six;"))
