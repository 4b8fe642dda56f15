import os
import subprocess
import sys

import pytest

from tests.documents.writers import as_docx, as_xlsx, read, said
from voiceapp.documents import limits
from voiceapp.documents.programs import run_limited
from voiceapp.errors import InputError

SLIDE = """<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"
xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0"
xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
office:mimetype="application/vnd.oasis.opendocument.presentation"><office:body><office:presentation>
<draw:page><draw:frame svg:width="20cm" svg:height="3cm"><draw:text-box><text:p>A swim costs $4.</text:p>
</draw:text-box></draw:frame></draw:page></office:presentation></office:body></office:document>"""


@pytest.mark.parametrize(
    ("name", "content", "old"),
    [
        ("a.docx", as_docx("Pool", ["A swim costs $4."]), "doc"),
        ("a.xlsx", as_xlsx([["Question", "Answer"], ["How much?", "A swim costs $4."]]), "xls"),
        ("a.fodp", b'<?xml version="1.0"?>' + SLIDE.encode(), "ppt"),
    ],
    ids=["doc", "xls", "ppt"],
)
def test_libreoffice_opens_an_old_file(name, content, old, tmp_path):
    (tmp_path / name).write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", old, name], cwd=tmp_path, check=True)
    [document] = read(f".{old}", (tmp_path / f"a.{old}").read_bytes())
    assert said(document) == ["A swim costs $4."]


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
