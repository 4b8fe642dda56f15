"""The phrase model where callers and programs meet it."""

import pytest

from tests.grammars import written
from tests.indexes import index_of
from tests.sounds import speech
from voiceapp import InputError, Recognizer
from voiceapp.audio.files import write_wav
from voiceapp.call.agent import Agent
from voiceapp.lm.phrase_list import phrase_list

PAGES = {"Ferries": "Ferries leave the quay every hour.", "Tickets": "Tickets are sold on board."}
PORTS = "public $main = oban | mallaig | uig;"


def weight(grammar, sentence):
    state, total = grammar.start(), 0.0
    for word in sentence.split():
        step, state = state.advance(word)
        total += step
    return total + state.final


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    """What a call listens under."""
    folder = tmp_path_factory.mktemp("ports")
    (folder / "said.txt").write_text("Book me a berth to Oban tonight\n" * 3)
    rules = written(folder / "ports.gram", PORTS)
    agent = Agent(index_of(folder, PAGES, rules=rules, transcripts=folder / "said.txt"))
    return agent.start_recognition(agent.greet()[0]).grammar


def test_in_a_call_what_was_said_around_one_phrase_favours_the_others(grammar):
    def gain(sentence):
        return weight(grammar, sentence) - weight(grammar.grammar, sentence)

    assert gain("a berth to mallaig tonight") > gain("a berth to malaga tonight") + 1


def test_in_a_call_the_model_costs_other_questions_nothing(grammar):
    question = "where are tickets sold"
    assert weight(grammar, question) >= weight(grammar.grammar, question)


def test_an_engine_without_weights_gets_the_transcripts_and_the_rules(grammar):
    phrases = phrase_list(grammar)
    assert "book me a berth to oban tonight" in phrases
    assert "mallaig" in " ".join(phrases).split()


def test_a_recognizer_spots_phrases_under_the_model(tmp_path):
    recognizer, clip, examples = Recognizer(), tmp_path / "request.wav", tmp_path / "examples.txt"
    recognizer.grammars.add("amount", "builtin:money")
    write_wav(clip, speech("Why is my water bill forty dollars?"))
    examples.write_text("Why is my bill ten dollars\n")
    assert recognizer.recognize(clip).status == "no_match"
    assert recognizer.recognize(clip, spot=True, examples=examples).phrases[0].value == "40.00 USD"
    assert recognizer.parse("I paid $4.50 today", spot=True).phrases[0].value == "4.50 USD"
    with pytest.raises(InputError, match="spot=True"):
        recognizer.recognize(clip, examples=examples)
