"""Get an index from what the user names: an index folder, or documents."""

import hashlib
import logging
import os
from contextlib import suppress
from pathlib import Path

from voiceapp.calllog.corrections import corrections_version
from voiceapp.calllog.database import is_database
from voiceapp.documents.report import Report, noting_skips, thin_sources
from voiceapp.documents.sources import file_version, find_files
from voiceapp.errors import InputError
from voiceapp.fetcher import is_url
from voiceapp.index.folder import INDEX
from voiceapp.index.index import Index
from voiceapp.index.recipe import Recipe
from voiceapp.progress import Progress, unseen
from voiceapp.settings import RELEASE, cache_folder

log = logging.getLogger(__name__)


def index_documents(
    recipe: Recipe, folder: Path, progress: Progress = unseen, accept_changes: bool = False
) -> Index:
    """Build an index in `folder`, reusing what still holds of any that is there."""
    from voiceapp.documents.sources import read_sources
    from voiceapp.index.build import build
    from voiceapp.index.memo import PreviousBuild
    from voiceapp.index.supplements import read_supplements

    INDEX.check_destination(folder)
    previous = PreviousBuild()
    with suppress(InputError):  # None there, or a damaged one.
        previous = PreviousBuild(INDEX.read(folder))
    stamp = sources_stamp(recipe)  # Taken first, so that a file saved during the build counts as new.
    supplements = read_supplements(recipe)
    with noting_skips() as skipped:
        batches = read_sources(recipe.sources, previous.batches, recipe.crawl, accept_changes, progress)
    for file in recipe.extra_files:  # They may lie among the documents, but are none.
        batches.pop(str(file.absolute()), None)
        skipped.pop(str(file), None)
    if not any(batch.documents for batch in batches.values()):
        raise InputError("There are only transcripts, rules or word lists here. Add some documents.")
    INDEX.write(build(batches, recipe, stamp, supplements, previous, progress), folder)
    Report(skipped, thin_sources(batches)).write(folder)
    return INDEX.read(folder)


def open_index(name: str | Path, progress: Progress = unseen) -> Index:
    """Open an index folder, or the cached index of the documents at `name`.

    Documents are indexed into the cache on first use, and again whenever one of them changes.
    """
    folder = index_folder(name)
    if folder == Path(name):
        return INDEX.read(folder)
    recipe = Recipe((str(name),))
    stamp = sources_stamp(recipe)
    with suppress(InputError):  # A damaged copy is simply built again.
        if (index := INDEX.read(folder)).memo.stamp[0] == stamp and not is_url(str(name)):
            return index
    log.info("Indexing %s.", name)
    return index_documents(recipe, folder, progress)


def index_folder(name: str | Path) -> Path:
    """`name` itself if it is an index, or else the folder in the cache for its documents."""
    if not is_url(str(name)) and INDEX.is_in(Path(name)):
        return Path(name)
    return cache_folder() / "indexes" / place_name(name)


def place_name(name: str | Path) -> str:
    """A folder name that stands for this path or URL, however it is written."""
    return _digest([str(name) if is_url(str(name)) else os.path.realpath(name)])[:16]


def sources_stamp(recipe: Recipe) -> str:
    """A digest that changes when any local file of the recipe does, or a call log's corrections."""
    files = find_files([Path(each) for each in recipe.sources if not is_url(each)]) + recipe.extra_files
    versions = {file: file_version(file) for file in files}
    if recipe.transcripts and is_database(call_log := Path(recipe.transcripts)):
        versions[call_log] = corrections_version(call_log)
    return _digest([RELEASE, *(f"{file.absolute()} {versions[file]}" for file in files)])


def _digest(lines: list[str]) -> str:
    return hashlib.sha256(os.fsencode("\n".join(lines))).hexdigest()
