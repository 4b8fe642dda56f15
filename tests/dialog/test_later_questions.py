"""Short questions and remarks that lean on the answer before them."""

import pytest

from tests.call.test_agent import typed
from voiceapp.dialog.prompts import Prompts

TOWED, POOL, FENCE = "I think my car was towed", "when is the pool open", "I'd like to put up a fence"


@pytest.mark.parametrize(
    ("opener", "question", "words"),
    [
        ("I got a parking ticket", "how long do I have", "within 21 days"),
        (FENCE, "where do I go", "permits.example.org"),
        ("Is there a bus to the airport?", "how long does it take", "35 minutes"),
        (FENCE, "what is the fee", "$45"),
    ],
)
def test_the_page_under_discussion_answers_without_a_question_back(agent, opener, question, words):
    turn = typed(agent, opener, question)
    assert turn.status == "answer" and words in turn.say


@pytest.mark.parametrize("opener", [POOL, "Is there a bus to the airport?"])
def test_a_question_with_no_subject_is_not_answered_from_another_page(agent, opener):
    assert "library card" not in typed(agent, opener, "do I need to book").say


def test_a_page_beside_it_is_offered_for_what_the_page_under_discussion_lacks(agent):
    turn = typed(agent, "What day is trash pickup?", "will they take a mattress")
    assert "Bulky items" in [option.text for option in turn.options]


@pytest.mark.parametrize("question", ["who do I call", "who do I contact", "what number do I ring"])
def test_asking_whom_to_call_gets_the_number(agent, question):
    assert typed(agent, TOWED, question).say == "555-0160."


@pytest.mark.parametrize(
    "words",
    ["lovely, that's everything, cheers", "no that's all thanks very much", "right, that's me sorted, ta"],
)
def test_a_wordy_goodbye_ends_the_call(agent, words):
    assert typed(agent, TOWED, words).status == "goodbye"


@pytest.mark.parametrize(
    "remark", ["she's only a puppy", "it's mostly indoors", "hold on, the baby's crying"]
)
def test_an_everyday_remark_is_no_emergency(agent, remark):
    assert "911" not in typed(agent, "I need a dog license", remark).say


def test_choices_lapse_once_the_caller_has_asked_something_else(agent):
    asked = ("parking", "who is the mayor")
    assert typed(agent, *asked, "no thank you").say == Prompts.goodbye
    assert typed(agent, *asked, "back").say == typed(agent, "parking").say


def test_choices_outlast_what_may_be_a_misheard_pick(agent):
    assert typed(agent, "the airport", "zebra", "the second one").results[0].title == "Airport parking"


@pytest.mark.parametrize("opener", [POOL, TOWED, "how much is a dog license"])
@pytest.mark.parametrize("question", ["how do I vote", "where can I ski", "when can I retire"])
def test_a_verb_that_the_documents_lack_is_another_topic(agent, opener, question):
    assert typed(agent, opener, question).status == "no_match"


def test_a_wordy_pick_does_not_lose_the_choices(agent):
    turn = typed(agent, "the airport", "uh I reckon my uncle meant the zebra thing", "two")
    assert turn.results[0].title == "Airport parking"


def test_a_caller_who_is_back_with_a_pen_is_not_hung_up_on(agent):
    assert typed(agent, TOWED, "hold on", "right, I'm all set").say == Prompts.confirm_goodbye
    assert typed(agent, TOWED, "hold on", "goodbye", "goodbye").status == "goodbye"


def test_the_last_pages_number_is_not_given_for_something_that_was_not_covered(agent):
    assert "555" not in typed(agent, TOWED, "who is the mayor", "who do I call").say
