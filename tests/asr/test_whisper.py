import numpy as np
import pytest

from tests.indexes import index_of
from tests.sounds import join, silence, speech
from voiceapp.asr.whisper.window import window_of
from voiceapp.audio.endpointer import find_speech
from voiceapp.call.agent import Agent
from voiceapp.settings import Binding, bundled
from voiceapp.text.words import words


def utterance(*parts):
    return find_speech(join(silence(0.3), *parts, silence(0.3)))


def test_the_nbest_list_is_distinct_ranked_and_sums_to_one(agent):
    nbest = agent.recognizer.listen(None).finish(utterance(speech("Is there any water in Jesmond?")))
    confidences = [hypothesis.confidence for hypothesis in nbest]
    assert words(nbest[0].text)[:4] == ["is", "there", "any", "water"]
    assert len({tuple(words(hypothesis.text)) for hypothesis in nbest}) == len(nbest) > 1
    assert confidences == sorted(confidences, reverse=True)
    assert sum(confidences) == pytest.approx(1)


@pytest.mark.parametrize("duration_s", [0, 0.013, 4, 29.9, 31])
def test_a_few_frames_stand_for_all_the_silence_in_the_window(duration_s):
    window = window_of(np.ones(round(duration_s * 16000), np.float32))
    heard = min(int(duration_s * 50), 1500)
    assert list(window.places[:heard]) == list(window.frames[:heard]) == list(range(heard))
    assert len(window.places) <= max(heard + 40, 130)
    assert window.places.max() < 1500
    assert window.frames.max() < window.mel.shape[-1] // 2
    assert np.exp(window.emphasis / 0.75).sum() == pytest.approx(1500)


def test_a_long_pause_neither_ends_the_transcript_nor_repeats_it(agent):
    heard = utterance(speech("The library is open."), silence(2), speech("The pool is closed."))
    text = agent.recognizer.listen(None).finish(heard)[0].text
    assert " ".join(words(text)) == "the library is open the pool is closed"


def test_words_that_the_caller_says_twice_are_heard_twice(agent):
    heard = utterance(speech("The library is open, and the library is free."))
    text = agent.recognizer.listen(None).finish(heard)[0].text
    assert " ".join(words(text)) == "the library is open and the library is free"


def test_a_documents_subgrammar_spells_a_name_that_whisper_does_not_know(tmp_path):

    text = "The Jesmond ferry sails at noon. The Jesmond ferry carries cars."
    index = index_of(tmp_path, {"Jesmond ferry": text}, bundled("sample"))
    question = utterance(speech("When does the Jesmond ferry sail?"))

    def heard(binding):
        agent = Agent(index, binding=binding)
        return words(agent.hear(agent.greet()[0], question)[1].nbest[0].text)

    assert "jesmond" not in heard(Binding.OFF)
    assert "jesmond" in heard(Binding.OPEN)


def test_the_point_of_a_number_does_not_end_the_transcript(agent):
    heard = utterance(speech("Is the library open at nine thirty?").resampled(8000).resampled(16000))
    assert words(agent.recognizer.listen(None).finish(heard)[0].text)[-1] in ("30", "thirty", "930")
