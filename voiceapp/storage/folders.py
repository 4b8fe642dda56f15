"""Store a table on disk, atomically: a manifest, and a folder of .npy arrays that it names.

A writer fills a new folder of arrays and then replaces the manifest in one step, so a reader sees the old
table or the new one, whatever happens to the writer.
"""

import dataclasses
import json
import os
import re
import shutil
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from secrets import token_hex
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from voiceapp.errors import InputError, VoiceAppError

T = TypeVar("T")
Load = Callable[[str], NDArray[Any]]  # An array, by its file's name.

_LOCK = "voiceapp.lock"
_ARRAYS = re.compile(r"arrays-[0-9a-f]{8}")


@dataclass(frozen=True)
class Format(Generic[T]):
    """How one kind of thing is stored. `table` is a dataclass of arrays, and of such dataclasses."""

    table: type[T]
    kind: str
    version: int
    rebuild: str  # The command that makes one, without its --out.
    # For each earlier version, what makes the arrays that it lacks or stores otherwise, by their names.
    upgrades: Mapping[int, Callable[[Load], Mapping[str, NDArray[Any]]]] = dataclasses.field(
        default_factory=dict
    )

    def manifest(self, folder: Path) -> Path:
        return folder / f"voiceapp-{self.kind}.json"

    def is_in(self, folder: Path) -> bool:
        """Whether `folder` holds one of these, whole or not."""
        if any(folder.glob("voiceapp-*.json")):
            return self.manifest(folder).exists()
        return (folder / _LOCK).exists() or any(
            _ARRAYS.fullmatch(each.name) for each in folder.glob("arrays-*")
        )

    def check_destination(self, folder: Path) -> None:
        if folder.exists() and not self.is_in(folder) and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(
                f"{folder} exists and is not a voiceapp {self.kind}. Name a new or empty folder."
            )

    def write(self, table: T, folder: Path) -> None:
        with self._writing(folder) as arrays:
            checksums = {name: _save(array, arrays / name) for name, array in flatten(table, "")}
            draft = self.manifest(arrays)
            with draft.open("w", encoding="utf-8") as stream:
                json.dump(
                    {"version": self.version, "arrays": arrays.name, "crc32": checksums}, stream, indent=1
                )
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(self.manifest(folder))

    def read(self, folder: Path) -> T:
        """Check every array, and map it into memory."""
        manifest = b""
        while True:
            try:
                manifest = self.manifest(folder).read_bytes()
                return self._read(folder, json.loads(manifest))
            except (OSError, ValueError, KeyError, TypeError) as error:
                if manifest and manifest != self.manifest(folder).read_bytes():
                    continue  # A writer has replaced it meanwhile.
                named = isinstance(error, OSError) and error.filename
                cause = f"{Path(named).name} cannot be read" if named else error
                raise InputError(
                    f"The {self.kind} {folder} is damaged ({cause}). "
                    f"Build it again: {self.rebuild} --out {folder}"
                ) from error

    def _read(self, folder: Path, manifest: dict[str, Any]) -> T:
        if manifest["version"] > self.version:
            raise InputError(
                f"The {self.kind} {folder} has format {manifest['version']}, from a newer voiceapp. "
                f"Upgrade voiceapp, or build it again: {self.rebuild} --out {folder}"
            )

        def load(name: str) -> NDArray[Any]:
            path = folder / manifest["arrays"] / name
            if _checksum(path) != manifest["crc32"][name]:
                raise ValueError(f"{name} has changed")
            return np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))

        upgrade = self.upgrades.get(manifest["version"])
        made = upgrade(load) if upgrade else {}
        table: T = _assemble(self.table, "", lambda name: made[name] if name in made else load(name))
        return table

    @contextmanager
    def _writing(self, folder: Path) -> Iterator[Path]:
        from filelock import FileLock

        self.check_destination(folder)
        arrays = folder / f"arrays-{token_hex(4)}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with FileLock(folder / _LOCK):
                arrays.mkdir()
                yield arrays
                for old in folder.iterdir():  # Readers keep what they have mapped.
                    if old != arrays and _ARRAYS.fullmatch(old.name):
                        shutil.rmtree(old, ignore_errors=True)
        except OSError as error:
            shutil.rmtree(arrays, ignore_errors=True)
            raise VoiceAppError(
                f"Cannot write the {self.kind} to {folder}: {error.strerror or error}. "
                "Make room, or choose another folder."
            ) from error


def flatten(table: Any, prefix: str) -> Iterator[tuple[str, NDArray[Any]]]:
    for field in dataclasses.fields(table):
        value = getattr(table, field.name)
        if dataclasses.is_dataclass(value):
            yield from flatten(value, f"{prefix}{field.name}.")
        else:
            yield f"{prefix}{field.name}.npy", value


def _assemble(kind: Any, prefix: str, load: Load) -> Any:
    if not hasattr(kind, "__dataclass_fields__"):
        return load(f"{prefix}npy")
    return kind(
        *(_assemble(field.type, f"{prefix}{field.name}.", load) for field in dataclasses.fields(kind))
    )


def _save(array: NDArray[Any], path: Path) -> int:
    with path.open("wb") as stream:
        np.save(stream, array, allow_pickle=False)
        stream.flush()
        os.fsync(stream.fileno())
    return _checksum(path)


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum
