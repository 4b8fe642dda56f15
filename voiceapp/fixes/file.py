"""One fixes file, shared by any number of threads, workers and editors."""

import logging
import os
import re
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from secrets import token_hex
from typing import Any

from voiceapp.documents.charset import read_text
from voiceapp.documents.sources import file_version
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.fixes.fix import Contents, Fix, Notice, sayable
from voiceapp.fixes.format import EMPTY, fix_table, parse

log = logging.getLogger(__name__)

_LOOK_EVERY_S = 1.0
_LOCK_WAIT_S = 10.0
_CRAMPED = re.compile(r"^([^#\s].*\n)(?=\[(?:\[fix\]|notice|respellings)\])", re.MULTILINE)
_NOTHING = Contents()


class Conflict(InputError):
    """Someone else changed or removed the fix after this editor was shown it."""


class FixFile:
    """Reading never fails once the file has opened: a broken edit leaves the last good contents live.

    Each change is made under a lock to the file as it then stands, and is live here when it returns. One
    that is refused raises `InputError`, and one that the disk refuses `VoiceAppError`. Changes block.
    To undo `add`, remove the fix; to undo `edit` or `remove`, `edit` or `add` the fix that they returned.
    """

    def __init__(self, path: Path | None = None, contents: Contents = _NOTHING) -> None:
        """The file need not exist yet. Without a path it holds `contents`, which cannot be changed."""
        self.path = path
        self._lock = threading.Lock()
        self._version = file_version(path) if path else ""
        self._contents, self._problem = self._read()[1] if path else contents, ""
        self._looked = time.monotonic()

    def current(self, fresh: bool = False) -> Contents:
        """The same object until the file changes. It may be a second old, unless `fresh`."""
        if self.path and (fresh or time.monotonic() - self._looked >= _LOOK_EVERY_S):
            with self._lock:
                self._looked = time.monotonic()
                if (version := file_version(self.path)) != self._version:
                    self._version = version
                    self._reload()
        return self._contents

    @property
    def problem(self) -> str:
        """Why the file as it stands is not in use, or else nothing."""
        self.current()
        return self._problem

    def add(self, fix: Fix) -> Fix:
        """Save a draft, or put back a removed fix. Returns it with its id."""
        import tomlkit

        fix = replace(fix, id=fix.id or token_hex(4))
        with self._editing() as (document, _):
            if not document.get("fix"):
                document["fix"] = tomlkit.aot()
            document["fix"].append(_written(fix))
        return fix

    def edit(self, fix: Fix, revision: str) -> Fix:
        """Replace the fix with this id, unless it is no longer at `revision`. Returns the one replaced."""
        with self._editing() as (document, contents):
            place = _place(contents, fix.id, revision)
            table, wanted = document["fix"][place], _written(fix)
            for name in set(table) - set(wanted):
                del table[name]
            table.update({name: value for name, value in wanted.items() if table.get(name) != value})
        return contents.fixes[place]

    def remove(self, fix_id: str, revision: str) -> Fix:
        """Remove a fix, unless it is no longer at `revision`. Returns it."""
        with self._editing() as (document, contents):
            place = _place(contents, fix_id, revision)
            del document["fix"][place]
        return contents.fixes[place]

    def set_notice(self, notice: Notice | None, replacing: Notice | None) -> None:
        """Set or remove the notice, unless it is no longer `replacing`, the one that the editor saw."""
        with self._editing() as (document, contents):
            if contents.notice != replacing:
                raise Conflict("Someone else has changed the notice. Look at theirs, and then try again.")
            document.pop("notice", None)
            if notice:
                document["notice"] = {"text": notice.text} | ({"until": notice.until} if notice.until else {})

    def respell(self, word: str, said: str | None) -> None:
        """Have a word or a name said as `said` is. None removes its respelling."""
        word = sayable(word, "A word")
        with self._editing() as (document, _):
            if "respellings" not in document:
                document["respellings"] = {}
            table = document["respellings"]
            for same in [each for each in table if each.lower() == word.lower()]:
                del table[same]
            if said is not None:
                table[word] = sayable(said, "A respelling")

    def _read(self) -> tuple[str, Contents]:
        try:
            # Text pasted from a web page has no-break spaces.
            text = read_text(self.path).replace("\xa0", " ") if self.path else ""
            return (text, parse(text)) if text.strip() else (EMPTY, _NOTHING)
        except FileNotFoundError:
            return EMPTY, _NOTHING
        except OSError as error:
            raise InputError(f"Cannot read the fixes in {self.path}: {error.strerror}. Check it.") from None
        except InputError as error:
            raise InputError(f"{self.path} needs mending, as docs/fixes.md describes. {error}") from None

    def _reload(self) -> None:
        try:
            self._contents, self._problem = self._read()[1], ""
        except InputError as error:
            if (problem := f"{error} Until then, the last good fixes stay in use.") != self._problem:
                log.warning("%s", problem)
            self._problem = problem

    @contextmanager
    def _editing(self) -> Iterator[tuple[Any, Contents]]:
        """The file as a document that keeps its comments, which is checked and saved afterwards."""
        import tomlkit
        from filelock import FileLock, Timeout
        from tomlkit.items import AoT

        if not self.path:
            raise InputError("This service has no fixes file. Start it with --fixes FILE.")
        path = self.path.resolve()  # A link into a git checkout must stay a link.
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(path.with_name(f".{path.name}.lock"), timeout=_LOCK_WAIT_S):
                text, contents = self._read()
                document = tomlkit.parse(text)
                if contents.fixes and not isinstance(document["fix"], AoT):  # They stand in one inline list.
                    del document["fix"]
                    document["fix"] = AoT([_written(each) for each in contents.fixes])
                yield document, contents
                parse(text := _CRAMPED.sub(r"\1\n", tomlkit.dumps(document)))
                _replace(path, text)
        except Timeout:
            raise VoiceAppError(f"Another editor is holding {path}. Try again in a moment.") from None
        except OSError as error:
            raise VoiceAppError(
                f"Cannot save the fixes in {path}: {error.strerror or error}. "
                "Make room there, or name another place with --fixes FILE."
            ) from error
        with self._lock:
            self._reload()


def _written(fix: Fix) -> Any:
    """A fix as a TOML table. It has one wording a line, so that a change to one is one line in git."""
    import tomlkit

    table = tomlkit.table()
    table.update(fix_table(fix))
    table["wordings"].multiline(len(fix.wordings) > 1)
    return table


def _place(contents: Contents, fix_id: str, revision: str) -> int:
    for place, fix in enumerate(contents.fixes):
        if fix.id == fix_id:
            if fix.revision != revision:
                raise Conflict("Someone else has changed this fix. Look at theirs, and then try again.")
            return place
    raise Conflict("This fix is no longer there. Add it again if it is still needed.")


def _replace(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.new")
    try:
        with draft.open("w", encoding="utf-8", newline="") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
