"""The Vosk engine, with the real library and a real model."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from tests.korean import MODEL, grammar_file, korean, needs_espeak
from tests.sounds import hiss, join, silence
from voiceapp.asr.recognizer import accepted, is_doubtful
from voiceapp.asr.vosk.confidence import open_nbest, strict_nbest
from voiceapp.asr.vosk.engine import VoskRecognizer
from voiceapp.asr.vosk.lexicon import ModelLexicon
from voiceapp.asr.vosk.model import Alternative
from voiceapp.audio.endpointer import Utterance
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.grammar.loading.library import Library
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.open_grammar import OpenGrammar, Vocabulary

pytestmark = needs_espeak

MENU = "기차 시간 | 도서관 위치 | 병원 예약 | 환불 | 배송"


def linked_model(folder):
    return shutil.copytree(MODEL, folder, copy_function=lambda file, link: Path(link).symlink_to(file))


@pytest.fixture(scope="module")
def vosk(tmp_path_factory):
    return VoskRecognizer(linked_model(tmp_path_factory.mktemp("vosk") / "Modèles vocaux 모델"))


@pytest.fixture
def grammar(tmp_path_factory):
    return lambda expansion: Library().open(str(grammar_file(tmp_path_factory.mktemp("grammar"), expansion)))


def hear(vosk, grammar, audio):
    return vosk.listen(grammar).finish(Utterance(audio, (True,)))


@pytest.mark.parametrize("text", ["기차 시간", "도서관 위치", "배송"])
def test_a_sentence_of_the_grammar_is_accepted_without_log_noise(vosk, grammar, text, capfd):
    nbest = hear(vosk, grammar(MENU), korean(text))
    assert nbest[0].text == text
    assert 0.5 <= sum(each.confidence for each in nbest) <= 1
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("text", ["오늘 날씨가 좋아요", "컴퓨터 고장"])
def test_unrelated_speech_is_rejected_even_where_any_words_make_a_sentence(vosk, grammar, text):
    nbest = hear(vosk, grammar("(기차 | 시간 | 병원 | 예약 | 위치) <1->"), korean(text))
    assert not accepted(nbest)


def test_a_fragment_silence_and_hiss_are_no_sentences(vosk, grammar):
    for audio in (korean("기차"), silence(0), silence(1), hiss(1)):
        assert not accepted(hear(vosk, grammar(MENU), audio))


def test_a_near_miss_gets_a_middling_confidence(vosk, grammar):
    nbest = hear(vosk, grammar(MENU), korean("기자 시간"))
    assert nbest[0].text == "기차 시간"
    assert accepted(nbest)
    assert is_doubtful(nbest)


@pytest.mark.parametrize("fed_share", [0.4, 1.0])
def test_streaming_keeps_the_words_on_both_sides_of_a_long_pause(vosk, grammar, fed_share):
    audio = join(korean("기차 시간"), silence(2.2), korean("배송"))
    decoder = vosk.listen(grammar("기차 시간 [배송] | 배송"))
    for piece in np.array_split(audio.samples[: int(fed_share * len(audio.samples))], 97):
        decoder.feed(piece)
    assert decoder.finish(Utterance(audio, (True,)))[0].text == "기차 시간 배송"


def test_a_second_pass_takes_another_grammar(vosk, grammar):
    decoder = vosk.listen(grammar("도서관 위치"))
    assert not accepted(decoder.finish(Utterance(korean("기차 시간"), (True,))))
    assert decoder.again(grammar(MENU))[0].text == "기차 시간"


def test_threads_swap_grammars_and_abandon_utterances_without_mixing_them(vosk, grammar):
    texts = ["기차 시간", "배송"] * 2
    grammars = {text: grammar(f"{text} | 환불") for text in texts}

    def call(text):
        vosk.listen(grammars[text]).feed(korean("환불").samples[:9000])
        return hear(vosk, grammars[text], korean(text))[0].text

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(call, texts)) == texts


def test_an_open_grammar_lets_other_words_through(vosk, grammar):
    vocabulary = Vocabulary(Lexicon.of(["기차", "시간"]), np.full(2, 0.5, np.float32))
    open_grammar = OpenGrammar(grammar("환불"), vocabulary)
    assert hear(vosk, open_grammar, korean("기차 시간"))[0].text == "기차 시간"
    for each in (open_grammar, None):
        assert "좋아" in hear(vosk, each, korean("오늘 날씨가 좋아요"))[0].text


def test_a_lacking_word_is_reported_once_and_its_phrase_is_never_sure(vosk, grammar, caplog):
    assert vosk.unknown_words(["zorvexa", "기차", "42", "b"]) == {"zorvexa"}
    assert not is_doubtful(hear(vosk, grammar("기차 시간"), korean("기차 시간")))
    for expansion in ("[zorvexa] 기차 시간", "zorvexa 기차 시간", "zorvexa"):
        assert is_doubtful(hear(vosk, grammar(expansion), korean("기차 시간")))
    assert caplog.text.count("zorvexa") == 1


def test_a_phrase_list_gets_unk_and_spelt_digits_and_breaks_at_a_lost_word():
    lexicon = ModelLexicon({"[unk]", "the", "plan", "route", "forty", "two"}.__contains__)
    fitted = lexicon.fit(("the zorvexa plan", "route 42"))
    assert fitted.json == '["the", "plan", "route forty two", "[unk]"]'


def test_many_close_alternatives_do_not_reject_a_question():
    bound, free = ([Alternative((f"{name}{n}",), 100.0) for n in range(10)] for name in "ab")
    nbest = open_nbest(bound, free, set())
    assert len(nbest) == 5
    assert 0.99 < sum(each.confidence for each in nbest) <= 1


def test_only_garbage_takes_an_unknown_word(grammar):
    heard = [Alternative(("[unk]", "billing"), 100.0)]
    free = [Alternative(("uh", "billing"), 95.0)]
    assert strict_nbest(grammar("billing"), heard, free, set()) == []
    assert strict_nbest(grammar("$GARBAGE billing"), heard, free, set())[0].text == "billing"


def test_a_model_that_ignores_grammars_is_reported(tmp_path, caplog):
    folder = linked_model(tmp_path / "static")
    (folder / "graph/HCLG.fst").symlink_to(MODEL / "graph/Gr.fst")
    VoskRecognizer(folder)
    assert "ignores grammars" in caplog.text


def test_a_folder_that_is_no_model_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"lacks am/final\.mdl"):
        VoskRecognizer(tmp_path)
    with pytest.raises(InputError, match="no folder"):
        VoskRecognizer(tmp_path / "absent")


@pytest.mark.parametrize("name", ["am/final.mdl", "graph/HCLr.fst"])
def test_a_cut_off_model_is_refused(tmp_path, name):
    folder = linked_model(tmp_path / "cut")
    (folder / name).unlink()
    with (MODEL / name).open("rb") as file:
        (folder / name).write_bytes(file.read(100_000))
    with pytest.raises(InputError, match="damaged or cut off"):
        VoskRecognizer(folder)


def test_a_platform_without_vosk_is_told_to_use_whisper(monkeypatch):
    monkeypatch.setitem(sys.modules, "vosk", None)
    with pytest.raises(VoiceAppError, match="--engine whisper"):
        VoskRecognizer(MODEL)
