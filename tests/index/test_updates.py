import json
import os
import shutil
import subprocess
import sys

import pytest

from voiceapp import VoiceAppError, build_index
from voiceapp.documents import sources
from voiceapp.index.folder import INDEX
from voiceapp.models.text import SentenceEncoder
from voiceapp.settings import bundled
from voiceapp.storage import folders

# Dies without warning at the nth step that touches the disk.
DYING_INDEXER = """
import os, sys
from pathlib import Path
from voiceapp.index.folder import INDEX

index, left = INDEX.read(Path(sys.argv[1])), int(sys.argv[3])

def count(event, _):
    global left
    if event in ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"):
        left -= 1
        if left == 0:
            os._exit(9)

import filelock
sys.addaudithook(count)
INDEX.write(index, Path(sys.argv[2]))
"""


@pytest.fixture
def pages(tmp_path):
    pages = shutil.copytree(bundled("sample") / "library", tmp_path / "pages")
    build_index(pages, out=tmp_path / "index")
    return pages


def checksums(folder):
    return json.loads(INDEX.manifest(folder).read_text())["crc32"]


def titles(folder):
    return INDEX.read(folder).texts.titles.all()


def test_indexing_again_redoes_only_what_changed_and_equals_a_fresh_build(pages, tmp_path, monkeypatch):
    (pages / "story-time.md").unlink()
    (pages / "ferry.md").write_text("# Ferry\n\nIt sails at noon.")
    embedded, encode = [], SentenceEncoder._encode
    monkeypatch.setattr(
        SentenceEncoder, "_encode", lambda self, text: embedded.append(text) or encode(self, text)
    )
    before = INDEX.read(tmp_path / "index").memo.batches.all()
    read = []
    monkeypatch.setattr(sources, "_read", lambda *a, _read=sources._read: read.append(a[0].name) or _read(*a))
    build_index(pages, out=tmp_path / "index")
    assert sorted(embedded) == ["Ferry", "Ferry. It sails at noon.", "It sails at noon."]
    assert read == ["ferry.md"]
    assert len(before) == len(titles(tmp_path / "index"))
    build_index(pages, out=tmp_path / "fresh")
    assert checksums(tmp_path / "index") == checksums(tmp_path / "fresh")


def test_a_writer_killed_at_any_point_leaves_the_old_index_or_the_new(pages, sample_index, tmp_path):
    old, new, outcomes = titles(tmp_path / "index"), titles(sample_index), []
    for step in range(1, 1000, 11):
        folder = shutil.copytree(tmp_path / "index", tmp_path / f"killed{step}")
        status = subprocess.run(
            [sys.executable, "-c", DYING_INDEXER, sample_index, folder, str(step)]
        ).returncode
        outcomes.append([old, new].index(titles(folder)))
        if status == 0:
            break
    assert outcomes == sorted(outcomes)
    assert outcomes.count(0) > 5 and outcomes.count(1) > 2
    build_index(pages, out=tmp_path / "killed12")
    assert len(list((tmp_path / "killed12").glob("arrays-*"))) == 1


def test_a_full_disk_leaves_the_old_index_and_no_litter(pages, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, os.strerror(28))

    before = checksums(tmp_path / "index")
    monkeypatch.setattr(folders.os, "fsync", full)
    with pytest.raises(VoiceAppError, match="No space left"):
        build_index(pages / "story-time.md", out=tmp_path / "index")
    assert checksums(tmp_path / "index") == before
    assert len(titles(tmp_path / "index")) == 6
    assert len(list((tmp_path / "index").glob("arrays-*"))) == 1


def test_rival_writers_never_show_a_reader_a_damaged_index(pages, sample_index, tmp_path):
    folder = shutil.copytree(tmp_path / "index", tmp_path / "shared")
    whole = [titles(tmp_path / "index"), titles(sample_index)]
    writers = [
        subprocess.Popen([sys.executable, "-c", DYING_INDEXER, source, folder, "-1"])
        for source in (sample_index, tmp_path / "index") * 2
    ]
    while any(writer.poll() is None for writer in writers):
        assert titles(folder) in whole
    assert [writer.returncode for writer in writers] == [0] * 4
