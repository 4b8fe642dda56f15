"""The speech recognisers that `--engine` can name. Only the chosen one is imported.

To add one, write a module with `def open_engine(options: AsrOptions) -> AsrEngine`, and list it in `ENGINES`.
"""

from enum import StrEnum
from importlib import import_module
from typing import TYPE_CHECKING

from voiceapp.settings import AsrOptions

if TYPE_CHECKING:  # The command line reads `ENGINES`, and must start without numpy.
    from voiceapp.asr.recognizer import AsrEngine

ENGINES = {
    "whisper": "voiceapp.asr.whisper.engine",
    "vosk": "voiceapp.asr.vosk.engine",
}

Engine = StrEnum("Engine", {name: name for name in ENGINES})  # type: ignore[misc]


def open_recognizer(options: AsrOptions) -> "AsrEngine":
    engine: AsrEngine = import_module(ENGINES[options.engine]).open_engine(options)
    return engine
