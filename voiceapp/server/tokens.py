"""The tokens that `voiceapp start` makes once and keeps, so that its links go on working."""

import json
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from secrets import token_hex

from voiceapp.errors import InputError

_VERSION = 1


def kept_tokens(path: Path) -> tuple[str, str]:
    """The operator's token and the callers', from a file that only its owner can read."""
    try:
        if not path.exists():
            _create(path)
        path.chmod(0o600)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot keep tokens in {path.parent}: {error.strerror}. Name another folder with --data."
        ) from None
    with suppress(ValueError):
        match json.loads(content):
            case {"version": int(version)} if version > _VERSION:
                raise InputError(f"{path} is from a newer release. Upgrade voiceapp.")
            case {"operator": str(operator), "callers": str(callers)}:
                if operator and callers and operator != callers:
                    return operator, callers
    raise InputError(f"{path} is damaged. Delete it, and new links will be made.")


def _create(path: Path) -> None:
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=".", delete=False) as draft:
        json.dump({"version": _VERSION, "operator": token_hex(16), "callers": token_hex(16)}, draft, indent=1)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)
