import re
import sys

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.tts.readings import readings
from voiceapp.tts.normalize.spoken_form import spoken_form


def test_title_price_and_year_in_one_sentence():
    assert spoken_form("Mrs Lee has paid $75 since 1998.") == (
        "missus Lee has paid seventy-five dollars since nineteen ninety-eight."
    )


@readings("""
    1,178,914 => one million one hundred and seventy-eight thousand nine hundred and fourteen
    3.14 and .5 => three point one four and zero point five
    -4 or −2.5 => minus four or minus two point five
    the 21st and 100th => the twenty-first and one hundredth
    2½ hours => two and a half hours
    1/2 or 3/4 or 1 1/3 => one half or three quarters or one and a third
    won 24–10 => won twenty-four to ten
    between 5-10 days => between five and ten days
    4–5% and 23.9% => four to five percent and twenty-three point nine percent
    1905, 2000, 2007, 2016 => nineteen oh five, two thousand, two thousand and seven, twenty sixteen
    under-16s => under-sixteens
    1914–1918 => nineteen fourteen to nineteen eighteen
    the 2006-07 season => the two thousand and six to two thousand and seven season
    In 1998 people left => In nineteen ninety-eight people left
    1250 people => one thousand two hundred and fifty people
    the mid-1980s and '90s => the mid-nineteen eighties and nineties
    a 13-year-old => a thirteen-year-old
    open 24/7 => open twenty-four seven
    a 2:1 ratio => a two to one ratio
    version 3.11.2 => version three point eleven point two
    agent 007 => agent zero zero seven
    10² and 10⁶ => ten squared and ten to the power of six
    Henry VIII and Elizabeth I. => Henry the eighth and Elizabeth the first.
    World War II and Super Bowl XLIX => World War two and Super Bowl forty-nine
    Tell John I called about the part I need => Tell John I called about the part I need
""")
def test_numbers_are_read_by_their_kind(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    It is $4.50 a day. => It is four dollars and fifty cents a day.
    $1, $1.01, $0.99, $3.00 => one dollar, one dollar and one cent, ninety-nine cents, three dollars
    £2.40 or 50p => two pounds and forty pence or fifty pence
    €5,000 or 20 € => five thousand euros or twenty euros
    $1.2 million or £4.2bn => one point two million dollars or four point two billion pounds
    $50-$1,300 => fifty dollars to one thousand three hundred dollars
    $5-10 million => five to ten million dollars
    a $25 fee => a twenty-five dollar fee
    $1998/yr => one thousand nine hundred and ninety-eight dollars per year
    1 km, 2 km, a 5-km walk => one kilometer, two kilometers, a five kilometer walk
    6 ft and 10kg => six feet and ten kilograms
    1500 m => one thousand five hundred meters
    -5 °C => minus five degrees Celsius
    30 mph or 48 km/h => thirty miles per hour or forty-eight kilometers per hour
    12 km² => twelve square kilometers
    6 ft. tall => six feet tall
    3x4 m => three by four meters
    5 in the morning => five in the morning
""")
def test_prices_and_units_follow_their_amount(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    2016-02-07 => February seventh, twenty sixteen
    2/7/2016 => February seventh, twenty sixteen
    25/12/2020 => December twenty-fifth, twenty twenty
    7 February 2016 => the seventh of February twenty sixteen
    Feb. 7, 2016 => February seventh, twenty sixteen
    the 3rd of May => the third of May
    June 3-5 => June third to fifth
    May 2020 => May twenty twenty
    at 9:30 a.m. daily => at nine thirty AM daily
    until 5 p.m. The gate shuts. => until five PM. The gate shuts.
    Mon-Fri 9am-5pm => Monday to Friday nine AM to five PM
    Sat & Sun 10–2.30pm => Saturday and Sunday ten to two thirty PM
    14:00 or 08:05 or 9:00 or 12:00 => two PM or eight oh five AM or nine o'clock or noon
    09:00–17:30 => nine AM to five thirty PM
    by 7 a.m. on Dec 24 => by seven AM on December twenty-fourth
    Closed Sun. Adults pay. => Closed Sunday. Adults pay.
    Jan sat in the Sun. => Jan sat in the Sun.
""")
def test_dates_and_times_are_read_as_people_say_them(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    555-0142 => five five five, zero one four two
    (212) 555-0142 => two one two, five five five, zero one four two
    1-800-555-0199 => one, eight hundred, five five five, zero one nine nine
    020 7946 0018 => zero two zero, seven nine four six, zero zero one eight
    +44 1632 960123 => plus four four, one six three two, nine six zero, one two three
    Call 911. => Call nine one one.
    ext. 204 => extension two zero four
    500-1000 => five hundred to one thousand
    221B Baker St. => two twenty-one B Baker Street.
    1600 N. Elm Dr, Apt. 4 => sixteen hundred North Elm Drive, Apartment four
    Ask Dr. Lee at St. Mary's on Main St today => Ask Doctor Lee at Saint Mary's on Main Street today
    12 Main St Salem => twelve Main Street Salem
    It is on Mill St. Call first. => It is on Mill Street. Call first.
    Salem, OR 97301 => Salem, Oregon nine seven three zero one
    SW1A 2AB => S W one eigh, two eigh B
    help.desk@town.example.org. => help dot desk at town dot example dot org.
    See https://www.example.org/bins. => See example dot org slash bins.
    example.org/a/b?id=7 => a page on example dot org
""")
def test_addresses_can_be_taken_down_by_ear(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    Mr. and Mrs. Smith => mister and missus Smith
    glass, e.g. jars, tins etc. => glass, for example jars, tins et cetera.
    cats vs. dogs => cats versus dogs
    John F. Kennedy of the U.S. Navy => John F Kennedy of the U S Navy
    No. 5 or #6 => number five or number six
    COVID-19, B12, N95 and H1N1 => COVID nineteen, B twelve, N ninety-five and H one N one
    R&D for 65+ => R and D for sixty-five plus
    <5 => less than five
    It fell.[3][citation needed] It rose.:292 => It fell. It rose.
    [T]he **town** (and its port) — all of it => The town, and its port, all of it
    Kenya (/ˈkɛnjə/) and its port(s) => Kenya, and its ports
    say [[ x ]] now => say x now
    Is the café open? It's late! => Is the café open? It's late!
""")
def test_abbreviations_codes_and_marks_become_words_or_pauses(written, spoken):
    assert spoken_form(written) == spoken


