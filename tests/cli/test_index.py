import json
import shutil

import pytest

from tests.commands import answer_id, voiceapp

FERRY = "# Ferry times\n\nThe ferry to the island leaves at 7 a.m. every day.\n"
BAKERY = "# Bakery\n\nA loaf of rye bread costs $4 at the bakery.\n"
WHEN_FERRY = "When does the ferry leave?"
HOW_MUCH_BREAD = "How much is a loaf of rye bread?"
MANIFEST = "voiceapp-index.json"


@pytest.fixture
def documents(tmp_path):
    folder = tmp_path / "Mes pièces 文書"
    folder.mkdir()
    (folder / "ferry été.md").write_text(FERRY)
    return folder


def test_one_document_answers_only_what_it_is_about(documents):
    related, unrelated = voiceapp("ask", documents, WHEN_FERRY, HOW_MUCH_BREAD, "--json").turns
    assert answer_id(related) == "ferry été.md"
    assert unrelated["status"] == "no_match"


def test_a_bad_document_is_named_and_the_other_two_are_indexed(documents, tmp_path):
    (documents / "bakery.md").write_text(BAKERY)
    (documents / "photo.txt").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 8)
    indexing = voiceapp("index", documents.name, "--out", "Índice nuevo", cwd=tmp_path)
    assert f"Skipped {documents.name}/photo.txt" in indexing.stderr
    assert "2 documents" in indexing.stderr
    assert indexing.stdout == ""

    shutil.rmtree(documents)
    moved = (tmp_path / "Índice nuevo").rename(tmp_path / "déplacé ici")
    turns = voiceapp("ask", moved, WHEN_FERRY, HOW_MUCH_BREAD, "--json").turns
    assert [answer_id(turn) for turn in turns] == ["ferry été.md", "bakery.md"]


def test_documents_are_indexed_again_only_when_they_change(documents):
    def ask():
        outcome = voiceapp("ask", documents, WHEN_FERRY, "--json")
        return "Indexing" in outcome.stderr, outcome.turns[0]["results"][0]["passage"]

    sentence = "The ferry to the island leaves at {} a.m. every day."
    assert ask() == (True, sentence.format(7))
    assert ask() == (False, sentence.format(7))
    (documents / "ferry été.md").write_text(FERRY.replace("7", "9"))
    assert ask() == (True, sentence.format(9))


@pytest.mark.parametrize(("name", "cause"), [("missing", "does not exist"), ("empty", "No document")])
def test_a_folder_without_documents_is_bad_input(tmp_path, name, cause):
    (tmp_path / "empty").mkdir()
    folder, out = tmp_path / name, tmp_path / "index"
    for arguments in (["ask", folder, "hello", "--json"], ["index", folder, "--out", out]):
        outcome = voiceapp(*arguments, status=2)
        assert cause in outcome.stderr
        assert str(folder) in outcome.stderr
        assert outcome.stdout == ""
    assert not out.exists()


def test_a_folder_of_other_files_is_not_overwritten(documents, tmp_path):
    out = tmp_path / "thesis"
    out.mkdir()
    (out / "draft.txt").write_text("Chapter one")
    assert "new or empty folder" in voiceapp("index", documents, "--out", out, status=2).stderr
    assert {path.name: path.read_text() for path in out.iterdir()} == {"draft.txt": "Chapter one"}


def largest_array(index):
    return max(index.rglob("*.npy"), key=lambda path: path.stat().st_size)


def truncate_array(index):
    path = largest_array(index)
    path.write_bytes(path.read_bytes()[:1000])


def remove_array(index):
    largest_array(index).unlink()


def alter_array(index):
    path = largest_array(index)
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


def garble_manifest(index):
    (index / MANIFEST).write_text('{"version": ')


def replace_manifest(index):
    (index / MANIFEST).write_text("[]")


def remove_manifest(index):
    (index / MANIFEST).unlink()


@pytest.fixture
def index(sample_index, tmp_path):
    return shutil.copytree(sample_index, tmp_path / "index")


@pytest.mark.parametrize(
    "damage", [truncate_array, remove_array, alter_array, garble_manifest, replace_manifest, remove_manifest]
)
def test_a_damaged_index_says_how_to_build_it_again(index, damage):
    damage(index)
    outcome = voiceapp("ask", index, "dog licenses", "--json", status=2)
    assert "is damaged" in outcome.stderr
    assert f"index DOCUMENTS --out {index}" in outcome.stderr
    assert outcome.stdout == ""


def test_building_again_repairs_a_damaged_index(index, documents):
    remove_manifest(index)
    voiceapp("index", documents, "--out", index)
    (turn,) = voiceapp("ask", index, WHEN_FERRY, "--json").turns
    assert [result["id"] for result in turn["results"]] == ["ferry été.md"]


def test_an_index_from_a_newer_version_asks_for_an_upgrade(index):
    manifest = json.loads((index / MANIFEST).read_text())
    (index / MANIFEST).write_text(json.dumps(manifest | {"version": manifest["version"] + 1}))
    assert "Upgrade voiceapp" in voiceapp("ask", index, "dog licenses", status=2).stderr
