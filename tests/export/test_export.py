import json
import math
import re

import pytest
from pocketsphinx import Decoder
from typer import Typer
from typer.testing import CliRunner

from tests.sounds import join, silence, speech
from voiceapp.cli.export import export
from voiceapp.export.bundle import MIN_PROBABILITY, bigram_rules
from voiceapp.export.export import export_grammar, export_topics
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import read_grammar
from voiceapp.grammar.formats.transforms import Names
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.loading.store import Store
from voiceapp.grammar.rules import Alternatives, Reference, Rule, Sequence, Token
from voiceapp.lm.bigram import Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon


def bigram(**phrases):
    lexicon = Lexicon.of(word for phrase in phrases for word in phrase.split("_"))
    weighted = [(phrase.split("_"), weight) for phrase, weight in phrases.items()]
    return Bigram.estimate(count_bigrams(weighted, lexicon.numbering()), lexicon)


def run(*arguments):
    (app := Typer()).command()(export)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def heard(decoder, text):
    samples = join(silence(0.3), speech(text), silence(0.3)).samples
    decoder.start_utt()
    decoder.process_raw((samples * 32767).astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr


@pytest.fixture
def order(tmp_path):
    head = "#ABNF 1.0;\nlanguage fr-CA; root $main;"
    (tmp_path / "drinks.gram").write_text(f"{head} $main = $item [$main]; $item = thé {{hot}};", "utf-8")
    (path := tmp_path / "order.txt").write_text(f"{head} $main = $item $<drinks.gram>; $item = un;")
    return path


@pytest.mark.parametrize("form", ["abnf", "grxml", "jsgf"])
def test_an_export_stands_alone(order, tmp_path, form):
    run(order, "--format", form, "--out", out := tmp_path / "out")
    (tmp_path / "drinks.gram").unlink()
    found = [(each.rule, each.value) for each in Library().open(str(out)).parse("un thé")]
    assert found == [("main", "un thé"), ("item", "un"), ("main_2", "hot"), ("item_2", "hot")]
    assert read_grammar(out.read_bytes(), "out").language == "fr-CA"


def test_an_export_does_not_depend_on_the_memory_budget(order):
    assert export_grammar(str(order), "abnf", Library(Store(0))) == export_grammar(str(order), "abnf")


def test_a_phrase_list_goes_to_standard_output(order):
    assert {word for each in json.loads(run(order, "--format", "vosk")) for word in each.split()} == {
        "un",
        "the",
    }


def test_rules_are_refused_as_arpa(order):
    with pytest.raises(GrammarError, match="export an index"):
        run(order, "--format", "arpa")


def test_a_bigram_becomes_rules_that_are_never_empty():
    bus, fare = Token("bus"), Token("fare")
    assert bigram_rules(bigram(bus_fare=1, rare=1e-9), "top", Names()) == {
        "top": Rule(
            Alternatives(
                (Sequence((bus, Reference("after_bus"))), bus, fare, Token("rare")),
                (0.333333, 0.333333, 0.333333, MIN_PROBABILITY),
            )
        ),
        "after_bus": Rule(Alternatives((fare,), (1.0,))),
    }


def test_every_arpa_history_sums_to_one():
    text = export_topics(bigram(bus_fare=3, bus_route=1, route_map=2), "arpa")
    rows = [line.split("\t") for line in text.splitlines() if "\t" in line]
    listed = {row[1]: 10 ** float(row[0]) for row in rows}
    back_offs = {row[1]: 10 ** float(row[2]) for row in rows if row[2:]}
    assert back_offs.keys() == {"<s>", "bus", "fare", "map", "route"}
    for history, weight in back_offs.items():
        total = sum(listed.get(f"{history} {word}", weight * listed[word]) for word in [*back_offs, "</s>"])
        assert math.isclose(total, 1, abs_tol=1e-5)


def test_an_index_is_exported_inside_its_carriers(sample_index, tmp_path):
    run(sample_index, "--format", "grxml", "--out", out := tmp_path / "out")
    phrases = Library().open(str(out)).parse("tell me about parking permits")
    assert (phrases[0].rule, phrases[1].text) == ("query", "tell me about")


def test_pocketsphinx_hears_a_topic_under_the_arpa_model(sample_index, tmp_path):
    run(sample_index, "--format", "arpa", "--out", out := tmp_path / "topics.arpa")
    assert heard(Decoder(lm=str(out), loglevel="ERROR"), "parking permits") == "parking permits"


def test_pocketsphinx_hears_a_query_under_the_jsgf_grammar(sample_index):
    text = run(sample_index, "--format", "jsgf")
    decoder = Decoder(lm=None, bestpath=False, loglevel="ERROR")
    for word in set(re.findall(r"[\w']+", re.sub(r"<.*?>|/.*?/", " ", text))):
        if decoder.lookup_word(word) is None:  # It refuses a grammar with a word that it cannot say.
            decoder.add_word(word, "ZH OY ZH OY", False)
    decoder.add_jsgf_string("sample", text)
    decoder.activate_search("sample")
    assert heard(decoder, "what about parking permits") == "what about parking permits"
