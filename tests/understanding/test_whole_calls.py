"""Whole calls with follow-ups, corrections, restrictions, routes and an operator's own words."""

from datetime import date, timedelta

import pytest

from tests.call.test_agent import spoken, typed
from tests.indexes import index_of
from voiceapp import InputError
from voiceapp.call.agent import Agent
from voiceapp.call.config import Config, read_config
from voiceapp.grammar.network import START
from voiceapp.index.folder import INDEX
from voiceapp.lm.bigram import FIRST_WORD
from voiceapp.settings import bundled

SERVICE = bundled("sample") / ".service"


@pytest.fixture(scope="module")
def routed(sample_index):
    config = read_config(SERVICE / "settings.toml")
    return Agent(INDEX.read(sample_index), config=config, router=SERVICE / "routes.csv")


def offered(turn):
    return [option.text for option in turn.options]


def test_a_follow_up_stays_with_the_subject(agent):
    turn = spoken(agent, "When is the library open on Saturday?", "What about on Sundays?")
    assert turn.say.startswith("Sunday hours are 1 p.m.")


def test_a_pronoun_stands_for_the_last_answer(agent):
    turn = spoken(agent, "Tell me about the airport bus.", "How much is it?")
    assert turn.say.startswith("A one-way ticket costs $6.50")


def test_a_correction_asks_the_question_again(agent):
    turn = spoken(agent, "How much is a marriage license?", "No, I said dog.")
    assert turn.say.startswith("A dog license costs")


def test_a_date_picks_among_stories_on_one_topic(tmp_path):
    def story(text, days_ago):
        return {"text": text, "date": (date.today() - timedelta(days_ago)).isoformat()}

    pages = {
        "Flooding closes the bridge": story("Flooding closed the bridge. The flooding was severe.", 60),
        "Flooding at the mill": story("Flooding reached the old mill.", 7),
        "Fair opens": story("The county fair opened.", 7),
    }
    agent = Agent(index_of(tmp_path, pages))
    turn = spoken(agent, "I'm doing a report on flooding. Have you got anything from last week?")
    assert [result.title for result in turn.results] == ["Flooding at the mill", "Fair opens"]
    assert offered(typed(agent, "have you got anything from last week")) == [
        "Flooding at the mill",
        "Fair opens",
    ]
    assert typed(agent, "flooding from yesterday").status == "no_match"


def test_connectors_and_categories_shape_the_results(agent):
    assert offered(typed(agent, "potholes or recycling"))[:2] == ["Potholes", "Recycling"]
    assert "Airport parking" not in [
        each.title for each in typed(agent, "parking but not the airport").results
    ]
    assert {each.id.split("/")[0] for each in typed(agent, "parking in the bills section").results} == {
        "bills"
    }


def test_a_request_for_a_person_is_confirmed_and_transferred(routed):
    request = "I want to talk to someone about my bill."
    assert spoken(routed, request).say == "Shall I put you through to billing?"
    turn = spoken(routed, request, "Yes please.")
    assert (turn.status, turn.target) == ("transfer", routed.config.routes["billing"])


def test_more_is_a_yes_to_a_document_but_not_to_a_transfer(agent, routed):
    assert typed(agent, "when does bus route 17 run", "more").status == "answer"
    assert typed(routed, "I want to talk to someone about my bill.", "more").status == "clarify"


def test_the_same_greeting_answers_questions_and_passes_the_rest_to_the_operator(routed):
    assert typed(routed, "how much is a dog license").status == "answer"
    turn = typed(routed, "play some jazz", "who won the world cup")
    assert (turn.status, turn.target) == ("transfer", routed.config.operator)


def test_zero_transfers_only_where_there_is_a_target(agent, routed):
    assert routed.press(routed.greet()[0], "0")[1].target == routed.config.operator
    assert agent.press(agent.greet()[0], "0")[1].say.startswith("Sorry, there is no one")


def test_a_route_without_a_target_is_reported_at_the_start(sample_index):
    with pytest.raises(InputError, match="without a target: animal_control, inspections, road_repairs"):
        Agent(INDEX.read(sample_index), config=Config(routes={"billing": "1"}), router=SERVICE / "routes.csv")


def test_transcripts_weight_the_grammar_toward_recent_words_and_teach_carriers(tmp_path):
    lines = [
        "2026-01-01\tferry",
        "2026-01-20\ttram",
        *(f"gimme the scoop on the {x}" for x in ("bus", "pier", "zoo")),
    ]
    (tmp_path / "said.txt").write_text("\n".join(lines))
    pages = {name.title(): f"The {name} opens at nine." for name in ("ferry", "tram", "bus", "pier", "zoo")}
    index = index_of(tmp_path, pages, transcripts=tmp_path / "said.txt")
    topic = index.grammars.topic()
    ferry, tram = (
        topic.probability(START, topic.lexicon.find(word) + FIRST_WORD) for word in ("ferry", "tram")
    )
    assert tram > 1.5 * ferry
    assert typed(Agent(index), "gimme the scoop on the ferry").terms == ("ferry",)


def test_an_index_takes_the_operators_rules_synonyms_and_pronunciations(tmp_path):
    rule = "root $line;\npublic $line = the $<builtin:number> bus {Route $number};"
    (tmp_path / "lines.gram").write_text(f"#ABNF 1.0 UTF-8;\nlanguage en-US;\n{rule}\n")
    (tmp_path / "words.csv").write_text("Word;Synonyms;Pronunciation\nNguyen Hall;the annex;win hall\n")
    pages = {
        "Route 42": "Route 42 runs to the pier.",
        "Route 17": "Route 17 runs to the zoo.",
        "Nguyen Hall": "Nguyen Hall opens at nine.",
        "Town Hall": "Town Hall opens at eight.",
    }
    agent = Agent(index_of(tmp_path, pages, rules=[tmp_path / "lines.gram"], words=tmp_path / "words.csv"))
    turn = typed(agent, "where does the seventeen bus go")
    assert (turn.results[0].title, turn.phrases[0].value) == ("Route 17", "Route 17")
    assert typed(agent, "when does the annex open").results[0].title == "Nguyen Hall"
    assert spoken(agent, "When does win hall open?").results[0].title == "Nguyen Hall"
    assert agent.collection.word_list.pronounced("Nguyen Hall's door.") == "win hall's door."
