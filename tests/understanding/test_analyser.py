from datetime import date

import pytest

from tests.indexes import index_of
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.loading.library import Library
from voiceapp.index.folder import INDEX
from voiceapp.models.text import SentenceEncoder
from voiceapp.understanding.analyser import Analyser
from voiceapp.understanding.context import Context

WEDNESDAY = date(2026, 3, 18)


def analyser_of(index):
    return Analyser(index, Library(), SentenceEncoder(), lambda: WEDNESDAY)


@pytest.fixture(scope="module")
def town(sample_index):
    return analyser_of(INDEX.read(sample_index))


@pytest.fixture(scope="module")
def news(tmp_path_factory):
    pages = {"Flood": {"text": "The river rose.", "date": "2026-03-10"}}
    return analyser_of(index_of(tmp_path_factory.mktemp("news"), pages))


def analyse(analyser, text, context=Context()):
    return analyser.analyse([Hypothesis(text, 1.0)], context)


@pytest.mark.parametrize(
    ("text", "content"),
    [
        ("Um, hi, could you tell me about the airport bus please", "the airport bus"),
        ("I'm doing a report on flooding, have you got anything?", "flooding,"),
        ("I was wondering if, uh, dogs need a, um, license", "dogs need a, license"),
        ("How deep is the well near the library", "How deep is the well near the library"),
        ("my trash was not collected", "my trash was not collected"),
        ("please", "please"),
    ],
)
def test_only_content_reaches_the_search(town, text, content):
    assert analyse(town, text).text == content


def test_the_grammar_and_the_collection_can_overrule_the_best_hypothesis(town):
    nbest = [
        Hypothesis("tell be about dog lisences", 0.5),
        Hypothesis("tell me about dog lisences", 0.25),
        Hypothesis("tell be about dog licenses", 0.25),
    ]
    assert town.analyse(nbest).text == "dog licenses"


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        (
            "um, I'm doing a report on flooding, have you got anything from last week?",
            "2026-03-09",
            "2026-03-15",
        ),
        ("flooding last Tuesday", "2026-03-17", "2026-03-17"),
        ("flooding since Monday", "2026-03-16", "2026-03-18"),
    ],
)
def test_a_date_restricts_a_dated_collection(news, text, first, last):
    query = analyse(news, text)
    days = [date.fromordinal(day).isoformat() for day in query.restriction.days]
    assert (query.text.strip(",?"), days[0], days[-1]) == ("flooding", first, last)


def test_a_date_that_is_asked_about_restricts_nothing(news, town):
    assert analyse(news, "is the bridge open on Tuesday").restriction.days is None
    assert analyse(town, "trash pickup last Tuesday").restriction.days is None


@pytest.mark.parametrize(
    ("previous", "text", "content"),
    [
        ("is there water in march", "no, I said Mars", "is there water in mars"),
        ("how much is a log license", "no I meant dog", "how much is a dog license"),
        ("march", "no, I said Mars", "Mars"),
    ],
)
def test_a_correction_replaces_what_sounds_like_it(town, previous, text, content):
    assert analyse(town, text, Context(previous)).text == content


def test_a_bare_number_finds_the_thing_named_earlier(town):
    context = Context().after_query("is Delta 359 late")
    assert analyse(town, "when does three five nine land", context).text == "when does Delta 359 land"
    assert "Delta" not in analyse(town, "where is room three five nine", context).text


def test_spelled_numbers_are_written_as_documents_write_them(town):
    assert analyse(town, "route forty-two").text == "route 42"


@pytest.mark.parametrize(
    "text",
    [
        "I got a parking ticket last week",
        "my trash was not collected yesterday",
        "why is my bill from last month so high",
        "is the bridge open from Monday to Friday",
    ],
)
def test_a_date_in_the_callers_story_or_a_span_of_weekdays_restricts_nothing(news, text):
    query = analyse(news, text)
    assert (query.text, query.restriction.days) == (text, None)


def test_thanks_for_the_last_answer_are_not_searched_for(town):
    assert analyse(town, "thanks, what about bulk pickup").text == "bulk pickup"


@pytest.mark.parametrize(
    ("text", "content"),
    [
        ("Is the pool open tomorrow?", "Is the pool open on Thursday?"),
        ("what are today's hours", "what are Wednesday hours"),
        ("is the library open right now", "is the library open on Wednesday"),
        ("when does the bus run this weekend", "when does the bus run on the weekend"),
        ("nobody picked up my trash today", "nobody picked up my trash today"),
        ("what do I do now", "what do I do now"),
    ],
)
def test_a_relative_day_becomes_a_weekday_where_hours_are_asked_for(town, text, content):
    assert analyse(town, text).text == content


@pytest.mark.parametrize(
    ("previous", "text", "content"),
    [
        ("When is the library open on Monday?", "And Sunday?", "When is the library open on Sunday?"),
        ("When is the library open on Monday?", "and tomorrow", "When is the library open on Thursday?"),
        ("when does the library close", "what about the pool", "when does the pool close"),
        ("potholes", "what about recycling", "recycling"),
    ],
)
def test_a_fragment_asks_the_last_question_again(town, previous, text, content):
    assert analyse(town, text, Context(previous)).text == content


def test_the_and_of_a_story_joins_no_topics(town):
    assert analyse(town, "potholes and recycling").topics == ("potholes", "recycling")
    assert analyse(town, "I've moved and I want to update my address").topics == ()
