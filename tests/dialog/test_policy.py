from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.answers.answer import Answer, Answers
from voiceapp.dialog.policy import Dialog
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Reply, ReplyKind
from voiceapp.understanding.acts import Command, NoInput, NoMatch, Pick, Question, Route

DIALOG = Dialog(Prompts(), example="Dog licenses")


def hit(title, probability, relevance=5.0, **more):
    sentences = tuple(f"Sentence {n} of {title} goes on{' and on' * 8}." for n in range(4))
    return Answer(title.lower(), title, "", sentences, probability=probability, relevance=relevance, **more)


def found(*hits, subtopics=(), **more):
    return Answers(replace(Question.about("query"), **more), ranked=hits, subtopics=subtopics)


SURE = found(hit("Pool", 0.9, lead=2), hit("Camp", 0.1))
TORN = found(*(hit(title, 0.2) for title in ("Bus", "Parking", "Taxi", "Ferry", "Train")))
NOTHING = found(hit("Pool", 0.99, relevance=-15))


def replies(*events):
    state, actions = DIALOG.start(), []
    for event in events:
        state, action = DIALOG.step(state, event)
        actions.append(action)
    return actions


def last(*events):
    return replies(*events)[-1]


def test_a_sure_answer_leads_with_the_sentence_that_answers():
    assert last(SURE).status == "answer"
    assert last(SURE).say.startswith("Sentence 2 of Pool")


def test_more_reads_each_other_sentence_once_and_then_says_so():
    said = [reply.say for reply in replies(SURE, Command.MORE, Command.MORE, Command.MORE)]
    assert [" ".join(said).count(f"Sentence {n} ") for n in range(4)] == [1, 1, 1, 1]
    assert said[-1] == Prompts().nothing_more


def test_next_names_the_following_document_before_reading_it():
    assert last(SURE, Command.NEXT).say.startswith("Camp. Sentence 0 of Camp")


def test_close_hits_are_offered_three_at_a_time():
    assert [reply.say for reply in replies(TORN, Command.NONE, Command.NONE)] == [
        "Do you mean Bus, Parking, or Taxi?",
        "Do you mean Ferry, or Train?",
        Prompts().rephrase,
    ]


def test_a_pick_reads_that_document():
    assert last(TORN, Pick(1)).source.title == "Parking"


@pytest.mark.parametrize("event", [Command.YES, Pick(None)])
def test_a_reply_that_picks_nothing_gets_the_choices_numbered(event):
    assert last(TORN, event).say == "Which one? One: Bus. Two: Parking. Three: Taxi."


def test_a_doubtful_hit_is_confirmed_before_it_is_read():
    asked, read = replies(found(hit("Pool", 0.99, relevance=-3)), Pick(0))
    assert (asked.say, read.source.title) == ("Do you mean Pool?", "Pool")


def test_an_unrelated_document_is_neither_read_nor_offered():
    assert last(NOTHING) == Reply(ReplyKind.NOT_COVERED, Prompts().not_found[0])


def test_passages_with_one_title_are_told_apart_by_their_own_terms():
    first = hit("Tesla", 0.5, terms=("patents", "Colorado Springs"), excerpt="Patents in Colorado Springs.")
    second = hit("Tesla", 0.5, terms=("patents", "pigeons"), excerpt="Patents and pigeons.")
    assert last(found(first, second)).say == "That's under Tesla. Is it about Colorado Springs, or pigeons?"


def test_choices_that_sound_alike_are_not_offered_together():
    reply = last(found(hit("Bus fares", 0.4), hit("Bus fairs", 0.3), hit("Taxi", 0.3)))
    assert [choice.name for choice in reply.choices] == ["Bus fares", "Taxi"]


def test_a_broad_topic_narrows_by_index_terms():
    broad = found(hit("Tesla", 0.3), hit("Tesla", 0.3), subtopics=("Edison", "radio"))
    asked = last(broad)
    assert asked.say == "I have a lot on query. Is it about Edison, or radio?"
    assert asked.choices[1].target == Question.about("query radio")


def test_back_and_repeat_return_to_the_choices():
    offer, _, back, again, answer = replies(TORN, Pick(0), Command.BACK, Command.REPEAT, Pick(2))
    assert offer == back == again
    assert answer.source.title == "Taxi"


def test_silence_and_no_match_escalate_differently_and_end_politely():
    silences, misses = replies(*[NoInput()] * 3), replies(*[NoMatch()] * 3)
    assert [reply.status for reply in silences] == ["no_speech", "no_speech", "goodbye"]
    assert [reply.status for reply in misses] == ["no_match", "no_match", "goodbye"]
    assert len({reply.say for reply in silences + misses}) == 6


def test_an_answer_forgives_earlier_failures():
    assert last(NoInput(), NoInput(), SURE, NoInput(), NoInput()).status == "no_speech"


@given(st.lists(st.sampled_from([*Command, Pick(0), Pick(None), NoInput(), NoMatch(), SURE, TORN, NOTHING])))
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
    assert last(found(hit("Pool", 0.99)), command, Command.YES).say == Prompts().ask


def test_more_is_no_consent_to_a_transfer():
    request = found(wants_person=True, route=Route("billing", "100"))
    assert last(request, Command.MORE).say == "Shall I put you through to billing?"
    assert last(request, Command.MORE, Pick(0)).target == "100"
