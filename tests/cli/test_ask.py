import pytest

from tests.commands import answer_id, voiceapp

LINES = [
    "How much does a dog license cost?",
    "Tell me about the airport.",
    "The second one.",
    "Who won the World Cup?",
    "",
    "?!",
]


@pytest.fixture(scope="module")
def turns(sample_index):
    return voiceapp("ask", sample_index, "-", "--json", stdin="\r\n".join(LINES) + "\n").turns


def test_each_line_of_standard_input_gets_one_turn_in_order(turns):
    assert [turn["input"] for turn in turns] == LINES
    assert [turn["nbest"] for turn in turns] == [
        [{"text": line, "confidence": 1}] if line else [] for line in LINES
    ]


def test_every_turn_has_the_documented_fields(turns):
    for turn in turns:
        assert set(turn) == {
            "input",
            "status",
            "nbest",
            "terms",
            "results",
            "options",
            "say",
            "quotes",
            "phrases",
        }
        assert turn["say"]
        for result in turn["results"]:
            assert set(result) == {"id", "title", "score", "passage"}
            assert 0 < len(result["passage"].split()) <= 60


def test_an_answer_leads_with_the_sentence_that_answers(turns):
    assert answer_id(turns[0]) == "permits/dog-licenses.md"
    assert turns[0]["say"].startswith("A dog license costs $15 a year")
    assert "dog" in " ".join(turns[0]["terms"])
    assert turns[0]["options"] == []


def test_results_are_the_best_ten_whatever_the_status(turns):
    for turn in (turns[0], turns[1], turns[3]):
        scores = [result["score"] for result in turn["results"]]
        assert len({result["id"] for result in turn["results"]}) == len(scores) == 10
        assert scores == sorted(scores, reverse=True)


def test_an_ambiguous_question_gets_options(turns):
    assert turns[1]["status"] == "clarify"
    assert {option["id"]: option["text"].lower() for option in turns[1]["options"]} == {
        "transport/airport-bus.md": "airport bus",
        "transport/airport-parking.md": "airport parking",
    }


def test_each_input_opens_a_call_of_its_own(turns):
    assert answer_id(turns[2]) is None


def test_unrelated_and_empty_input_gets_no_answer(turns):
    assert [turn["status"] for turn in turns[3:]] == ["no_match", "no_speech", "no_match"]


def test_with_call_the_inputs_are_turns_of_one_call(sample_index):
    offer, choice, repeated = voiceapp(
        "ask", sample_index, "Tell me about the airport.", "-", "repeat", "--call", "--json", stdin="two\n"
    ).turns
    assert answer_id(choice) == offer["options"][1]["id"]
    assert repeated["say"] == choice["say"]


def test_without_json_the_dialog_is_printed_with_its_source(sample_index):
    lines = voiceapp("ask", sample_index, LINES[0]).stdout.splitlines()
    assert lines[0] == f"caller:   {LINES[0]}"
    assert lines[1].startswith("voiceapp: A dog license costs $15")
    assert lines[-1].strip() == "(Dog licenses, permits/dog-licenses.md)"


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["sing"], "sing"),
        (["ask", "documents"], "TEXT"),
        (["ask", "documents", "hello", "--profile", "huge"], "accurate"),
        (["replay", "documents", "a.wav", "--grammar", "loose"], "strict"),
        (["index", "documents"], "--out"),
    ],
)
def test_wrong_usage_exits_2(arguments, named):
    outcome = voiceapp(*arguments, status=2)
    assert named in outcome.stderr
    assert outcome.stdout == ""
