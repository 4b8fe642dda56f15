import itertools
import os
import signal
import subprocess
import time
from functools import cache

import pytest

FILTERS = {".odt": "writer8", ".ods": "calc8", ".odp": "impress8", ".rtf": "Rich Text Format"}
FILTERS |= {".doc": "MS Word 97", ".xls": "MS Excel 97", ".ppt": "MS PowerPoint 97"}
PRINTERS = {".docx": "writer_pdf_Export", ".xlsx": "calc_pdf_Export", ".pptx": "impress_pdf_Export"}
# It does each numbered job and deletes it. The lines of a job are a file, the file to make and the filter.
MACRO = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script"
 script:name="Module1" script:language="StarBasic">
Sub Serve
  Dim given(0) As New com.sun.star.beans.PropertyValue
  Dim source As String, target As String, kind As String
  For number = 1 To 1000
    job = Environ("JOBS") + "/" + CStr(number)
    Do Until FileExists(job)
      Wait 20
    Loop
    Open job For Input As #1
    Line Input #1, source
    Line Input #1, target
    Line Input #1, kind
    Close #1
    given(0).Name = "Hidden"
    given(0).Value = True
    document = StarDesktop.loadComponentFromURL(source, "_blank", 0, given())
    given(0).Name = "FilterName"
    given(0).Value = kind
    document.storeToURL(target, given())
    document.close(True)
    Kill job
  Next
End Sub
</script:module>"""


@pytest.fixture(scope="session")
def resaved(tmp_path_factory):
    """Save a file in another format. LibreOffice is slow to start, so one run of a macro serves all tests."""
    folder, numbers = tmp_path_factory.mktemp("libreoffice"), itertools.count(1)
    command = ["soffice", f"-env:UserInstallation={folder.as_uri()}", "--headless"]
    subprocess.run([*command, "--terminate_after_init"], check=True, timeout=120)  # It makes the profile.
    (folder / "user/basic/Standard/Module1.xba").write_text(MACRO)

    @cache
    def save(content, old, new):
        job, draft = folder / str(next(numbers)), folder / "draft"
        source, target = job.with_suffix(old), job.with_suffix(new)
        source.write_bytes(content)
        draft.write_text(f"{source.as_uri()}\n{target.as_uri()}\n{FILTERS.get(new) or PRINTERS[old]}\n")
        draft.rename(job)
        deadline = time.monotonic() + 120
        while job.exists():
            assert office.poll() is None, "LibreOffice has ended."
            assert time.monotonic() < deadline, "LibreOffice is stuck."
            time.sleep(0.02)
        return target.read_bytes()

    command.append("macro:///Standard.Module1.Serve")
    with subprocess.Popen(command, env=os.environ | {"JOBS": str(folder)}, start_new_session=True) as office:
        yield save
        os.killpg(office.pid, signal.SIGKILL)
