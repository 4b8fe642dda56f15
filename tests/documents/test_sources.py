import subprocess
import sys

import pytest

from tests.documents.writers import section
from voiceapp.documents.document import Document
from voiceapp.documents.sources import find_files, read_documents
from voiceapp.errors import InputError

BODY = (section("", ("Some text.",)),)


def write(folder, *names, text="Some text."):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def test_a_path_gives_id_category_and_title(tmp_path):
    write(tmp_path, "Modèles/日本/01-bin_days.MD", "parks/index.Htm")
    assert read_documents([tmp_path]) == [
        Document("Modèles/日本/01-bin_days.MD", "Bin days", BODY, ("Modèles", "日本")),
        Document("parks/index.Htm", "Parks", BODY, ("parks",)),
    ]


def test_a_file_given_directly_is_known_by_its_name(tmp_path):
    write(tmp_path, "a/pool.txt")
    assert read_documents([tmp_path / "a/pool.txt"]) == [Document("pool.txt", "Pool", BODY)]


def test_hidden_files_indexes_and_repeats_are_not_listed(tmp_path):
    write(
        tmp_path, "b.txt", "a/c.md", ".d.txt", ".git/e.txt", "ix/voiceapp-index.json", "ix/sub/f.txt", "g.png"
    )
    write(tmp_path, "routes/voiceapp-router.json", "routes/h.txt")
    (tmp_path / "a/loop").symlink_to(tmp_path)
    assert find_files([tmp_path, tmp_path / "b.txt"]) == [tmp_path / "a/c.md", tmp_path / "b.txt"]


def test_clashing_ids_lose_no_document(tmp_path, caplog):
    write(tmp_path, "a.jsonl", text="\n".join(f'{{"id": "{id}", "text": "Hi."}}' for id in ("x", "x", "x#2")))
    assert [document.id for document in read_documents([tmp_path])] == ["x", "x#3", "x#2"]
    assert "x#3" in caplog.text


def test_bad_files_are_named_and_counted(tmp_path, caplog):
    write(tmp_path, "good.txt", "a.xyz", "b.XYZ", "c.png")
    write(tmp_path, "empty.md", text="")
    write(tmp_path, "binary.txt", text="\0\1\2\3")
    (tmp_path / "link.txt").symlink_to(tmp_path / "gone")
    assert [document.id for document in read_documents([tmp_path])] == ["good.txt"]
    causes = [
        "a.xyz: its format is not supported",
        "b.XYZ: its format",
        "c.png: its format",
        "binary.txt: it holds binary",
        "empty.md: it is empty",
        "link.txt: it is a broken",
        "skipped: 6. Documents read: 1.",
    ]
    assert all(cause in message for cause, message in zip(causes, caplog.messages, strict=True))


def test_a_missing_or_empty_source_is_an_error(tmp_path):
    with pytest.raises(InputError, match="gone does not exist; check"):
        find_files([tmp_path / "gone"])
    with pytest.raises(InputError, match=r"No document could be read .*; give \.txt"):
        read_documents([tmp_path])


def test_listing_files_loads_no_parser():
    parsers = {"lxml", "markdown_it", "charset_normalizer", "pypdfium2", "feedparser"}
    code = f"import sys, voiceapp.documents.sources; assert not {parsers} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_invisible_characters_do_not_hide_markup(tmp_path):
    write(tmp_path, "a.md", text="\x1b[32m#\xa0Pool\x1b[0m\n\nSome te\xadxt.\0\n" + "\n" * 50)
    assert read_documents([tmp_path]) == [Document("a.md", "Pool", BODY)]


def test_a_file_past_the_size_limit_is_named(tmp_path, caplog):
    write(tmp_path, "good.txt")
    with (tmp_path / "huge.txt").open("wb") as huge:
        huge.truncate(257 * 2**20)
    assert len(read_documents([tmp_path])) == 1
    assert "huge.txt: it is over 256 MB" in caplog.text
