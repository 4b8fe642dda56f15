"""Where things are kept, and the choices that every layer shares."""

import math
import os
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from voiceapp.errors import InputError

RELEASE = "0.2.0"

E = TypeVar("E", bound=StrEnum)


class Profile(StrEnum):
    """The trade between accuracy, and CPU and memory."""

    LIGHT = "light"
    DEFAULT = "default"
    ACCURATE = "accurate"


class Binding(StrEnum):
    """How hard a grammar binds the recogniser."""

    OPEN = "open"
    STRICT = "strict"
    OFF = "off"


@dataclass(frozen=True)
class AsrOptions:
    """How speech is recognised."""

    profile: Profile = Profile.DEFAULT
    engine: str = "whisper"  # One of those in asr/engines.py.
    vosk_model: Path | None = None
    grammar_memory_mb: float = 16
    allowed_hosts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.vosk_model and self.engine != "vosk":
            raise InputError(f"A Vosk model is given, but the engine is {self.engine}. Add --engine vosk.")
        if not 0 <= self.grammar_memory_mb < math.inf:
            raise InputError("The grammar memory must be a number of megabytes, from 0 up.")


def choice(kind: type[E], name: str) -> E:
    try:
        return kind(name)
    except ValueError:
        raise InputError(
            f"There is no {kind.__name__.lower()} {name!r}. Choose {' or '.join(kind)}."
        ) from None


def cache_folder() -> Path:
    """The home of models, of kept speech, and of indexes built on first use. All of it can be made again."""
    return Path(os.environ.get("VOICEAPP_CACHE") or user_cache_path("voiceapp"))


def bundled(name: str) -> Path:
    """A folder that ships with the product: inside a wheel, or at the top of a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / name
    return installed if installed.exists() else package.parent / name
