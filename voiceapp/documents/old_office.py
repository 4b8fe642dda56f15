"""Turn a .doc, .xls or .ppt file into a format that has a reader, through LibreOffice."""

import shutil
import threading
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from voiceapp.documents import limits
from voiceapp.documents.programs import run_limited
from voiceapp.errors import InputError

_ONE_AT_A_TIME = threading.Lock()  # Two with one profile would hand their work to each other.
NEW_SUFFIXES = {".doc": ".docx", ".xls": ".xlsx", ".ppt": ".pptx"}
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # How both the old formats and encrypted new ones begin.
_PARTS = {".doc": "writer", ".xls": "calc", ".ppt": "impress"}
_COMMANDS = (
    "soffice",
    "libreoffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)
# A document may run no macro, and pull in nothing that it links to.
_SETTINGS = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
</item>
</oor:items>"""


def modernised(content: bytes, suffix: str) -> tuple[bytes, str]:
    """The content to read and its suffix. Many programs export other formats under these old names."""
    start = content[:2000].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    if content.startswith(COMPOUND_FILE) or (start.startswith(b"<?xml") and b"<html" not in start):
        return _converted(content, suffix), NEW_SUFFIXES[suffix]
    if content.startswith(b"PK\3\4"):
        return content, NEW_SUFFIXES[suffix]
    if b"mime-version:" in start:
        return content, ".eml"
    if start.startswith(b"<"):
        return content, ".html"
    if b"\0" in start and not start.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise InputError(f"it is damaged or not an Office file; open it and save it as {suffix}x")
    return content, ".csv" if suffix == ".xls" else ".txt"


@cache
def _profile() -> TemporaryDirectory[str]:
    """A LibreOffice profile apart from the user's. It is slow to set up, so one serves the whole run."""
    folder = TemporaryDirectory(prefix="voiceapp-", ignore_cleanup_errors=True)
    Path(folder.name, "user").mkdir()
    Path(folder.name, "user/registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
    return folder


def _converted(content: bytes, suffix: str) -> bytes:
    new, package = NEW_SUFFIXES[suffix], f"libreoffice-{_PARTS[suffix]}"
    program = next(filter(None, map(shutil.which, _COMMANDS)), None)
    if not program:
        raise InputError(
            f"it is in an old Office format; install LibreOffice (apt install {package}), or save it as {new}"
        )
    with _ONE_AT_A_TIME, TemporaryDirectory(prefix="voiceapp-", ignore_cleanup_errors=True) as name:
        profile, old = Path(_profile().name), Path(name, f"file{suffix}")
        old.write_bytes(content)
        options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", new[1:]]
        run_limited("LibreOffice", [program, *options, "--outdir", name, str(old)], limits.CONVERSION_S)
        if not (made := old.with_suffix(new)).exists():
            raise InputError(
                f"LibreOffice cannot open it; save it as {new} without a password, "
                f"or check that {package} is installed"
            )
        limits.check_size(made.stat().st_size, limits.FILE_BYTES, "expands to")
        return made.read_bytes()
