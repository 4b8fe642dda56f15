import json
import shutil

from tests.commands import voiceapp
from tests.indexes import write_pages


def test_typed_recorded_and_synthesized_speech_are_scored_apart(sample_index, dog_question, tmp_path):
    shutil.copy(dog_question, tmp_path / "dog.wav")
    queries = [
        {"text": "How much does a dog license cost?", "doc": "permits/dog-licenses.md", "audio": "dog.wav"},
        {"text": "When is the library open on Saturday?", "doc": "gone.md"},
        {"text": "Who painted the Mona Lisa?", "doc": None},
    ]
    (tmp_path / "q.jsonl").write_text("\n".join(map(json.dumps, queries)))

    run = voiceapp("eval", sample_index, tmp_path / "q.jsonl", "--spoken", "--out", tmp_path / "r", "--json")

    (figures,) = run.turns
    modes = [figures[mode] for mode in ("typed", "recorded", "synthesized_speech")]
    assert [(mode["queries"], mode["right_first"]) for mode in modes] == [(3, 0.5), (1, 1), (2, 0)]
    assert [mode["off_topic_unanswered"] for mode in modes] == [1, None, 1]
    assert figures["synthesized_queries"] is False
    assert "'gone.md'" in run.stderr
    assert "Misranked (2)" in (tmp_path / "r" / "report.html").read_text("utf-8")


def test_without_queries_they_are_synthesized_and_labelled(tmp_path):
    pages = {"Dogs": "A dog license needs a rabies certificate.", "Pool": "The pool has a diving board."}
    run = voiceapp("eval", write_pages(tmp_path, pages), cwd=tmp_path)
    lines = (tmp_path / "eval-report" / "outcomes.jsonl").read_text().splitlines()
    assert [(each["synthesized"], each["rank"]) for each in map(json.loads, lines)] == [(True, 1)] * 2
    assert "Synthesized queries" in run.stdout
    assert "(synthesized queries)" in (tmp_path / "eval-report" / "report.html").read_text("utf-8")
