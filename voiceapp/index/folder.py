"""An index on disk: a manifest, and a folder of .npy arrays that it names.

A build writes a new folder of arrays and then replaces the manifest in one step, so a reader
sees the old index or the new one, whatever happens to the writer.
"""

import dataclasses
import json
import os
import re
import shutil
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from secrets import token_hex
from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.errors import InputError, VoiceAppError
from voiceapp.index.index import Index

FORMAT_VERSION = 1
MANIFEST = "voiceapp-index.json"

_LOCK = "voiceapp-index.lock"
_ARRAYS = re.compile(r"arrays-[0-9a-f]{8}")


def is_index(path: Path) -> bool:
    """Whether `path` is an index folder, whole or not."""
    return (path / MANIFEST).exists() or any(_ARRAYS.fullmatch(each.name) for each in path.glob("arrays-*"))


def check_destination(folder: Path) -> None:
    empty = not folder.exists() or (folder.is_dir() and all(each.name == _LOCK for each in folder.iterdir()))
    if not empty and not is_index(folder):
        raise InputError(f"{folder} exists and is not an index. Name a new or empty folder for the index.")


def write_index(index: Index, folder: Path) -> None:
    from filelock import FileLock

    check_destination(folder)
    arrays = folder / f"arrays-{token_hex(4)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK):
            arrays.mkdir()
            checksums = {name: _save(array, arrays / name) for name, array in _flatten(index, "")}
            manifest = {"version": FORMAT_VERSION, "arrays": arrays.name, "crc32": checksums}
            with (arrays / MANIFEST).open("w", encoding="utf-8") as stream:
                json.dump(manifest, stream, indent=1)
                stream.flush()
                os.fsync(stream.fileno())
            (arrays / MANIFEST).replace(folder / MANIFEST)
            for old in folder.iterdir():
                if old != arrays and _ARRAYS.fullmatch(old.name):
                    shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        shutil.rmtree(arrays, ignore_errors=True)
        raise VoiceAppError(
            f"Cannot write the index to {folder}: {error.strerror or error}. "
            "Make room, or choose another folder."
        ) from error


def read_index(folder: Path) -> Index:
    """Check every array, and map it into memory."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["version"] > FORMAT_VERSION:
            raise InputError(
                f"The index {folder} has format {manifest['version']}, from a newer voiceapp. "
                "Upgrade voiceapp, or index the documents again."
            )

        def load(name: str) -> NDArray[Any]:
            path = folder / manifest["arrays"] / name
            if _checksum(path) != manifest["crc32"][name]:
                raise ValueError(f"{name} has changed")
            return np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))

        index: Index = _assemble(Index, "", load)
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = f"{Path(error.filename).name}: {error.strerror}" if isinstance(error, OSError) else error
        raise InputError(
            f"The index {folder} is damaged ({cause}). "
            f"Build it again: voiceapp index DOCUMENTS --out {folder}"
        ) from error
    return index


def _flatten(table: Any, prefix: str) -> Iterator[tuple[str, NDArray[Any]]]:
    for field in dataclasses.fields(table):
        value = getattr(table, field.name)
        if dataclasses.is_dataclass(value):
            yield from _flatten(value, f"{prefix}{field.name}.")
        else:
            yield f"{prefix}{field.name}.npy", value


def _assemble(kind: Any, prefix: str, load: Callable[[str], NDArray[Any]]) -> Any:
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
