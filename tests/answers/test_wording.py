import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.answers.hours import on_days
from voiceapp.answers.names import short_name
from voiceapp.answers.teasers import without_teaser
from voiceapp.documents.titles import without_site_name
from voiceapp.text.weekdays import weekdays
from voiceapp.understanding.kinds import Wanted, wanted_by


@pytest.mark.parametrize(
    ("sentence", "said"),
    [
        ("Learn more about our grants.", ""),
        ("For the rates, see the fees page.", ""),
        ("See a doctor if the rash spreads.", "See a doctor if the rash spreads."),
        ("Find out more by calling 555-0100.", "Find out more by calling 555-0100."),
        ("Learn how our grants can pay for a ramp.", "Our grants can pay for a ramp."),
        ("Learn how you can qualify.", ""),
        ("Plates cost $25 Learn more about plates", "Plates cost $25."),
    ],
)
def test_only_what_points_elsewhere_is_left_out(sentence, said):
    assert without_teaser(sentence) == said


@pytest.mark.parametrize(
    ("sentence", "day", "said"),
    [
        (
            "Open 9 am to 5 pm on Monday and Tuesday, and 1 pm to 3 pm on Sunday.",
            1,
            "Open 9 am to 5 pm on Monday and Tuesday.",
        ),
        ("Open Mon-Fri 9 am to 5 pm; Sat 1 pm to 3 pm.", 5, "Open Sat 1 pm to 3 pm."),
        ("Open 9 am to 5 pm on weekdays, and closed on Sunday.", 6, None),
        ("Open 9 am to 5 pm on weekdays, and the gym opens at 7 am on Sunday.", 6, None),
        ("Open 9 am to 5 pm on Monday, and 1 pm to 3 pm on Sunday.", 3, None),
    ],
)
def test_hours_are_cut_to_the_day_only_where_that_is_safe(sentence, day, said):
    assert on_days(sentence, frozenset([day])) == (said or sentence)


def test_a_range_of_days_may_wrap_round_the_week():
    assert weekdays("Friday through Monday, in the sun") == {4, 5, 6, 0}


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("hi, how much is a permit", Wanted.AMOUNT),
        ("When does it close?", Wanted.TIME),
        ("who runs the pool", Wanted.PERSON),
        ("I lost my card. Can I get another?", Wanted.YES_OR_NO),
        ("my dog barks when I leave", Wanted.HELP),
        ("when I moved I lost my card", Wanted.HELP),
    ],
)
def test_a_question_wants_a_kind_of_answer(text, wanted):
    assert wanted_by(text) is wanted


def test_a_sites_name_is_no_part_of_a_title():
    assert without_site_name(["Pool | Alder Bay", "Alder Bay | Gym", "Fees | Alder Bay"]) == [
        "Pool",
        "Gym",
        "Fees",
    ]
    dashed = ["Pool - Alder Bay", "Gym - Alder Bay", "Fees - adults - Alder Bay", "Drop-off - bulky"]
    assert without_site_name(dashed) == ["Pool", "Gym", "Fees - adults", "Drop-off - bulky"]


def test_a_long_title_is_named_by_what_sets_it_apart():
    title, rival = (f"Is it safe to give the tap water to {each}?" for each in ("my newborn baby", "pets"))
    assert "newborn baby" in short_name(title, [rival])


@given(
    st.lists(
        st.sampled_from(
            ["the", "of", "permit", "fees", "(PDF)", "and", "for", "dogs,", "42", "What", "is?", "a:", "***"]
        ),
        min_size=1,
    )
)
def test_a_name_is_a_few_words_and_never_empty(title):
    name = short_name(" ".join(title), ["permit fees"])
    assert name and (len(name.split()) <= 6 or not any(map(str.isalnum, " ".join(title[:6]))))
