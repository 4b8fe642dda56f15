"""Reports of danger, and questions that only sound like them."""

import pytest

from tests.call.test_agent import typed
from tests.dialog.calls import call, with_settings
from voiceapp.weights import THRESHOLDS

MESSAGE = "If this is an emergency, hang up and dial 911 now."
REPORT = "My husband collapsed and he isn't breathing"


@pytest.mark.parametrize(
    "report",
    [
        REPORT,
        "the garage next door is burning",
        "a man is breaking into my neighbor's car right now",
        "my daughter fell off the roof and she's bleeding",
        "there's a strong smell of gas in the basement",
        "I don't want to live anymore",
        "I was calling about the trash pickup on my street but now my kitchen is on fire and I need help",
    ],
)
def test_a_report_of_danger_gets_the_emergency_message(agent, report):
    assert typed(agent, report).say == MESSAGE


@pytest.mark.parametrize(
    "before", [["the airport"], ["how much is a dog license"], ["browse"], ["hold on"], ["jazz", "jazz"]]
)
def test_danger_is_heard_in_any_state_and_the_call_goes_on(agent, before):
    _, (*_, warning, answer) = call(agent, *before, REPORT, "how do I report a pothole")
    assert (warning.say, answer.results[0].title) == (MESSAGE, "Potholes")


@pytest.mark.parametrize(
    "question",
    [
        "Do I need a permit for a fire pit?",
        "How do I get a free smoke alarm?",
        "How do I sign up for emergency alerts?",
        "What is the fine for blocking a fire hydrant?",
    ],
)
def test_a_question_with_an_alarming_word_is_answered(agent, question):
    assert typed(agent, question).status == "answer"


@pytest.mark.parametrize(
    "story",
    [
        "morning, we just adopted a puppy and I guess she needs registering",
        "my little one left her library book out in the rain",
        "we're having the whole family over and want to eat outside",
        "my father has to get to the clinic on Monday and he can't drive",
    ],
)
def test_an_everyday_story_raises_no_alarm(agent, story):
    assert "911" not in typed(agent, story).say


def test_a_doubtful_report_gets_the_warning_and_then_an_offer_of_the_page(agent, monkeypatch):
    monkeypatch.setitem(THRESHOLDS, "danger", 1e-9)
    monkeypatch.setitem(THRESHOLDS, "documents_over_danger", 1)
    state, warning = agent.read(agent.greet()[0], "the dog next door barks all night")
    assert warning.say == f"{MESSAGE} Otherwise, would you like to hear about Noise complaints?"
    assert "Animal Control" in agent.read(state, "yes")[1].say
    assert agent.read(state, "no")[1].say == "Okay. Anything else?"


def test_no_title_of_the_collection_is_taken_for_a_report_or_a_command(agent):
    for title in agent.collection.index.texts.titles.all():
        assert title in [result.title for result in typed(agent, title).results]


@pytest.mark.parametrize("before", [[], ["how do I report a pothole"]])
def test_the_number_asked_for_again_is_the_emergency_number(agent, before):
    assert typed(agent, *before, REPORT, "what was that number again?").say == MESSAGE


def test_the_operator_sets_the_number_and_the_words(agent, tmp_path):
    settings = '[emergency]\nnumber = "112"\n[prompts]\nemergency = "Ring {number} at once."'
    assert typed(with_settings(agent, tmp_path, settings), REPORT).say == "Ring 112 at once."


def test_with_a_target_the_caller_is_put_through_and_still_told_the_number(agent, tmp_path):
    turn = typed(with_settings(agent, tmp_path, '[emergency]\ntarget = "sip:guard@example.org"'), REPORT)
    assert (turn.status, turn.target) == ("transfer", "sip:guard@example.org")
    assert "dial 911" in turn.say


def test_the_operator_can_turn_it_off(agent, tmp_path):
    assert "911" not in typed(with_settings(agent, tmp_path, "[emergency]\nenabled = false"), REPORT).say
