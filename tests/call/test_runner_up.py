"""What a call makes of the hypotheses below the best one."""

from voiceapp.asr.recognizer import Hypothesis


def heard(agent, best, runner_up, confidence):
    state = agent.greet()[0]
    nbest = [Hypothesis(best, confidence), Hypothesis(runner_up, 1 - confidence)]
    return agent.understand(state, agent.start_recognition(state).expectation, nbest)


def test_a_likely_runner_up_is_answered_when_the_best_finds_nothing(agent):
    assert agent.read(agent.greet()[0], "Can I buy a boat")[1].status == "no_match"
    _, turn = heard(agent, "Can I buy a boat", "Can I buy a book", 0.6)
    assert turn.status == "answer" and "books" in turn.say


def test_an_unlikely_runner_up_is_asked_about(agent):
    asked, turn = heard(agent, "Can I buy a boat", "Can I buy a book", 0.9)
    assert turn.say == "Did you say: Can I buy a book?"
    assert agent.read(asked, "yes")[1].status == "answer"
    assert agent.read(asked, "no")[1].status != "answer"


def test_a_runner_up_that_finds_nothing_changes_nothing(agent):
    assert heard(agent, "Who won the world cup", "Who won the world cap", 0.6)[1].status == "no_match"


def test_doubt_about_a_word_that_does_not_matter_is_not_asked_about(agent):
    _, turn = heard(agent, "How much is a dog license", "How much is the dog license", 0.5)
    assert turn.status == "answer" and "$15" in turn.say