@pytest.mark.parametrize("text", ["", " \n", "...", "[3]", "* * *", "\0\ud800", "🙂"])
def test_text_without_words_has_no_spoken_form(text):
    assert spoken_form(text) == ""


def test_a_fraction_may_start_a_range_of_prices():
    assert spoken_form("$1/2-3").endswith("to three dollars")


PIECES = [
    *"0123456789 .,:-–/$£%°½²٣[]()+'@#",
    "00",
    "1998",
    "May ",
    "pm",
    "km",
    "St",
    "th",
    "II",
    " to ",
    "www.",
]


@seed(1)
@settings(max_examples=400, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_is_left_without_digits_or_brackets(text):
    assert not re.search(r"[0-9\[\]]", spoken_form(text))


@pytest.mark.parametrize(
    "piece", ["9", "1,", "1.", "a", "a.", "a-", "A1", "[", "-", "www.", "*", "1/", '1"', "$1", "A "]
)
def test_a_long_run_is_read_in_proportion_to_its_length(piece):
    """The run is longer than Python will turn into an int, and would stall a pattern that backtracks."""
    text = piece * (sys.int_info.default_max_str_digits + 1)
    spoken = spoken_form(text)
    assert len(spoken) <= 10 * len(text)
    assert not re.search("[0-9]", spoken)
