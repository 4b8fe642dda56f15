"""What was written reaches the listener: in the words for any numbers, and through a real recogniser."""

import random
import re

import pytest

from tests.sounds import join, silence, speech
from voiceapp.audio.endpointer import find_speech
from voiceapp.text.numbers import CARDINALS, ORDINALS
from voiceapp.tts.normalize.spoken_form import spoken_form

# A written shape, and the words that its symbols must become, in order.
SHAPES = {
    "dial *{} then #": "star pound",
    "enter {}#": "pound",
    "{}-{} days": "to",
    "{}~{} min": "to minutes",
    "${}-${}": "dollars to dollars",
    "${}/month": "dollars per month",
    "{} hrs/week": "hours per week",
    "CA${}": "Canadian dollars",
    "{},{:.2} €": "euros cents",
    "₹{}": "rupees",
    '{}" x {}"': "inches by inches",
    "{}% ± {}%": "percent plus minus percent",
    "<{} kg": "less kilograms",
    "≥{}": "least",
    "-{}°C": "minus degrees Celsius",
    "{}+": "plus",
    "#{}": "number",
    "§ {}": "section",
    "Form {}-{}": "dash",
    "text GO to {}": "",
    "{} Oak St. Annex": "Street",
}
VALUES = CARDINALS | ORDINALS


def figures(spoken: str) -> str:
    """The digits other than zero that the words stand for. Zeros come and go with "hundred" and "oh"."""
    said = [VALUES[word] for word in re.findall("[a-z]+", spoken) if VALUES.get(word, 100) < 100]
    return "".join(map(str, said)).replace("0", "")


@pytest.mark.parametrize("shape", SHAPES)
def test_no_digit_or_symbol_is_lost_whatever_the_numbers(shape):
    chance = random.Random(shape)
    for _ in range(40):
        numbers = [str(chance.randrange(11, 10 ** chance.randint(2, 5))) for _ in range(2)]
        written = chance.choice(["{}", "Note: {}.", "Yes ({}), always"]).format(shape.format(*numbers))
        spoken = spoken_form(written)
        assert figures(spoken) == re.sub("[^1-9]", "", written), (written, spoken)
        assert re.search(".*".join(rf"\b{word}\b" for word in SHAPES[shape].split()), spoken), (
            written,
            spoken,
        )


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Dial *67 and then press #.", "star ?(67|six seven).*pound"),
        ("It takes 20~30 minutes.", "(20|twenty) ?(to|-) ?(30|thirty) minutes"),
        ("Use the Main St. Garage.", "main street garage"),
        ("The ticket costs CA$30.", "(30|thirty) canadian dollars"),
        ("We are open 7 days/week.", "(7|seven) days per week"),
    ],
)
def test_a_recogniser_hears_back_what_was_meant(agent, written, meant):
    utterance = find_speech(join(silence(0.3), speech(written), silence(0.3)))
    assert re.search(meant, agent.recognizer.listen(None).finish(utterance)[0].text.lower())
