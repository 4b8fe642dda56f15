import pytest

from tests.grammars import recorded
from voiceapp import Service


@pytest.fixture(scope="module")
def service(sample_index):
    return Service(sample_index)


def offered(turn):
    return [option.text for option in turn.options]


def test_a_spoken_walk_goes_down_the_folders_to_a_document(service, tmp_path):
    call = service.conversation()
    top, health, answer = (
        call.hear(recorded(tmp_path, text))
        for text in ("browse the topics", "health and safety", "emergency alerts")
    )
    assert offered(top) == ["bills", "health and safety", "library"]
    assert offered(health) == ["Emergency alerts", "Flu shots", "Lost pets"]
    assert (answer.status, answer.results[0].title) == ("answer", "Emergency alerts")


def test_inner_folders_are_offered_before_documents(service):
    call = service.conversation()
    call.ask("browse")
    assert offered(call.ask("permits")) == ["construction", "Block party permits", "Burn permits"]
    assert offered(call.ask("construction")) == ["Building permits", "Fence permits", "Solar permits"]


def test_a_name_on_offer_beats_a_made_up_word(service, tmp_path):
    call = service.conversation()
    call.ask("browse")
    turn = call.hear(recorded(tmp_path, "library"))  # Unaided, Whisper hears "Lightbury".
    is_confirmed_first = offered(turn) == ["library"]
    assert offered(call.ask("yes") if is_confirmed_first else turn)[0] == "Borrowing books"


def test_more_back_and_numbers_move_through_the_levels(service):
    call = service.conversation()
    call.ask("browse")
    assert offered(call.ask("more")) == ["permits", "recreation", "transport"]
    assert offered(call.ask("two"))[0] == "Farmers market"
    assert offered(call.ask("back")) == ["permits", "recreation", "transport"]


def test_only_the_names_of_the_current_level_are_in_the_grammar(agent):
    def choices(state):
        return set(agent.start_recognition(state).expectation.grammar.subgrammars["names"].words(0, ""))

    top, _ = agent.read(agent.greet()[0], "browse")
    permits, _ = agent.read(top, "permits")
    assert choices(top) == {"bills", "health", "library", "permits", "recreation", "transport", "waste"}
    assert choices(permits) == {"construction", "block", "burn", "dog", "marriage", "parking"}
