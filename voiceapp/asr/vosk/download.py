"""Find or fetch the small English model, in the places that Vosk's own loader uses.

That loader exits the process on some failures, waits forever on others, and unpacks in place, so
that an interrupted run leaves half a model behind.
"""

import json
import logging
import re
import shutil
import zlib
from collections.abc import Sequence
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import urlopen
from zipfile import BadZipFile, ZipFile

from filelock import FileLock

from voiceapp.asr.vosk.folders import missing_files
from voiceapp.errors import VoiceAppError
from voiceapp.models.failures import diagnose

log = logging.getLogger(__name__)

_LANGUAGE = "en-us"
_NAME = re.compile(rf"vosk-model(-small)?-{_LANGUAGE}[\w.-]*")
_TIMEOUT_S = 15


def english_model(folders: Sequence[Path], site: str) -> Path:
    """The first whole model in `folders`; or else one from `site`, installed in the last of them."""
    try:
        if found := _find(folders):
            return found
        home = folders[-1]
        home.mkdir(parents=True, exist_ok=True)
        with FileLock(home / ".download.lock"):
            return _find(folders) or _install(site, home)  # Another process may have got here first.
    except (OSError, HTTPException, BadZipFile, zlib.error, EOFError, ValueError) as error:
        cause, cure = diagnose(error, folders[-1])
        raise VoiceAppError(
            f"Cannot get Vosk's small English model from {site}: {cause}. {cure}, "
            "or unpack a model from there yourself and pass --vosk-model FOLDER."
        ) from error


def _find(folders: Sequence[Path]) -> Path | None:
    for folder in folders:
        named = [each for each in folder.glob("vosk-model*") if _NAME.fullmatch(each.name)]
        # Small ones take grammars, so they go first. vosk-server's VOSK_MODEL_PATH is the model itself.
        for model in (*sorted(named, key=lambda each: ("-small-" not in each.name, each.name)), folder):
            if not missing_files(model):
                return model
    return None


def _install(site: str, home: Path) -> Path:
    name = _current_name(site)
    log.info("Downloading %s; this happens once.", name)
    with TemporaryDirectory(prefix=".download-", dir=home) as temporary:
        archive, unpacked = Path(temporary, "model.zip"), Path(temporary, name)
        with urlopen(f"{site}{name}.zip", timeout=_TIMEOUT_S) as response, archive.open("wb") as file:
            shutil.copyfileobj(response, file)
            if response.length:
                raise ValueError("the download was cut off")
        with ZipFile(archive) as files:
            files.extractall(temporary)  # This checks each file's CRC.
        if missing := missing_files(unpacked):
            raise ValueError(f"the archive lacks {missing[0]}")
        shutil.rmtree(home / name, ignore_errors=True)  # What an interrupted loader left.
        return unpacked.rename(home / name)


def _current_name(site: str) -> str:
    with urlopen(f"{site}model-list.json", timeout=_TIMEOUT_S) as response:
        try:
            models = json.load(response)
        except ValueError:
            raise ValueError("its list of models is not JSON") from None
    for model in models if isinstance(models, list) else ():
        match model:
            case {"name": str(name), "type": "small", "obsolete": "false"} if _NAME.fullmatch(name):
                return name
    raise ValueError("its list of models names none")
