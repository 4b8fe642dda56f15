"""Open the ZIP archive of a DOCX or XLSX file, within limits on its size."""

import io
import zipfile

from voiceapp.documents import limits
from voiceapp.errors import InputError

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # Both the old formats and encrypted new ones.


def open_archive(content: bytes) -> zipfile.ZipFile:
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("it is encrypted; save a copy without the password")
        raise InputError("it is in an old Office format; open it and save it as .docx or .xlsx")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except zipfile.BadZipFile:
        raise InputError("it is damaged or not an Office file; open it and save it again") from None
    members = archive.infolist()
    limits.check_count(len(members), limits.ARCHIVE_MEMBERS, "parts")
    # The declared sizes can be trusted, because zipfile reads no further than they say.
    limits.check_size(sum(member.file_size for member in members), limits.EXPANDED_BYTES, "expands to")
    if any(member.flag_bits & 1 for member in members):
        raise InputError("it is encrypted; save a copy without the password")
    return archive
