"""Add, replace and remove the files of an index's folder of documents, and touch nothing outside it."""

import os
import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from secrets import token_hex

from voiceapp.documents.formats import SUFFIXES, unsupported
from voiceapp.documents.sources import HIDDEN_PREFIXES, OWN_FOLDER_MARKERS, find_files
from voiceapp.errors import InputError
from voiceapp.fetcher import is_url
from voiceapp.index.recipe import Recipe

MOST_BYTES = 64 * 2**20
REMOVED = ".removed"  # Hidden, so it is not indexed.
_FORBIDDEN = re.compile(r"[\x00-\x1f\x7f\\\ud800-\udfff]" + ("|:" if os.name == "nt" else ""))


class EditableFolder:
    """Files are named by their path in the folder, with slashes. A file that goes is kept in `REMOVED`."""

    def __init__(self, recipe: Recipe) -> None:
        folders = [Path(each) for each in recipe.sources if not is_url(each) and Path(each).is_dir()]
        if len(folders) != 1:
            raise InputError(
                f"--edit-documents needs an index of one folder, and this has {len(folders)}. "
                "Put the documents in one folder and serve that, or leave the flag out."
            )
        self.root = folders[0]
        self._is_only_source = len(recipe.sources) == 1
        self._extra_files = {os.path.realpath(each) for each in recipe.extra_files}
        self._lock = threading.Lock()

    def names(self) -> list[str]:
        files = (each for each in find_files([self.root]) if os.path.realpath(each) not in self._extra_files)
        return [each.relative_to(self.root).as_posix() for each in files]

    def check_new(self, name: str, replace: bool) -> Path:
        """Where a file of this name would go, if it may."""
        path = self._path(name)
        if os.path.lexists(path) and not (replace and path.is_file()):
            raise InputError(f"{name} is already there. Choose Replace beside it, or rename your file.")
        return path

    def put(self, name: str, content: bytes, replace: bool) -> None:
        with self._changing():
            path = self.check_new(name, replace)
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{token_hex(8)}")
            try:
                with draft.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                if path.exists():
                    shutil.copymode(path, draft)
                    shutil.copy2(path, self._place_to_keep(name))
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def remove(self, name: str) -> None:
        with self._changing():
            if not (path := self._path(name)).is_file():
                raise InputError(f"{name} is not in the folder. Refresh the page.")
            if self._is_only_source and self.names() == [name]:
                raise InputError(f"{name} is the last document, and the line needs one. Add another first.")
            shutil.move(path, self._place_to_keep(name))

    @contextmanager
    def _changing(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except OSError as error:
            raise InputError(
                f"The folder cannot be changed: {error.strerror or error}. Check the name, and the "
                "folder's permissions and free space."
            ) from None

    def _path(self, name: str) -> Path:
        parts = name.split("/")
        if _FORBIDDEN.search(name) or any(
            not part or part.startswith(HIDDEN_PREFIXES) or part.endswith((".", " ")) for part in parts
        ):
            raise InputError(
                "That name cannot be used. Give one inside the folder, such as permits/dogs.docx, "
                "with no backslash, and no dot at its start."
            )
        path = self._without_links(parts)
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{name} cannot be used: {unsupported(path.suffix.lower())}.")
        markers = (folder / each for folder in path.parents[: len(parts)] for each in OWN_FOLDER_MARKERS)
        is_ours = path.name.lower() in OWN_FOLDER_MARKERS or any(map(os.path.exists, markers))
        if is_ours or os.path.realpath(path) in self._extra_files:
            raise InputError(f"{name} belongs to voiceapp itself, and is no document. Choose another name.")
        return path

    def _without_links(self, parts: list[str]) -> Path:
        path = self.root.joinpath(*parts)
        if Path(os.path.realpath(path)) != Path(os.path.realpath(self.root), *parts):
            raise InputError(
                f"{'/'.join(parts)} is reached through a link, which may lead out of the folder. "
                "Change it on the server itself."
            )
        return path

    def _place_to_keep(self, name: str) -> Path:
        path = self._without_links([REMOVED, f"{datetime.now():%Y-%m-%d %H.%M.%S.%f}", *name.split("/")])
        path.parent.mkdir(parents=True)
        return path
