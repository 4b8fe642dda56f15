"""Built-in rules and what their phrases stand for."""

from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from num2words import num2words

from tests.grammars import compiled, value
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.parser import Phrase

NOW = datetime(2026, 3, 11, 14, 20)  # A Wednesday.
LIBRARY = Library()
VALUES = {
    "date": {
        "tomorrow": "2026-03-12",
        "the day before yesterday": "2026-03-09",
        "Friday": "2026-03-13",
        "last Tuesday": "2026-03-10",
        "last Wednesday": "2026-03-04",
        "Monday next week": "2026-03-16",
        "Friday week": "2026-03-20",
        "a week from tomorrow": "2026-03-19",
        "two weeks from Friday": "2026-03-27",
        "in 3 days": "2026-03-14",
        "a couple of months ago": "2026-01-11",
        "the 5th": "2026-04-05",
        "the 2nd of next month": "2026-04-02",
        "the twenty-first of May nineteen oh five": "1905-05-21",
        "May twenty two thousand and five": "2005-05-20",
        "Sat, Dec. 27th": "2025-12-27",
        "March 3, 2020": "2020-03-03",
        "3/4/2020": "2020-03-04",
        "25/12/99": "1999-12-25",
        "2020-03-04": "2020-03-04",
        "Christmas Eve 2026": "2026-12-24",
        "last week": "2026-03-02/2026-03-08",
        "this weekend": "2026-03-14/2026-03-15",
        "the past 3 days": "2026-03-08/2026-03-11",
        "last March": "2025-03-01/2025-03-31",
        "in March 2020": "2020-03-01/2020-03-31",
        "February twenty twenty": "2020-02-01/2020-02-29",
        "February 30th": None,
        "29 February 2023": None,
        "13/13/2020": None,
    },
    "time": {
        "6:45PM": "18:45",
        "7.05 a.m.": "07:05",
        "730pm": "19:30",
        "12 am": "00:00",
        "19:00": "19:00",
        "seven": "07:00",
        "seven oh five in the evening": "19:05",
        "eight o'clock at night": "20:00",
        "half seven": "07:30",
        "a quarter to one": "12:45",
        "ten to one o'clock": "12:50",
        "ten to one in the morning": "00:50",
        "quarter to twelve in the morning": "11:45",
        "ten past twelve in the morning": "00:10",
        "ten to twelve in the evening": "23:50",
        "twelve in the evening": "00:00",
        "twenty-five past 3 in the afternoon": "15:25",
        "ten to midnight": "23:50",
        "oh eight hundred hours": "08:00",
        "noon": "12:00",
        "in an hour and a half": "15:50",
        "25:00": None,
        "24:30": None,
        "7:75": None,
        "15 am": None,
    },
    "number": {
        "forty-two": "42",
        "three five nine": "359",
        "a hundred and five": "105",
        "1,200": "1200",
        "-4.50": "-4.5",
        "minus three point one four": "-3.14",
        "two and a half million": "2500000",
        "1.5 million": "1500000",
        "two dozen": "24",
        "2, 3": None,
    },
    "ordinal": {"twenty-first": "21", "3rd": "3", "one hundred and twelfth": "112"},
    "digits": {"four double oh seven": "4007", "twelve thirty-four": "1234", "0042": "0042"},
    "money": {
        "$4.50": "4.50 USD",
        "four dollars and five cents": "4.05 USD",
        "three pounds fifty": "3.50 GBP",
        "50p": "0.50 GBP",
        "a dollar": "1.00 USD",
        "€1,200": "1200.00 EUR",
        "$2.5 million": "2500000.00 USD",
        "four fifty": "4.50",
    },
    "phone": {
        "(212) 555-0142": "2125550142",
        "+44 20 7946 0958": "+442079460958",
        "eight hundred five five five oh one four two extension twelve": "8005550142x12",
        "one two three": None,
    },
    "code": {"SW1A 1AA": "SW1A1AA", "AB-123": "AB123", "B as in boy, x-ray, double four": "BX44"},
    "yesno": {"yeah, that's right": "yes", "no thanks": "no", "of course not": "no", "maybe": None},
}


def resolved(rule, text):
    phrases = LIBRARY.open(f"builtin:{rule}").parse(text, NOW)
    return phrases and phrases[0].value


@pytest.mark.parametrize(("rule", "text"), [(rule, text) for rule in VALUES for text in VALUES[rule]])
def test_a_phrase_resolves_to_its_value(rule, text):
    assert resolved(rule, text) == VALUES[rule][text]


@given(st.integers(0, 10**11))
def test_a_number_has_the_same_value_said_or_typed(number):
    assert {resolved("number", text) for text in (num2words(number), f"{number:,}")} == {str(number)}


@given(st.dates(date(1900, 1, 1), date(2099, 12, 31)))
def test_a_day_has_the_same_value_however_it_is_put(day):
    nth, year = num2words(day.day, to="ordinal"), num2words(day.year, to="year")
    forms = (str(day), f"{day:%m/%d/%Y}", f"{day:%A %d %b %Y}", f"the {nth} of {day:%B} {year}")
    assert {resolved("date", text) for text in forms} == {str(day)}


@given(st.times())
def test_a_time_has_the_same_value_on_either_clock(time):
    assert {resolved("time", f"{time:{form}}") for form in ("%H:%M", "%I:%M%p")} == {f"{time:%H:%M}"}


def test_a_template_takes_the_values_of_built_in_rules():
    grammar = compiled("public $main = route $<builtin:number> [on $<builtin:date>] {Route $number $date};")
    assert grammar.parse("route Forty-Two") == [
        Phrase("main", "route Forty-Two", "Route 42"),
        Phrase("number", "Forty-Two", "42"),
    ]
    assert value(grammar, "route 9 on 1 May 2020") == "Route 9 2020-05-01"
    assert value(grammar, "route 9 on 31 June 2020") is None


def test_a_built_in_rule_may_match_part_of_a_written_word():
    assert value(compiled("public $main = $<builtin:number> ounces {$number};"), "12oz") == "12"


def test_a_name_used_twice_takes_each_match_in_turn():
    rules = "public $main = $leg {$city>$city, $5 $$city}; $leg = $city to $city; $city = rome {FCO} | oslo;"
    assert value(compiled(rules), "rome to oslo") == "FCO>oslo, $5 $city"


def test_a_users_rule_named_like_a_built_in_one_is_not_resolved():
    assert value(compiled("public $main = $date; $date = tomorrow;"), "tomorrow") == "tomorrow"


def test_a_template_cannot_grow_without_bound():
    with pytest.raises(GrammarError, match="grows past"):
        compiled("public $main = go {x} | go $main {$main $main};").parse("go " * 40)
