"""Whole dialogs on the sample collection, typed and spoken."""

import weakref
from types import SimpleNamespace

import pytest

from tests.sounds import join, silence, speech
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.audio.endpointer import Utterance, find_speech
from voiceapp.call.agent import Agent


def typed(agent, *texts):
    state, turn = agent.greet()
    for text in texts:
        state, turn = agent.read(state, text)
    return turn


def spoken(agent, *texts, rate_hz=16000):
    state, turn = agent.greet()
    for text in texts:
        audio = join(silence(0.3), speech(text), silence(0.3)).resampled(rate_hz)
        state, turn = agent.hear(state, find_speech(audio))
    return turn


@pytest.mark.parametrize(
    ("question", "opening"),
    [
        ("How much is a dog license?", "A dog license costs $15"),
        ("When does the last bus leave the airport?", "The last bus back to town leaves at 11:45"),
        ("Tell me about the airport bus.", "The airport bus leaves"),
    ],
)
@pytest.mark.parametrize("ask", [typed, spoken])
def test_the_answer_leads_with_the_sentence_that_answers(agent, ask, question, opening):
    turn = ask(agent, question)
    assert turn.say.startswith(opening)
    assert opening in turn.results[0].passage
    assert len(turn.results) == 10
    assert all(len(result.passage.split()) <= 60 for result in turn.results)


@pytest.mark.parametrize(
    "pick", ["two", "2", "the second one", "airport parking", "parking please", "the last one"]
)
def test_a_choice_is_picked_by_number_place_or_name(agent, pick):
    assert [option.text for option in typed(agent, "the airport").options] == [
        "Airport bus",
        "Airport parking",
    ]
    turn = typed(agent, "the airport", pick)
    assert (turn.status, turn.results[0].title) == ("answer", "Airport parking")


@pytest.mark.parametrize(("pick", "title"), [("Two.", "Airport parking"), ("The bus.", "Airport bus")])
def test_a_short_pick_is_heard_over_the_phone(agent, pick, title):
    turn = spoken(agent, "Tell me about the airport.", pick, rate_hz=8000)
    assert (turn.status, turn.results[0].title) == ("answer", title)


@pytest.mark.parametrize("before", ["the airport", "how much is a dog license", "when does bus route 17 run"])
def test_a_new_question_is_welcome_in_any_state(agent, before):
    assert typed(agent, before, "how do I report a pothole").results[0].title == "Potholes"


def test_another_number_is_not_answered_as_if_it_were_the_one_asked(agent):
    assert typed(agent, "when does bus route 17 run").say == "Do you mean Bus route 42?"
    assert typed(agent, "when does bus route forty-two run").status == "answer"


@pytest.mark.parametrize("text", ["who won the world cup", "play some jazz", "?!", "x" * 5000])
def test_what_the_documents_do_not_cover_is_no_match(agent, text):
    assert typed(agent, text).status == "no_match"


def test_another_language_is_told_that_there_is_only_english(agent):
    assert typed(agent, "日本語").say.startswith("Sorry, I only speak English.")


def test_a_question_after_a_full_stop_is_still_heard(agent):
    turn = spoken(agent, "Hello. I have a question. How much is a dog license?")
    assert turn.results[0].title == "Dog licenses"


@pytest.mark.parametrize(
    ("turns", "opening"),
    [
        (["do I need a permit for a fence"], "A fence permit costs $45 and is required"),
        (["property tax", "how do I pay"], "Pay at pay.example.org, or mail a check to the Tax"),
        (["the airport", "thanks"], "Do you mean Airport bus"),
        (["when does bus route 17 run", "two"], "Do you mean Bus route 42?"),
    ],
)
def test_a_reply_fits_what_came_before(agent, turns, opening):
    assert typed(agent, *turns).say.startswith(opening)


def test_a_pronoun_may_mean_the_document_being_confirmed(agent):
    assert "Drop-off is free" in typed(agent, "where do I get rid of old paint", "is it free").say


def test_yes_takes_up_the_offer_of_more(agent):
    assert typed(agent, "airport bus", "yes").say == typed(agent, "airport bus", "more").say


def test_a_recognition_lets_go_of_its_decoder_once_it_is_done(agent):
    recognition = agent.start_recognition(agent.greet()[0])
    decoder = weakref.ref(recognition.decoder)
    assert recognition.recognise(find_speech(join(silence(0.3), speech("Airport parking."), silence(0.3))))
    assert decoder() is None


def test_the_recogniser_that_is_handed_in_loads_once_and_only_for_speech(agent):
    def load(options):
        loads.append(options.engine)
        decoder = SimpleNamespace(finish=lambda _: [Hypothesis("goodbye", 1.0)])
        return SimpleNamespace(has_lexicon=False, listen=lambda _: decoder)

    loads = []
    handed = Agent(agent.collection.index, load_recognizer=load)
    state = handed.greet()[0]
    handed.read(state, "How much is a dog license?")
    assert loads == []
    turns = [handed.hear(state, Utterance(silence(1), (True,)))[1] for _ in range(2)]
    assert ([turn.status for turn in turns], loads) == (["goodbye", "goodbye"], ["whisper"])


def test_names_that_sound_the_same_are_spelt_out_and_never_taken_as_sure(agent, tmp_path):
    people = "John Reed {potholes} | Jon Reid {recycling} | Mary Smith {flu shots}"
    (tmp_path / "desk.gram").write_text(
        f"#ABNF 1.0;\nlanguage en-US;\nroot $desk;\npublic $desk = ask ({people});\n"
    )
    grammars, opening = agent.grammars.for_call(), agent.greet()[0]
    grammars.add("desk", tmp_path / "desk.gram")

    def say(state, text):
        utterance = find_speech(join(silence(0.3), speech(text), silence(0.3)))
        return agent.hear(state, utterance, agent.start_recognition(state, grammars))

    state, turn = say(opening, "ask John Reed")
    names = [option.text for option in turn.options]
    assert sorted(names) == ["ask J, O, H, N; R, E, E, D?", "ask J, O, N; R, E, I, D?"]
    assert say(state, "ask John Reed")[1].options == turn.options
    picked = agent.press(state, str(names.index("ask J, O, N; R, E, I, D?") + 1))[1]
    assert (picked.results[0].title, picked.phrases[0].value) == ("Recycling", "recycling")
    assert say(opening, "ask Mary Smith")[1].results[0].title == "Flu shots"
    assert agent.read(opening, "ask John Reed", grammars)[1].results[0].title == "Potholes"


@pytest.mark.parametrize("opening", ["Where do I", "What about"])
def test_the_start_of_a_question_is_not_forced_into_a_command(agent, opening):
    assert spoken(agent, opening, rate_hz=8000).nbest[0].text == opening
