from types import SimpleNamespace

import pytest

from tests.grammars import written
from voiceapp.asr.match import match_speech
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.loading.store import Store

PEOPLE = """
$main = call $person;
$person = Ashburn {1} | Ashton {2} | Knight {3} | Night {4} | Stephen {5} | Steven {5} | Steve {5}
    | Catherine Hall {6} | Kathryn Hall {7} | Katherine Hill {8};
"""


@pytest.mark.parametrize(
    ("heard", "choices"),
    [
        ({"ashburn": 0.99, "ashton": 0.01}, []),
        ({"ashburn": 0.97, "ashton": 0.03}, ["ashburn", "ashton"]),
        ({"ashburn": 0.55, "ashton": 0.44}, ["ashburn", "ashton"]),
        ({"ashburn": 0.7, "ashton": 0.001}, ["ashburn"]),
        ({"night": 1.0}, ["night", "knight"]),
        ({"night": 0.99, "knight": 0.01}, ["night", "knight"]),
        ({"catherine hall": 1.0}, ["catherine hall", "kathryn hall"]),
        ({"steven": 0.5, "steve": 0.45}, []),
        ({"steven": 0.5, "stephen": 0.45}, []),
        ({"steven": 0.6}, ["steven"]),
    ],
)
def test_a_match_is_sure_only_when_nobody_else_may_be_meant(tmp_path, heard, choices):
    grammar = Library(Store()).open(str(written(tmp_path / "people.gram", PEOPLE)))
    nbest = [Hypothesis(f"call {name}", confidence) for name, confidence in heard.items()]
    recognizer = SimpleNamespace(listen=lambda _: SimpleNamespace(finish=lambda _: nbest))
    assert match_speech(grammar, object(), recognizer).choices == tuple(f"call {name}" for name in choices)
