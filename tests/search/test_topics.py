from dataclasses import replace

import pytest

from tests.indexes import index_of
from voiceapp.call.channel import Text
from voiceapp.call.example_questions import example_questions
from voiceapp.call.page_settings import PageSettings
from voiceapp.search.topics import Listing, in_document, in_folder, matching

SECTIONS = {
    "Can I bring a dog?": "Dogs are welcome on a lead.",
    "Where can I park?": "The car park is behind the café.",
    "Is the café open on Sundays?": "The café is closed on Sundays.",
    "How much is a ticket?": "A ticket costs $12.",
}


@pytest.fixture(scope="module")
def handbook(tmp_path_factory):
    text = "".join(f"<h2>{heading}</h2><p>{answer}</p>" for heading, answer in SECTIONS.items())
    return index_of(tmp_path_factory.mktemp("handbook"), {"Visiting": {"text": text, "category": "a/b"}})


def leaves(index, listing):
    for topic in listing.topics:
        if not topic.inside:
            yield topic
        else:
            inner = in_document(index, topic.document) if topic.document else in_folder(index, topic.folder)
            yield from leaves(index, inner)


def tap(agent, topic):
    return agent.read_topic(agent.greet()[0], Text(topic.name, topic.document, topic.heading))[1]


def test_every_document_is_reached_by_browsing_and_a_tap_reads_that_one(agent):
    index = agent.collection.index
    topics = list(leaves(index, in_folder(index, [])))
    assert {topic.document for topic in topics} == set(index.texts.ids.all())
    assert [tap(agent, topic).results[0].id for topic in topics] == [topic.document for topic in topics]


def test_the_sections_of_a_lone_document_are_its_topics(agent, handbook):
    agent = agent.with_index(handbook)
    read = {topic.name: tap(agent, topic).quotes[0] for topic in in_folder(handbook, []).topics}
    assert read == SECTIONS
    assert [topic.heading for topic in matching(handbook, "CAFE").topics] == ["Is the café open on Sundays?"]
    assert len(examples := example_questions(agent)) > 1
    assert set(examples) <= set(SECTIONS)


def test_a_topic_that_has_gone_is_searched_for_by_name(agent):
    index = agent.collection.index
    assert in_folder(index, ["gone"]) == in_document(index, "gone") == Listing([], 0)
    turn = agent.read_topic(agent.greet()[0], Text("Library hours", "gone.md"))[1]
    assert turn.results[0].id == "library/library-hours.md"


def test_examples_are_only_questions_that_get_an_answer(agent):
    made = example_questions(agent)
    assert len({question.split()[0] for question in made}) >= 3
    assert {agent.read(agent.greet()[0], question)[1].status for question in made} == {"answer"}
    own = agent.with_index(agent.collection.index)
    own.config = replace(agent.config, page=PageSettings(questions=("Who won the World Cup?", made[0])))
    assert example_questions(own) == [made[0]]
