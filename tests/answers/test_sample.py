"""On the sample collection, a caller hears the answer, only the answer, or that there is none."""

import pytest

from tests.call.test_agent import typed


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("Do cats need a license?", "Cats do not need a license."),
        (
            "How much is a monthly bus pass for a student?",
            "Monthly pass: reduced price $24. "
            "Reduced prices are for students, people with disabilities, and riders aged 65 or older.",
        ),
        ("Is the library open on holidays?", "Both libraries are closed on federal holidays."),
    ],
)
def test_nothing_is_read_but_the_answer(agent, question, answer):
    assert typed(agent, question).say == f"{answer} Anything else?"


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ("I need to get rid of some old furniture", "bulky item pickup"),
        ("my neighbor's dog won't stop barking", "call Animal Control"),
        ("I want to fight a parking ticket", "To contest a ticket"),
        ("I hit a pothole and I want to report it", "To report a pothole"),
    ],
)
def test_a_plain_request_is_answered_and_not_confirmed(agent, request_, words):
    turn = typed(agent, request_)
    assert turn.status == "answer"
    assert words in turn.say


def test_nothing_is_claimed_about_a_holiday_that_the_page_does_not_name(agent):
    say = typed(agent, "Is the library open on Christmas?").say
    assert say == "I don't see anything about Christmas. Would you like to hear about Library hours?"


def test_the_hours_of_one_place_are_not_given_for_another(agent):
    turn = typed(agent, "When is the town hall open?")
    assert turn.status in ("no_match", "clarify")
    assert not turn.quotes


def test_what_a_page_does_not_mention_is_named_and_the_page_is_offered(agent):
    turn = typed(agent, "Is there a restroom on the airport bus?")
    assert turn.say == "I don't see anything about a restroom. Would you like to hear about the airport bus?"
    assert (turn.status, [option.id for option in turn.options]) == ("clarify", ["transport/airport-bus.md"])


def test_quotes_are_the_documents_own_words_even_where_the_reply_rewords_a_row(agent):
    turn = typed(agent, "How much is a monthly bus pass for a student?").to_json()
    assert turn["quotes"][0] == "Ticket: Monthly pass, Regular price: $48, Reduced price: $24."
    assert all(quote in turn["results"][0]["passage"] for quote in turn["quotes"])


def test_a_request_in_words_that_no_page_uses_is_offered_its_page(agent):
    assert typed(agent, "I need to get rid of an old couch").options[0].text == "Bulky items"


def test_a_page_that_only_stands_out_is_offered_as_the_closest(agent):
    story = "our knitting group needs somewhere to get together"
    turn = typed(agent, story)
    assert turn.status == "no_match"
    assert (
        turn.say
        == "I didn't find that. The closest I have is Library meeting rooms. Would you like to hear it?"
    )
    assert typed(agent, story, "yes").results[0].title == "Library meeting rooms"
    assert typed(agent, story, "no thanks").status == "prompt"


@pytest.mark.parametrize("thing", ["a sauna", "a water slide"])
def test_what_the_page_under_discussion_lacks_is_named(agent, thing):
    asked = ("when is the pool open", f"is there {thing}")
    assert typed(agent, *asked).say.startswith(f"I don't see anything about {thing}.")
    assert typed(agent, *asked, "no thanks").say == "Okay. Anything else?"


def test_it_is_no_longer_the_last_page_once_the_caller_has_moved_on(agent):
    turn = typed(agent, "how much is a dog license", "the airport", "how much is it")
    assert turn.results[0].title.startswith("Airport")


def test_a_day_inside_a_range_does_not_favour_a_page_that_names_it(agent):
    assert "8 p.m." in typed(agent, "How late is the library open on Wednesday?").say
