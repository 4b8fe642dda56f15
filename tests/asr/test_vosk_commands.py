"""Vosk through the commands that listen."""

import json

import pytest
import soundfile

from tests.commands import answer_id, voiceapp
from tests.korean import MODEL, grammar_file, korean, needs_espeak

pytestmark = needs_espeak

VOSK = ("--engine", "vosk", "--vosk-model", MODEL, "--json")
RATES_HZ = (8000, 16000, 44100, 48000)


def recording(folder, text, rate_hz=16000):
    file = folder / f"{text} {rate_hz}.wav"
    soundfile.write(file, korean(text).resampled(rate_hz).samples, rate_hz)
    return file


def test_recognize_matches_at_every_rate_and_rejects_other_speech(tmp_path):
    grammar = grammar_file(tmp_path, "배송 {delivery} | 도서관 위치 {library} | zorvexa")
    files = [recording(tmp_path, "배송", rate_hz) for rate_hz in RATES_HZ]
    outcome = voiceapp("recognize", grammar, *files, recording(tmp_path, "오늘 날씨가 좋아요"), *VOSK)
    *matches, other = outcome.turns
    assert [each["status"] for each in matches] == ["match"] * 4
    assert [each["phrases"][0]["value"] for each in matches] == ["delivery"] * 4
    assert other["status"] == "no_match"
    assert outcome.stderr.count("zorvexa") == 1
    assert "VoskAPI" not in outcome.stderr


@pytest.fixture
def documents(tmp_path):
    pages = {
        "train": ("기차 시간", "기차 시간 안내. 기차 출발 아침."),
        "library": ("도서관 위치", "도서관 위치 안내. 도서관 공원 근처."),
        "hospital": ("병원 예약", "병원 예약 안내. 병원 전화 접수."),
    }
    lines = (json.dumps({"id": key, "title": title, "text": text}) for key, (title, text) in pages.items())
    (file := tmp_path / "pages.jsonl").write_text("\n".join(lines))
    return file


def test_a_whole_call_is_answered_at_every_rate(tmp_path, documents):
    # The model makes out little of this synthetic voice, so each rate gets words that it can hear there.
    texts = ("병원 예약", "도서관 위치", "기차 시간", "기차 시간")
    files = [recording(tmp_path, text, rate_hz) for text, rate_hz in zip(texts, RATES_HZ, strict=True)]
    turns = voiceapp("replay", documents, *files, "--call", *VOSK).turns
    assert [answer_id(turn) for turn in turns] == ["hospital", "library", "train", "train"]


def test_a_folder_that_is_no_model_is_bad_input(tmp_path):
    arguments = (grammar_file(tmp_path, "환불"), recording(tmp_path, "환불"), "--engine", "vosk")
    outcome = voiceapp("recognize", *arguments, "--vosk-model", tmp_path, status=2)
    assert "not a whole Vosk model" in outcome.stderr
    assert outcome.stdout == ""
