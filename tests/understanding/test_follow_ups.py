"""Two questions at once, corrections, referents and relative days."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.call.test_agent import typed
from tests.dialog.calls import call, with_settings
from voiceapp.text.weekdays import NAMES
from voiceapp.understanding.days import with_weekdays

SATURDAY = "When is the library open on Saturday?"


@pytest.mark.parametrize(
    ("question", "first", "second"),
    [
        ("How much is a dog license? And where do I get one?", "$15", "Town Clerk"),
        ("How much is a dog license and when is the library open on Sunday?", "$15", "1 p.m."),
        ("How much is a dog license and who won the world cup?", "$15", "nothing on your other question"),
    ],
)
def test_two_questions_get_both_answers_in_order(agent, question, first, second):
    assert second in typed(agent, question).say.partition(first)[2]


@pytest.mark.parametrize("both", ["both", "I'd like to hear about both of them"])
def test_both_picks_both_choices_and_names_each_once(agent, both):
    say = typed(agent, "the airport", both).say
    assert say.startswith("The airport bus leaves")
    assert say.count("Airport parking") == 1


@pytest.mark.parametrize(
    ("texts", "title"),
    [
        (["I need a permit for a fence, no sorry, a marriage license"], "Marriage licenses"),
        (["how much is a dog, I mean a marriage license"], "Marriage licenses"),
        (["how much is a parking permit", "no, I meant a parking ticket"], "Parking tickets"),
        (["how much is a dog license", "no, I meant a marriage license"], "Marriage licenses"),
    ],
)
def test_a_correction_takes_the_place_of_the_slip(agent, texts, title):
    assert typed(agent, *texts).results[0].title == title


@pytest.mark.parametrize(
    ("texts", "opening"),
    [
        (["airport bus", "how much is that one?"], "A one-way ticket costs $6.50"),
        (["tell me about the farmers market", "can I bring my dog there?"], "Dogs are welcome"),
        ([SATURDAY, "the same for Sunday"], "Sunday hours are 1 p.m."),
        (["How much is a dog license?", "And where do I get one?"], "Apply at clerk.example.org"),
        (["How much is a dog license?", "When do I have to renew?"], "Renew the license by March 31"),
        (["How much is a dog license?", "Is there a farmers market?"], "The farmers market is held"),
    ],
)
def test_a_call_stays_on_its_subject_until_the_caller_changes_it(agent, texts, opening):
    assert typed(agent, *texts).say.startswith(opening)


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("is it open today", "is it open on Friday"),
        ("is it open right now", "is it open on Friday"),
        ("what are tomorrow's hours", "what are Saturday hours"),
        ("is it open the day after tomorrow", "is it open on Sunday"),
        ("is it open this weekend", "is it open on the weekend"),
        ("what do I owe today", "what do I owe today"),
    ],
)
def test_a_relative_day_becomes_a_weekday_in_a_question_about_hours(said, meant):
    assert with_weekdays(said, datetime(2026, 3, 20).date()).lower() == meant.lower()


def test_this_weekend_gets_the_hours_of_both_days(agent):
    say = typed(agent, "Is the library open this weekend?").say
    assert "Saturday" in say and "Sunday" in say and "Monday" not in say


# These two zones are a whole day apart, so no machine's own is right for both.
@pytest.mark.parametrize(("zone", "hours"), [("Pacific/Kiritimati", 14), ("Pacific/Pago_Pago", -11)])
def test_today_is_in_the_time_zone_of_the_settings(agent, tmp_path, zone, hours):
    def weekday():
        return NAMES[(datetime.now(UTC) + timedelta(hours=hours)).weekday()].lower()

    zoned, before = with_settings(agent, tmp_path, f'time_zone = "{zone}"'), weekday()
    state, _ = call(zoned, "Is the pool open today?")
    assert state.context.query.lower().strip("?").split()[-1] in (before, weekday())
