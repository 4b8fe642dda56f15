from concurrent.futures import ThreadPoolExecutor

import pytest

import voiceapp
from tests.sounds import silence, speech
from voiceapp import InputError, Service, build_index
from voiceapp.audio.files import write_wav


@pytest.fixture(scope="module")
def service(sample_index):
    return Service(str(sample_index))


def test_every_public_name_can_be_imported():
    assert [getattr(voiceapp, name).__name__ for name in voiceapp.__all__] == voiceapp.__all__
    assert not hasattr(voiceapp, "Agent")


def test_a_conversation_remembers_what_it_offered(service):
    conversation, other = service.conversation(), service.conversation()
    assert "What would you like to know?" in conversation.greeting.say
    offer = conversation.ask("Tell me about the airport.")
    assert offer.status == "clarify"
    assert other.ask("the second one").status != "answer"
    choice = conversation.ask("the second one")
    assert (choice.status, choice.results[0].id) == ("answer", offer.options[1].id)


def test_a_recording_is_answered_and_silence_is_not(service, tmp_path):
    write_wav(tmp_path / "silence.wav", silence(1))
    write_wav(tmp_path / "question.wav", speech("How much does a dog license cost?"))
    conversation = service.conversation()
    assert conversation.hear(tmp_path / "silence.wav").status == "no_speech"
    assert conversation.hear(str(tmp_path / "question.wav")).say.startswith("A dog license costs $15")


def test_conversations_on_several_threads_get_their_own_answers(service):
    expected = {
        "How much does a dog license cost?": "permits/dog-licenses.md",
        "When is the library open on Saturday?": "library/library-hours.md",
        "How often does the airport bus leave?": "transport/airport-bus.md",
    }
    with ThreadPoolExecutor(3) as pool:
        turns = pool.map(lambda text: service.conversation().ask(text), [*expected] * 2)
    assert [turn.results[0].id for turn in turns] == [*expected.values()] * 2


def test_an_index_is_built_from_several_sources(tmp_path):
    ferry, shops = tmp_path / "ferry.txt", tmp_path / "shops.jsonl"
    ferry.write_text("The ferry to the island leaves at 7 a.m. every day.")
    shops.write_text('{"id": "b1", "title": "Bakery", "text": "A loaf of rye bread costs $4."}\n')
    build_index(ferry, str(shops), out=tmp_path / "index")
    conversation = Service(tmp_path / "index").conversation()
    assert conversation.ask("When does the ferry leave?").results[0].id == "ferry.txt"
    assert conversation.ask("How much is rye bread?").results[0].id == "b1"


def test_bad_input_raises_an_error_that_names_it(service, sample_index, tmp_path):
    with pytest.raises(InputError, match="nowhere does not exist"):
        Service(tmp_path / "nowhere")
    with pytest.raises(InputError, match=r"'huge'.*light or default or accurate"):
        Service(sample_index, profile="huge")
    with pytest.raises(InputError, match=r"'loose'.*open or strict or off"):
        Service(sample_index, binding="loose")
    with pytest.raises(InputError, match=r"lost\.wav does not exist"):
        service.conversation().hear(tmp_path / "lost.wav")


def test_one_file_of_rules_needs_no_list(tmp_path):
    (tmp_path / "ferry.txt").write_text("The ferry leaves at noon.")
    rules = tmp_path / "names.gram"
    rules.write_text("#ABNF 1.0 UTF-8;\nlanguage en-US;\nroot $name;\npublic $name = old betty {ferry};\n")
    build_index(tmp_path / "ferry.txt", out=tmp_path / "index", rules=str(rules))
    assert Service(tmp_path / "index").conversation().ask("old betty").phrases[0].value == "ferry"
