import pytest

from tests.indexes import index_of
from tests.sounds import speech
from voiceapp.audio.endpointer import find_speech
from voiceapp.call.agent import Agent
from voiceapp.errors import InputError

PAGES = {
    "XR-200": "The XR-200 printer has a warranty of two years.",
    "XR-300": "The XR-300 printer has a warranty of five years. It holds 200 sheets.",
    "TK200": "The TK200 printer has a warranty of one year.",
    "U.N.C.": "Students of U.N.C. get a discount of ten percent.",
    "UCLA": "Students of UCLA get a discount of five percent.",
    "Form 359": "Send form 359 to the tax office.",
    "Form 593": "Send form 593 to the town clerk.",
    "Dr. Müller": "Dr. Müller sees patients on Monday.",
    "Dr. Schroeder": "Dr. Schroeder sees patients on Friday.",
    "Zoë": "Zoë works at the front desk.",
    "Chloé": "Chloé works in the back office.",
}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    return Agent(index_of(tmp_path_factory.mktemp("names"), PAGES))


@pytest.mark.parametrize(
    ("question", "names", "page"),
    [
        ("What is the warranty on the {}?", ["xr200", "X R two hundred", "ex are 200"], "XR-200"),
        ("What is the warranty on the {}?", ["TK-200", "t k two hundred"], "TK200"),
        ("What discount do {} students get?", ["UNC", "u n c"], "U.N.C."),
        ("What discount do {} students get?", ["U.C.L.A.", "u c l a"], "UCLA"),
        ("Where do I send form {}?", ["three five nine", "three fifty nine", "3-5-9"], "Form 359"),
        ("When does doctor {} see patients?", ["Mueller", "muller"], "Dr. Müller"),
        ("When does doctor {} see patients?", ["Schröder", "schroder"], "Dr. Schroeder"),
        ("Where does {} work?", ["zoe"], "Zoë"),
    ],
)
def test_a_name_is_found_however_it_is_typed(shop, question, names, page):
    turns = [shop.read(shop.greet()[0], question.format(name))[1] for name in names]
    assert [turn.results[0].id for turn in turns] == [page] * len(names)
    assert {turn.status for turn in turns} <= {"answer", "clarify"}


@pytest.mark.parametrize(
    ("question", "page"),
    [
        ("What is the warranty on the X R two hundred?", "XR-200"),
        ("What discount do U N C students get?", "U.N.C."),
        ("Where do I send form three five nine?", "Form 359"),
        ("When does doctor Mueller see patients?", "Dr. Müller"),
        ("Where does Zoe work?", "Zoë"),
    ],
)
def test_a_spoken_name_is_answered(shop, question, page):
    _, turn = shop.hear(shop.greet()[0], find_speech(speech(question)))
    assert (turn.status, turn.results[0].id) == ("answer", page), turn.nbest


def test_an_accented_name_is_listened_for_as_whisper_spells_it(shop):
    _, turn = shop.hear(shop.greet()[0], find_speech(speech("When does doctor Mueller see patients?")))
    assert "Mueller" in turn.nbest[0].text


def test_a_synonym_without_its_word_is_refused_by_line(tmp_path):
    (tmp_path / "words.csv").write_text("word,synonyms\nprinter,copier\n,the dump\n")
    with pytest.raises(InputError, match="line 3: the word is missing"):
        index_of(tmp_path, PAGES, words=tmp_path / "words.csv")
