"""What is read out, on pages of every shape."""

from datetime import date

import pytest

from tests.call.test_agent import typed
from voiceapp import build_index
from voiceapp.call.agent import Agent
from voiceapp.call.config import Config
from voiceapp.index.folder import INDEX

PAPERS = ["passport", "birth certificate", "lease", "tax bill", "bank statement", "pay slip", "voter card"]
PAGES = {
    "boiler": """# Restarting the boiler

1. Close the gas valve.
2. Hold the black knob for 10 seconds.
3. Open the gas valve.""",
    "proof": "# Proof of residence | Harbor County\n\n"
    "To prove where you live, bring one of the papers listed below.\n\n"
    + "\n".join(f"- A recent {each} that shows your full name and address" for each in PAPERS),
    "mentors": """# Mentor scheme

Find out how to join today.

[Download the leaflet (PDF)](/leaflet.pdf)

A mentor meets you weekly to help you find a job.

## Is there an age limit?

No. Mentors work with adults of any age.""",
    "kayaks": """# Kayak rental

Renters leave a deposit of $50. This deposit is returned within ten days. Life vests are in the red shed.

Paddling lessons are held every morning. However, there are none in January. The café sells sandwiches.

| Boat | Seats | Hourly price | Member price |
|---|---|---|---|
| Canoe | 3 | $18 | $12 |
| Tandem | 2 | $25 | $19 |""",
    "x200": "# X-200 router\n\nTo reset the X-200 router, hold its rear button for five seconds.",
    "x300": "# X-300 router\n\nTo reset the X-300 router, hold its side button for ten seconds.",
    "dump": "# Landfill\n\n"
    "The landfill is open from 7 a.m. to 4 p.m. on weekdays, and 8 a.m. to noon on Saturdays.",
    "tires": "# Old tires\n\nTake old tires to the depot on Mill Road, which charges $3 for each.",
    "tires-copy": "# Old tires (copy)\n\n"
    "Take old tires to the depot on Mill Road, which charges $3 for each.",
}


class Friday(Config):
    def today(self):
        return date(2026, 3, 20)


@pytest.fixture(scope="module")
def county(tmp_path_factory):
    folder = tmp_path_factory.mktemp("county")
    for name, text in PAGES.items():
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
    build_index(folder, out=(out := tmp_path_factory.mktemp("index")))
    return Agent(INDEX.read(out), config=Friday())


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (
            "How do I restart the boiler?",
            "Step 1: Close the gas valve. Step 2: Hold the black knob for 10 seconds. "
            "Step 3: Open the gas valve.",
        ),
        ("How long do I hold the black knob?", "Step 2: Hold the black knob for 10 seconds."),
        (
            "When is my deposit returned?",
            "Renters leave a deposit of $50. This deposit is returned within ten days.",
        ),
        (
            "When are paddling lessons?",
            "Paddling lessons are held every morning. However, there are none in January.",
        ),
        ("Where are the life vests?", "Life vests are in the red shed."),
        ("What is the member price of a canoe?", "Canoe: member price $12."),
        ("How many seats does the tandem have?", "Tandem: seats 2."),
        ("How do I reset the X-300?", "To reset the X-300 router, hold its side button for ten seconds."),
        ("Is the landfill open today?", "The landfill is open from 7 a.m. to 4 p.m. on weekdays."),
        ("Is the landfill open tomorrow?", "The landfill is open from 8 a.m. to noon on Saturdays."),
        (
            "Where can I take old tires?",
            "Take old tires to the depot on Mill Road, which charges $3 for each.",
        ),
    ],
)
def test_an_answer_is_a_whole_unit_and_no_more(county, question, answer):
    turn = typed(county, question)
    assert turn.say == f"{answer} Anything else?"
    assert turn.quotes and all(quote in turn.results[0].passage for quote in turn.quotes)


def test_a_long_list_comes_with_its_lead_in_says_its_length_and_pauses(county):
    question = "How do I prove where I live?"
    first, *rest = (typed(county, question, *["yes"] * count) for count in range(3))
    assert first.say.startswith(
        "To prove where you live, bring one of the papers listed below. A recent passport"
    )
    assert first.say.endswith("That's 3 of 7. Shall I go on?")
    heard = " ".join(turn.say for turn in (first, *rest))
    assert [heard.count(each) for each in PAPERS] == [1] * len(PAPERS)
    assert first.results[0].title == "Proof of residence"


def test_a_bare_topic_gets_the_first_real_content_and_more_goes_on_from_there(county):
    assert typed(county, "mentor scheme").say.startswith("A mentor meets you weekly")
    assert typed(county, "mentor scheme", "more").say.startswith("Is there an age limit? No. Mentors work")
    assert typed(county, "mentor scheme", "more", "more").say.startswith("That's all I have")


def test_what_something_is_gets_its_description_and_no_teaser(county):
    assert typed(county, "What is the mentor scheme?").quotes == (
        "A mentor meets you weekly to help you find a job.",
    )


def test_one_step_can_be_heard_again(county):
    turn = typed(county, "How do I restart the boiler?", "what was step two?")
    assert turn.say == "Step 2: Hold the black knob for 10 seconds."


def test_near_duplicates_are_one_choice(county):
    offered = [option.id for option in typed(county, "old tires or the landfill").options]
    assert "dump.md" in offered
    assert sum(each.startswith("tires") for each in offered) == 1


def test_a_page_that_lacks_the_answer_is_only_offered(county):
    turn = typed(county, "Does the landfill have a playground?")
    assert turn.say == "I don't see anything about a playground. Would you like to hear about the landfill?"
    assert (turn.status, [option.id for option in turn.options]) == ("clarify", ["dump.md"])
    assert typed(county, "Does the landfill have a playground?", "yes").say.startswith("The landfill is open")


def test_a_note_does_not_open_a_page(tmp_path):
    page = "# Allotments\n\nNote: The committee has the last word.\n\nAny resident can rent an allotment.\n"
    (tmp_path / "allotments.md").write_text(page, encoding="utf-8")
    build_index(tmp_path / "allotments.md", out=tmp_path / "index")
    assert typed(Agent(INDEX.read(tmp_path / "index")), "allotments").say.startswith("Any resident can rent")
