"""Get an index from what the user names: an index folder, or documents."""

import hashlib
import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from voiceapp.documents.sources import find_files, read_documents
from voiceapp.errors import InputError
from voiceapp.index.folder import INDEX
from voiceapp.index.index import Index
from voiceapp.index.progress import Progress, unseen
from voiceapp.settings import cache_folder

log = logging.getLogger(__name__)

_STAMP = "sources.sha256"


def index_documents(sources: Sequence[Path], folder: Path, progress: Progress = unseen) -> Index:
    """Build the index of `sources` in `folder`, in place of any that is there."""
    from voiceapp.index.build import build

    INDEX.check_destination(folder)
    INDEX.write(build(read_documents(sources), progress), folder)
    return INDEX.read(folder)


def open_index(path: Path, progress: Progress = unseen) -> Index:
    """Documents are indexed into the cache on first use, and again whenever one of them changes."""
    if INDEX.is_in(path):
        return INDEX.read(path)
    stamp = _digest([str(INDEX.version), *map(_version, find_files([path]))])
    folder = cache_folder() / "indexes" / _digest([str(path.resolve())])[:16]
    with suppress(OSError, InputError):  # A damaged copy is simply built again.
        if (folder / _STAMP).read_text(encoding="ascii") == stamp:
            return INDEX.read(folder)
    log.info("Indexing %s.", path)
    index = index_documents([path], folder, progress)
    (folder / _STAMP).write_text(stamp, encoding="ascii")
    return index


def _version(file: Path) -> str:
    try:
        status = file.stat()
    except OSError:
        return f"{file.absolute()} unreadable"
    return f"{file.absolute()} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def _digest(lines: list[str]) -> str:
    return hashlib.sha256(os.fsencode("\n".join(lines))).hexdigest()
