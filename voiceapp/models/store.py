"""Fetch a pinned model once, check it, and keep it ready to run."""

import hashlib
import json
import logging
import shutil
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from voiceapp.errors import VoiceAppError
from voiceapp.models.failures import NO_ROOM, diagnose
from voiceapp.settings import bundled, cache_folder

log = logging.getLogger(__name__)

# Written last, with every file's size: a folder without it, or at odds with it, is not installed.
_RECEIPT = "receipt.json"


@dataclass(frozen=True)
class Model:
    """An entry of `models/manifest.toml`."""

    repository: str
    revision: str
    licence: str
    files: dict[str, str]


@dataclass(frozen=True)
class Converter:
    """Makes a model's runnable files from its downloaded ones. A new `version` makes them again."""

    convert: Callable[[dict[str, Path], Path], None]
    version: int


@cache
def manifest() -> dict[str, Model]:
    entries = tomllib.loads((bundled("models") / "manifest.toml").read_text(encoding="utf-8"))
    return {name: Model(**entry) for name, entry in entries.items()}


def _copy(downloads: dict[str, Path], folder: Path) -> None:
    for name, path in downloads.items():
        shutil.copyfile(path, folder / name)


_AS_DOWNLOADED = Converter(_copy, version=1)


def model_folder(name: str, converter: Converter = _AS_DOWNLOADED) -> Path:
    """The folder of a model's files, under their base names. Only the first call needs a network."""
    model = manifest()[name]
    folder = cache_folder() / "models" / f"{name}-{model.revision[:8]}-v{converter.version}"
    if not _is_installed(folder):
        try:
            _install(model, converter, folder)
        except OSError as error:
            cause = error.strerror or error
            cure = "Make room there" if error.errno in NO_ROOM else "Check that folder and its permissions"
            raise VoiceAppError(
                f"Cannot install the model {name} in {folder.parent}: {cause}. "
                f"{cure}, or set VOICEAPP_CACHE to another folder."
            ) from error
    return folder


def _is_installed(folder: Path) -> bool:
    try:
        sizes = json.loads((folder / _RECEIPT).read_text(encoding="utf-8"))
        return all((folder / name).stat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def _install(model: Model, converter: Converter, folder: Path) -> None:
    from filelock import FileLock

    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{folder}.lock"):
        if _is_installed(folder):  # Another process got here first.
            return
        log.info("Setting up %s; this happens once.", model.repository)
        downloads = {Path(file).name: _download(model, file) for file in model.files}
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        converter.convert(downloads, folder)
        for path in folder.iterdir():  # ONNX writes weights for their owner alone, not for a service's user.
            path.chmod(folder.stat().st_mode & 0o666)
        sizes = {path.name: path.stat().st_size for path in folder.iterdir()}
        (folder / _RECEIPT).write_text(json.dumps(sizes), encoding="utf-8")


def _download(model: Model, file: str) -> Path:
    from huggingface_hub import constants, hf_hub_download

    for again in (False, True):  # The hub's own cache may hold a damaged copy.
        try:
            path = Path(
                hf_hub_download(model.repository, file, revision=model.revision, force_download=again)
            )
        except Exception as error:  # The hub client passes on whatever its HTTP library raises.
            cause, cure = diagnose(error, constants.HF_HUB_CACHE)
            if constants.HF_HUB_OFFLINE:
                cause, cure = "HF_HUB_OFFLINE forbids downloads", "Unset it"
            raise VoiceAppError(
                f"Cannot download {file} of {model.repository} from Hugging Face: {cause}. "
                f"{cure}, and run the command again."
            ) from error
        with path.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() == model.files[file]:
                return path
    raise VoiceAppError(
        f"{file} of {model.repository} arrived damaged twice: its checksum is not the pinned one. "
        "Check any proxy between you and Hugging Face, and run the command again."
    )
