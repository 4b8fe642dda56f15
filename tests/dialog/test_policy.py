from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.answers.answer import Answer, Answers, Part, Source, Verdict
from voiceapp.dialog.policy import start, step
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.script import Script
from voiceapp.dialog.states import Reply, ReplyKind
from voiceapp.search.findings import Hit
from voiceapp.understanding.acts import Command, NoInput, NoMatch, Pick, Question, Route

QUESTION = Question.about("query")
SCRIPT = Script(Prompts(), examples=["Dog licenses", "Bus fares"])


def hit(title, **more):
    return Source(Hit(0, {0: 0.0}), title.lower() + more.get("excerpt", ""), title, **more)


def reading(source, is_opening=True):
    return Answer(source, tuple(Part(f"Part {n} of {source.title}.") for n in range(3)), is_opening)


def found(*hits, verdict=Verdict.UNSURE, question=QUESTION, **more):
    return Answers(question, verdict, hits, hits, **more)


def sure(*hits, **more):
    return found(*hits, verdict=Verdict.ANSWERED, answer=reading(hits[0], **more))


SURE = sure(hit("Pool"), hit("Camp"))
TORN = found(*map(hit, ("Bus", "Parking", "Taxi", "Ferry", "Train")))
NOTHING = found(verdict=Verdict.NOT_COVERED)
PICKED = reading(hit("Parking"))  # What a pick is looked up as.


def replies(*events):
    state, actions = start(SCRIPT.prompts.greeting), []
    for event in events:
        state, action = step(SCRIPT, state, event)
        actions.append(action)
    return actions


def last(*events):
    return replies(*events)[-1]


def test_more_reads_each_part_once_and_then_says_so():
    said = [reply.say for reply in replies(SURE, Command.MORE, Command.MORE, Command.MORE)]
    assert [each[:6] for each in said[:3]] == ["Part 0", "Part 1", "Part 2"]
    assert said[-1] == Prompts().nothing_more


@pytest.mark.parametrize(("is_opening", "hints"), [(True, [1, 1, 0, 0, 0]), (False, [0, 1, 0, 0, 0])])
def test_a_call_mentions_more_once_or_twice(is_opening, hints):
    said = replies(*[sure(hit("Pool"), is_opening=is_opening)] * 5)
    assert [reply.say.count("Say more") for reply in said] == hints


def test_next_names_the_following_document_before_reading_it():
    assert last(SURE, reading(hit("Camp"))).say.startswith("Camp. Part 0 of Camp")


def test_close_hits_are_offered_three_at_a_time():
    assert [reply.say for reply in replies(TORN, Command.NONE, Command.NONE)] == [
        "Do you mean Bus, Parking, or Taxi?",
        "Do you mean Ferry, or Train?",
        Prompts().rephrase,
    ]


@pytest.mark.parametrize("event", [Command.YES, Pick(None)])
def test_a_reply_that_picks_nothing_gets_the_choices_numbered(event):
    assert last(TORN, event).say == "Which one? One: Bus. Two: Parking. Three: Taxi."


def test_a_doubtful_hit_is_confirmed_before_it_is_read():
    assert last(found(hit("Pool"))).say == "Do you mean Pool?"


def test_what_is_not_covered_is_told_with_what_is():
    say = "Sorry, I have nothing on that. You can ask about things like Dog licenses, or Bus fares."
    assert last(NOTHING) == Reply(ReplyKind.NOT_COVERED, say)


def test_passages_with_one_title_are_told_apart_by_their_own_terms():
    first = hit("Tesla", terms=("patents", "Colorado Springs"), excerpt="Patents in Colorado Springs.")
    second = hit("Tesla", terms=("patents", "pigeons"), excerpt="Patents and pigeons.")
    assert last(found(first, second)).say == "That's under Tesla. Is it about Colorado Springs, or pigeons?"


def test_choices_that_sound_alike_are_not_offered_together():
    reply = last(found(hit("Bus fares"), hit("Bus fairs"), hit("Taxi")))
    assert [choice.name for choice in reply.choices] == ["Bus fares", "Taxi"]


def test_a_broad_topic_narrows_by_index_terms():
    broad = found(hit("Tesla"), hit("Tesla"), subtopics=("Edison", "radio"))
    asked = last(broad)
    assert asked.say == "I have a lot on query. Is it about Edison, or radio?"
    assert asked.choices[1].target == Question.about("query radio")


def test_back_and_repeat_return_to_the_choices():
    offer, _, back, again, answer = replies(TORN, PICKED, Command.BACK, Command.REPEAT, reading(hit("Taxi")))
    assert offer == back == again
    assert answer.source.title == "Taxi"


def test_silence_and_no_match_escalate_differently_and_end_politely():
    silences, misses = replies(*[NoInput()] * 3), replies(*[NoMatch()] * 3)
    assert [reply.status for reply in silences] == ["no_speech", "no_speech", "goodbye"]
    assert [reply.status for reply in misses] == ["no_match", "no_match", "goodbye"]
    assert len({reply.say for reply in silences + misses}) == 6


def test_an_answer_forgives_earlier_failures():
    assert last(NoInput(), NoInput(), SURE, NoInput(), NoInput()).status == "no_speech"


@given(st.lists(st.sampled_from([*Command, PICKED, Pick(None), NoInput(), NoMatch(), SURE, TORN, NOTHING])))
def test_every_event_in_every_state_gets_a_spoken_reply(events):
    for reply in replies(*events):
        assert reply.say.endswith((".", "?")) and "{" not in reply.say
        assert len(reply.choices) <= 3
        assert (reply.source is not None) == (reply.status == "answer")


def test_no_to_hearing_more_does_not_hang_up():
    _, declined, done = replies(SURE, Command.NO, Command.NO)
    assert (declined.say, done.status) == ("Anything else?", "goodbye")


@pytest.mark.parametrize("command", [Command.THANKS, Command.NEXT])
def test_yes_to_anything_else_invites_a_question(command):
    assert last(sure(hit("Pool")), command, Command.YES).say == Prompts().ask


def test_more_is_no_consent_to_a_transfer():
    request = replace(NOTHING, question=replace(QUESTION, wants_person=True, route=Route("billing", "100")))
    assert last(request, Command.MORE).say == "Shall I put you through to billing?"
    assert last(request, Command.MORE, Pick(0)).target == "100"
