import random
from contextlib import suppress

import pytest

from voiceapp.errors import InputError
from voiceapp.index.editing import REMOVED, EditableFolder
from voiceapp.index.recipe import Recipe

TEXT = b"# Ferry\n\nThe ferry leaves at noon."


@pytest.fixture
def folder(tmp_path):
    root, outside = tmp_path / "documents", tmp_path / "outside"
    for path in (
        root / "a.md",
        root / "b.md",
        root / "words.txt",
        root / "index/voiceapp-index.json",
        outside / "c.md",
    ):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(TEXT)
    (root / "linked").symlink_to(outside)
    (root / "link.md").symlink_to(outside / "c.md")
    (root / "dangling.md").symlink_to(outside / "none.md")
    return EditableFolder(Recipe((str(root),), words=str(root / "words.txt")))


def contents(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "name",
    [
        "",
        "../outside/c.md",
        "{}/outside/c.md",
        "linked/c.md",
        "linked/new/d.md",
        "link.md",
        "dangling.md",
        "..\\c.md",
        "a\x00.md",
        ".hidden.md",
        "run.sh",
        "words.txt",
        "voiceapp-index.json",
        "index/d.md",
        "voiceapp-fixes.toml",
        chr(0xD800) + ".md",
    ],
)
def test_only_documents_inside_the_folder_can_be_changed(folder, tmp_path, name):
    before, name = contents(tmp_path), name.format(tmp_path)
    with pytest.raises(InputError):
        folder.put(name, b"New words.", replace=True)
    with pytest.raises(InputError):
        folder.remove(name)
    assert contents(tmp_path) == before


def test_no_name_leads_outside(folder):
    chance, allowed = random.Random(1), []
    for _ in range(500):
        name = "/".join(
            chance.choices(["..", ".", "", "linked", "new", "c.md", "link.md"], k=chance.randint(1, 4))
        )
        with suppress(InputError):
            allowed.append(folder.check_new(name, replace=True))
    assert allowed
    assert all(path.resolve().is_relative_to(folder.root) for path in allowed)


def test_a_file_is_not_lost_to_a_slip(folder):
    with pytest.raises(InputError, match="already there"):
        folder.put("a.md", b"New words.", replace=False)
    folder.remove("a.md")
    assert [path.read_bytes() for path in folder.root.glob(f"{REMOVED}/*/a.md")] == [TEXT]


def test_removed_files_do_not_follow_a_link_out(folder, tmp_path):
    (folder.root / REMOVED).symlink_to(tmp_path / "outside")
    with pytest.raises(InputError, match="link"):
        folder.remove("a.md")
    assert (folder.root / "a.md").exists()


def test_the_last_document_stays(tmp_path):
    (tmp_path / "a.md").write_bytes(TEXT)
    with pytest.raises(InputError, match="last document"):
        EditableFolder(Recipe((str(tmp_path),))).remove("a.md")
    with pytest.raises(InputError, match="one folder"):
        EditableFolder(Recipe((str(tmp_path / "a.md"),)))
