"""What callers say besides questions, in words that the command grammar does not have."""

import pytest

from tests.call.test_agent import typed
from tests.dialog.calls import call, with_settings
from voiceapp import InputError
from voiceapp.call.agent import Agent
from voiceapp.call.config import Config
from voiceapp.dialog.prompts import Prompts
from voiceapp.tts.delivery import Delivery

PRICE, CHOOSING = "How much is a dog license?", "the airport"
WHERE, BARKING = "Where do I apply for a dog license?", "my neighbor's dog won't stop barking"
PEN = "Hang on a second, let me get a pen"


@pytest.fixture(scope="module")
def staffed(agent):
    return Agent(agent.collection.index, config=Config(operator="100"))


def test_a_caller_who_asks_for_time_gets_it_and_keeps_the_subject(agent):
    state, (_, *waiting) = call(agent, "airport bus", PEN, "", "", "")
    assert [turn.say for turn in waiting] == [Prompts.wait, *[Prompts.still_waiting] * 3]
    assert agent.patience_s(state) == agent.config.limits.wait_s
    state, turn = agent.read(state, "how much is it?")
    assert turn.say.startswith("A one-way ticket costs $6.50")
    assert agent.patience_s(state) == agent.config.limits.no_input_s


def test_choices_stay_on_offer_through_a_wait(agent):
    assert typed(agent, CHOOSING, PEN, "", "the second one").results[0].title == "Airport parking"


def test_a_caller_who_is_back_hears_the_answer_again_and_one_who_is_not_is_let_go(agent):
    assert typed(agent, BARKING, PEN, "okay").say == typed(agent, BARKING).say
    assert typed(agent, BARKING, PEN, *[""] * 7).status == "goodbye"


@pytest.mark.parametrize(
    ("texts", "say"),
    [
        ((BARKING, "What was that number again?"), "555-0165."),
        ((BARKING, PEN, "", "what was the number"), "555-0165."),
        ((BARKING, "What was that number again?", "repeat"), "555-0165."),
        ((WHERE, "say the website again"), "clerk.example.org."),
        ((WHERE, "what's the address?"), "100 Main St."),
        ((WHERE, "can you spell the street?"), "Main: M, A, I, N."),
        ((WHERE, "what's the address?", "spell that"), "Main: M, A, I, N."),
        ((PRICE, "how much was that again?"), "$15, and $30."),
        (
            (PRICE, "what's the phone number?"),
            "To replace a lost tag for $5, call the Town Clerk at 555-0102.",
        ),
        (("I want to fight a parking ticket", "what was that email"), "parking@example.org."),
    ],
)
def test_a_detail_is_given_alone_and_slowly(agent, texts, say):
    turn = typed(agent, *texts)
    assert (turn.say, turn.delivery.speed < 1) == (say, True)


def test_the_number_of_something_else_is_a_new_question(agent):
    assert "555-0120" in typed(agent, BARKING, "what's the number for potholes?").say


@pytest.mark.parametrize(
    ("wish", "delivery"),
    [
        ("Slower please", Delivery(pace=-1)),
        ("you're going way too fast for me", Delivery(pace=-1)),
        ("you talk too slowly", Delivery(pace=1)),
        ("could you be a bit louder", Delivery(volume=1)),
        ("that's much too loud", Delivery(volume=-1)),
    ],
)
def test_pace_and_volume_last_for_the_call_and_the_reply_is_said_again(agent, wish, delivery):
    _, (answer, again, later) = call(agent, PRICE, wish, BARKING)
    assert again.say == answer.say
    assert (answer.delivery, again.delivery, later.delivery) == (Delivery(), delivery, delivery)


def test_a_detail_slows_only_its_own_reply(agent):
    assert typed(agent, BARKING, "what was that number again?", PRICE).delivery == Delivery()


@pytest.mark.parametrize(
    ("texts", "say"),
    [
        ((PRICE, "sorry, could you go over that again"), "A dog license costs $15"),
        ((CHOOSING, "what were my choices again"), "Do you mean Airport bus, or Airport parking?"),
        ((PRICE, "okay you can stop now"), Prompts.stopped),
        ((PRICE, "I really appreciate your help"), Prompts.welcome),
        ((PRICE, "I have to go, goodbye"), Prompts.goodbye),
        (("what sort of things can I ask you",), "You can ask about things like"),
        (("Am I talking to a real person?",), Prompts.identity),
        (("do you speak Spanish",), Prompts.language),
        (("this is useless",), Prompts.frustration),
        (("can I talk to a human being please",), "Sorry, there is no one"),
    ],
)
def test_the_call_is_managed_in_any_wording_and_that_is_no_failure(agent, texts, say):
    state, (*_, turn) = call(agent, *texts)
    assert turn.say.startswith(say)
    assert state.misses == 0


def test_the_topics_that_are_suggested_are_the_collections_own(agent):
    say = typed(agent, "what can I ask").say
    assert sum(title in say for title in agent.collection.index.texts.titles.all()) == 3


@pytest.mark.parametrize("text", ["do you speak Spanish", "this is useless"])
def test_a_person_is_offered_to_a_caller_whom_it_cannot_serve(staffed, text):
    assert typed(staffed, text).say.endswith(Prompts.confirm_operator)
    assert typed(staffed, text, "yes").target == "100"
    assert typed(staffed, text, "no").say == Prompts.ask


@pytest.mark.parametrize(
    ("question", "title"),
    [
        ("Where does the airport bus stop?", "Airport bus"),
        ("How long do I have to wait after applying for a marriage license?", "Marriage licenses"),
        ("my neighbor's music is too loud", "Noise complaints"),
        ("Can I put a hold on a book?", "Borrowing books"),
    ],
)
def test_a_real_question_is_not_taken_for_a_command(agent, question, title):
    assert typed(agent, PRICE, question).results[0].title == title


def test_an_operators_own_example_teaches_a_wording(agent, tmp_path):
    taught = with_settings(agent, tmp_path, '[examples]\nwait = ["the kettle is boiling"]')
    assert typed(agent, "my kettle is boiling").say != Prompts.wait
    assert typed(taught, "my kettle is boiling").say == Prompts.wait


def test_an_operators_own_example_can_make_a_question_of_a_command(agent, tmp_path):
    taught = with_settings(agent, tmp_path, '[examples]\nquestion = ["can I practise speaking Spanish"]')
    assert typed(agent, "can I practise speaking Spanish").say.startswith(Prompts.language)
    assert not typed(taught, "can I practise speaking Spanish").say.startswith(Prompts.language)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[examples]\nwiat = ["hold it"]', "write wait instead"),
        ('[examples]\nwait = "hold it"', "wait must be a list"),
        ("[examples]\nwait = [3]", "must be words in quotes"),
        ("[emergency]\nnumber = 112", "number must be text in quotes"),
        ('[emergency]\nnumber = " "', "or write enabled = false"),
        ('time_zone = "America/Chicgo"', "such as America/Chicago"),
    ],
)
def test_a_mistake_in_these_settings_is_named_with_its_cure(agent, tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        with_settings(agent, tmp_path, settings)


def test_a_question_on_another_matter_is_not_taken_for_the_nearest_command(agent):
    assert typed(agent, "what's the capital of France").status == "no_match"
