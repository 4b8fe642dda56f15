import pytest

from voiceapp.errors import InputError
from voiceapp.evaluation.queries import LabelledQuery, read_queries
from voiceapp.evaluation.synthesis import synthesize_queries
from voiceapp.index.cache import open_index


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_queries_are_read_however_they_were_saved(tmp_path, encoding):
    lines = '{"text": "Café?", "doc": 7, "answers": [1530]}\r\n\r\n{"text": "Sing", "doc": null}'
    (tmp_path / "q.jsonl").write_bytes(lines.encode(encoding))
    assert read_queries(tmp_path / "q.jsonl") == [
        LabelledQuery("Café?", "7", ("1530",)),
        LabelledQuery("Sing", None),
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "holds no queries"),
        ("text,doc", "line 2: it is not JSON"),
        ("[]", "not a JSON object"),
        ('{"doc": "a"}', '"text" must'),
        ('{"text": "a"}', '"doc" must'),
        ('{"text": "a", "doc": "a", "answers": [null]}', '"answers" must'),
        ('{"text": "a", "doc": "a", "audio": "gone.wav"}', "gone.wav does not"),
    ],
)
def test_a_bad_line_is_named_with_its_fault(tmp_path, line, cause):
    (tmp_path / "q.jsonl").write_text(f"\n{line}\n")
    with pytest.raises(InputError, match=cause):
        read_queries(tmp_path / "q.jsonl")


def test_synthesized_queries_follow_their_seed(sample_index):
    texts = open_index(sample_index).texts
    queries = synthesize_queries(texts, 10)
    assert queries == synthesize_queries(texts, 10) != synthesize_queries(texts, 10, seed=1)
    assert [query.synthesized for query in queries] == [True] * 10
