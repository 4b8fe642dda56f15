"""Finds the files under the user's sources, and reads each by its format."""

import logging
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from pkgutil import resolve_name

from voiceapp.documents.decoding import read_text
from voiceapp.documents.document import Batch, Document
from voiceapp.documents.outline import Outline, tidy, visible
from voiceapp.errors import InputError

logger = logging.getLogger(__name__)

# Readers are named, not imported: a start-up that only lists files should not load their parsers.
_READERS = {
    **dict.fromkeys((".txt", ".text"), "voiceapp.documents.plain:read_plain"),
    **dict.fromkeys((".md", ".markdown"), "voiceapp.documents.markdown:read_markdown"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "voiceapp.documents.html:read_html"),
}
_JSON_LINES = (".jsonl", ".ndjson")
_FORMATS = ".txt, .md, .html or .jsonl"
_INDEX_MARKER = "voiceapp-index.json"
_HIDDEN_PREFIXES = (".", "~$")  # The second marks Office's lock files.


@dataclass
class _Listing:
    files: dict[Path, PurePosixPath] = field(default_factory=dict)  # Each with its place in its source.
    unsupported: Counter[str] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)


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
    return _with_unique_ids([document for batch in batches.values() for document in batch.documents])


def read_sources(sources: Sequence[Path | str], earlier: Mapping[str, Batch]) -> dict[str, Batch]:
    """Read what has changed since `earlier`. What cannot be read is logged as a warning and skipped."""
    listing = _list([Path(source) for source in sources])
    for problem in listing.problems:
        logger.warning("Skipped %s.", problem)
    if listing.unsupported:
        counts = ", ".join(f"{count} {suffix}" for suffix, count in sorted(listing.unsupported.items()))
        logger.warning("Skipped files in other formats (%s); to use them, save them as %s.", counts, _FORMATS)
    batches: dict[str, Batch] = {}
    for path, place in sorted(listing.files.items()):
        origin, version = str(path.absolute()), f"{file_version(path)} {place}"
        try:
            unchanged = origin in earlier and earlier[origin].version == version
            batches[origin] = earlier[origin] if unchanged else Batch(version, tuple(_read(path, place)))
        except OSError as error:
            logger.warning("Skipped %s: %s; check that it can be opened.", path, error.strerror)
        except InputError as error:
            logger.warning("Skipped %s: %s.", path, error)
    if not any(batch.documents for batch in batches.values()):
        where = ", ".join(map(str, sources)) or "an empty list of sources"
        raise InputError(f"No document could be read from {where}; give {_FORMATS} files that hold text.")
    return batches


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
        for path in _walk(source, listing.problems) if is_folder else [source]:
            # Sources may overlap, and links may lead to one file twice.
            if (real_path := os.path.realpath(path)) in seen:
                continue
            seen.add(real_path)
            suffix = path.suffix.lower()
            if suffix in _READERS or suffix in _JSON_LINES:
                place = path.relative_to(source).as_posix() if is_folder else path.name
                listing.files[path] = PurePosixPath(os.fsencode(place).decode(errors="replace"))
            elif is_folder:
                listing.unsupported[suffix or "without an extension"] += 1
            else:
                listing.problems.append(f"{path}: its format is not supported; save it as {_FORMATS}")
    return listing


def _walk(source: Path, problems: list[str]) -> Iterator[Path]:
    def note(error: OSError) -> None:
        problems.append(f"{error.filename}: {error.strerror}; check that it can be opened")

    visited: set[str] = set()
    for folder, subfolders, names in os.walk(source, onerror=note, followlinks=True):
        real_path = os.path.realpath(folder)
        if _INDEX_MARKER in names or real_path in visited:
            subfolders.clear()
            continue
        visited.add(real_path)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(_HIDDEN_PREFIXES))
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith(_HIDDEN_PREFIXES))


def _read(path: Path, place: PurePosixPath) -> list[Document]:
    if not path.is_file():  # Opening a pipe would wait for ever.
        raise InputError("it is a broken link or not a regular file; replace it with the document")
    text, suffix, category = visible(read_text(path)), path.suffix.lower(), place.parent.parts
    if not text.strip():
        raise InputError("it is empty; add text or remove it")
    if suffix in _JSON_LINES:
        from voiceapp.documents.jsonl import read_jsonl

        return list(read_jsonl(text, path, str(place), category))
    reader: Callable[[str], Outline] = resolve_name(_READERS[suffix])
    title, sections, date, own_category = reader(text)
    if not title and not sections:
        raise InputError("it has no text to read out; add some or remove it")
    return [Document(str(place), title or _title_from_name(place), sections, own_category or category, date)]


def _title_from_name(place: PurePosixPath) -> str:
    name = place.stem
    if name.lower() in ("index", "_index", "readme"):  # Such a page is about its folder.
        name = place.parent.name or name
    name = re.sub(r"^0\d*[-_. ]+(?=[^\W\d])", "", name)  # A number that only orders the files.
    name = tidy(re.sub(r"[-_]|%20|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)) or place.name
    return name[0].upper() + name[1:]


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
        logger.warning(
            "Renamed %d repeated ids, the first to %s; give each document an id of its own.",
            len(renamed),
            renamed[0],
        )
    return unique
