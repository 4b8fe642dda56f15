"""Typed calls that stray from the plain path, and collections with odd documents."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.call.test_agent import typed
from tests.indexes import index_of
from voiceapp.call.agent import Agent

ANSWERED, CHOOSING = "how much is a dog license", "the airport"
OPENINGS = [(), (ANSWERED,), (CHOOSING,), ("bulk pickup",), ("browse",), ("goodbye",)]
PIECES = """
    no yes not but and or it that what about I said the one two last week from since more back um please
    parking bus 42 forty-two 0 in bills section talk to someone {name} ? , ² ½ 图书馆
"""


def test_a_choice_that_is_refused_is_not_picked(agent):
    assert typed(agent, CHOOSING, "not the bus").results[0].title == "Airport parking"
    assert typed(agent, "parking", "not downtown").say.startswith("Which one?")


@pytest.mark.parametrize(
    ("texts", "say"),
    [
        ((CHOOSING, "number four"), "Which one?"),
        ((CHOOSING, "I don't know"), "Say a name or its number"),
        ((CHOOSING, "hold on"), "Take your time."),
        ((CHOOSING, "no, that's not what I wanted"), "Okay. Try asking"),
        ((ANSWERED, "no more"), "Okay. Anything else?"),
        ((ANSWERED, "okay thanks"), "You're welcome."),
        ((ANSWERED, "who are you"), "I'm an automated service"),
    ],
)
def test_talk_about_the_call_is_not_searched_for(agent, texts, say):
    assert typed(agent, *texts).say.startswith(say)


def test_documents_without_a_text_or_a_title_can_still_be_said(tmp_path):
    pages = {"???": "The ferry sails at noon.", "??": "The ferry sails at six.", "Closed on Mondays": ""}
    agent = Agent(index_of(tmp_path, pages))
    ferries = {"The ferry sails at noon", "The ferry sails at six"}
    assert {option.text for option in typed(agent, "ferry").options} == ferries
    assert {option.text for option in typed(agent, "browse").options} == {*ferries, "Closed on Mondays"}
    assert typed(agent, "closed on Mondays").say == "Closed on Mondays. Anything else?"


@pytest.fixture(scope="module")
def states(agent):
    def after(texts):
        state, _ = agent.greet()
        for text in texts:
            state, _ = agent.read(state, text)
        return state

    return [after(texts) for texts in OPENINGS]


@given(text=st.text(max_size=30) | st.lists(st.sampled_from(PIECES.split()), max_size=7).map(" ".join))
def test_any_text_in_any_state_gets_a_reply(agent, states, text):
    for state in states:
        _, turn = agent.read(state, text)
        assert turn.say.endswith((".", "?"))
        assert len(turn.options) <= 3
