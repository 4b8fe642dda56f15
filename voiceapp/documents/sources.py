"""Find the files under the user's sources, and read each by its format."""

import logging
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from voiceapp.documents import limits
from voiceapp.documents.crawl.bounds import Bounds
from voiceapp.documents.crawl.repeats import without_repeats
from voiceapp.documents.document import Batch, Document
from voiceapp.documents.file import File
from voiceapp.documents.formats import FORMATS, SUFFIXES, read_file, unsupported
from voiceapp.documents.report import skip
from voiceapp.errors import InputError
from voiceapp.fetcher import is_url
from voiceapp.progress import Progress, unseen

log = logging.getLogger(__name__)

FIXES_NAME = "voiceapp-fixes.toml"  # The operator's fixes may lie among the documents, but are none.
OWN_FOLDER_MARKERS = {"voiceapp-index.json", "voiceapp-router.json"}
_MOST_NAMED_UNSUPPORTED = 50  # A saved website brings thousands of pictures.
HIDDEN_PREFIXES = (".", "~$")  # The second marks Office's lock files.


@dataclass
class _Listing:
    files: dict[Path, PurePosixPath] = field(default_factory=dict)  # Each with its place in its source.
    unsupported: list[Path] = field(default_factory=list)
    unopened: list[OSError] = field(default_factory=list)  # One for each folder that cannot be listed.


def find_files(sources: Sequence[Path]) -> list[Path]:
    """List the files that `read_documents` would read, sorted, without opening any or logging."""
    return sorted(_list(sources).files)


def file_version(file: Path) -> str:
    try:
        status = file.stat()
    except OSError:
        return "unreadable"
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def read_documents(sources: Sequence[Path | str]) -> list[Document]:
    return documents_of(read_sources(sources, {}))


def documents_of(batches: Mapping[str, Batch]) -> list[Document]:
    return _with_unique_ids(without_repeats(batches))


def read_sources(
    sources: Sequence[Path | str],
    earlier: Mapping[str, Batch],
    crawl: Bounds | None = None,
    accept_changes: bool = False,
    progress: Progress = unseen,
) -> dict[str, Batch]:
    """Read what has changed since `earlier`. What cannot be read is logged as a warning and skipped.

    With `crawl`, links are followed. `accept_changes` takes what looks like an outage as meant.
    """
    if crawl and not any(is_url(str(source)) for source in sources):
        raise InputError("--crawl needs a web address; give one such as https://example.org/help.")
    listing = _list([Path(source) for source in sources if not is_url(str(source))])
    _report(listing)
    skipped = len(listing.unopened) + len(listing.unsupported)
    batches: dict[str, Batch] = {}
    for path, place in sorted(listing.files.items()):
        origin, version = str(path.absolute()), f"{file_version(path)} {place}"
        try:
            unchanged = origin in earlier and earlier[origin].version == version
            batches[origin] = earlier[origin] if unchanged else Batch(version, tuple(_read(path, place)))
        except OSError as error:
            _skip_unopened(path, error)
        except InputError as error:
            skip(path, error)
        skipped += origin not in batches
    for url in dict.fromkeys(filter(is_url, map(str, sources))):
        from voiceapp.documents.crawl.crawler import crawl_site
        from voiceapp.documents.web import read_site

        if crawl:
            found, failures = crawl_site(url, earlier, accept_changes, crawl, progress)
        else:
            found, failures = read_site(url, earlier, accept_changes)
        batches |= found
        skipped += failures
    count = sum(len(batch.documents) for batch in batches.values())
    if skipped:
        log.warning("Files or addresses skipped: %d. Documents read: %d.", skipped, count)
    if not count:
        where = ", ".join(map(str, sources)) or "an empty list of sources"
        raise InputError(f"No document could be read from {where}; give {FORMATS} files that hold text.")
    return batches


def _skip_unopened(path: Path | str, error: OSError) -> None:
    skip(path, f"{error.strerror}; check that it can be opened")


def _report(listing: _Listing) -> None:
    for error in listing.unopened:
        _skip_unopened(error.filename, error)
    for number, path in enumerate(listing.unsupported):
        skip(path, unsupported(_suffix(path)), quietly=number >= _MOST_NAMED_UNSUPPORTED)
    if rest := Counter(map(_suffix, listing.unsupported[_MOST_NAMED_UNSUPPORTED:])):
        counts = ", ".join(
            f"{count} {suffix or 'without an extension'}" for suffix, count in sorted(rest.items())
        )
        log.warning(
            "Skipped more files in other formats (%s); to use them, save them as %s.", counts, FORMATS
        )


def _suffix(path: Path) -> str:
    return ".mbox" if path.name == "mbox" else path.suffix.lower()  # Apple Mail exports under that name.


def _list(sources: Sequence[Path]) -> _Listing:
    listing = _Listing()
    seen: set[str] = set()
    for source in sources:
        try:
            source.stat()
        except FileNotFoundError:
            raise InputError(f"{source} does not exist; check the path to your documents.") from None
        except OSError as error:
            raise InputError(
                f"{source} cannot be opened: {error.strerror}; check the path and its permissions."
            ) from None
        is_folder = source.is_dir()
        for path in _walk(source, listing.unopened) if is_folder else [source]:
            # Sources may overlap, and links may lead to one file twice.
            if (real_path := os.path.realpath(path)) in seen:
                continue
            seen.add(real_path)
            if _suffix(path) in SUFFIXES:
                place = path.relative_to(source).as_posix() if is_folder else path.name
                listing.files[path] = PurePosixPath(os.fsencode(place).decode(errors="replace"))
            else:
                listing.unsupported.append(path)
    return listing


def _walk(source: Path, unopened: list[OSError]) -> Iterator[Path]:
    visited: set[str] = set()
    for folder, subfolders, names in os.walk(source, onerror=unopened.append, followlinks=True):
        real_path = os.path.realpath(folder)
        if OWN_FOLDER_MARKERS.intersection(names) or real_path in visited:
            subfolders.clear()
            continue
        visited.add(real_path)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(HIDDEN_PREFIXES))
        shown = (name for name in sorted(names) if not name.startswith(HIDDEN_PREFIXES))
        yield from (Path(folder, name) for name in shown if not name.endswith(FIXES_NAME))


def _read(path: Path, place: PurePosixPath) -> list[Document]:
    if not path.is_file():  # Opening a pipe would wait for ever.
        raise InputError("it is a broken link or not a regular file; replace it with the document")
    limits.check_size(path.stat().st_size, limits.FILE_BYTES)
    documents = read_file(File(path.read_bytes(), str(path), str(place), place), _suffix(path))
    if not documents:
        raise InputError("it holds no document that can be read; correct it or remove it")
    return documents


def _with_unique_ids(documents: list[Document]) -> list[Document]:
    taken = {document.id for document in documents}
    copies: Counter[str] = Counter()
    unique, renamed = [], []
    for document in documents:
        given = document.id
        copies[given] += 1
        if copies[given] > 1:
            while (new_id := f"{given}#{copies[given]}") in taken:
                copies[given] += 1
            taken.add(new_id)
            renamed.append(new_id)
            document = replace(document, id=new_id)
        unique.append(document)
    if renamed:
        log.warning(
            "Renamed %d repeated ids, the first to %s; give each document an id of its own.",
            len(renamed),
            renamed[0],
        )
    return unique
