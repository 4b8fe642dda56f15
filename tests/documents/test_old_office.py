import os
import sys

import pytest

from tests.documents.offices import excel_file, powerpoint_file, word_file
from tests.documents.writers import as_docx, read, said
from voiceapp.documents import limits
from voiceapp.documents.programs import run_limited
from voiceapp.errors import InputError


@pytest.mark.parametrize(
    ("make", "old", "kept"),
    [
        (word_file, ".doc", {"A kayak costs $22.", "Pensioners pay $20.", "Electricity: no."}),
        (excel_file, ".xls", {"Item: Kayak, Price: $22.", "Item: Map, Price: $4.99."}),
        (powerpoint_file, ".ppt", {"A map is $4.99.", "Electricity: no."}),
    ],
    ids=["doc", "xls", "ppt"],
)
def test_libreoffice_opens_an_old_file(resaved, make, old, kept, caplog):
    [document] = read(old, resaved(make(), f"{old}x", old))
    assert {*kept, "Branch: Hilltop, Day: Saturday, Hours: 10 to 1."} < set(said(document))
    assert ("text that was struck out is read" in caplog.text) == (old == ".ppt")


def test_without_it_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    with pytest.raises(InputError, match=r"install LibreOffice.*libreoffice-calc.*\.xlsx"):
        read(".xls", b"\xd0\xcf\x11\xe0" + bytes(600))


@pytest.mark.parametrize(
    "content", [as_docx("Pool", ["It is open."]), "<p>It is open.</p>"], ids=["zip", "html"]
)
def test_another_format_under_an_old_name_needs_no_conversion(content, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    assert said(read(".doc", content)[0]) == ["It is open."]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux holds a program to the limit on its memory.")
def test_a_program_is_held_to_its_time_and_memory(monkeypatch, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reading = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with pytest.raises(InputError, match=r"Sleeper took over 0\.3 s"):
        run_limited("Sleeper", ["sh", "-c", 'sleep 600 >"$0" & wait', str(pipe)], 0.3)
    os.set_blocking(reading, True)
    assert os.read(reading, 1) == b""  # Its child has ended too.
    os.close(reading)
    monkeypatch.setattr(limits, "PROGRAM_BYTES", 100 * 2**20)
    assert run_limited("Python", [sys.executable, "-Ic", "print(len(bytearray(10)))"], 60) == b"10\n"
    with pytest.raises(InputError, match="100 MB of memory"):
        run_limited("Python", [sys.executable, "-Ic", "bytearray(200 * 2**20)"], 60)
