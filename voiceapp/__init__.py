"""Ask a collection of documents by voice. The names here are the whole public API."""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from voiceapp.errors import InputError, VoiceAppError

if TYPE_CHECKING:
    from voiceapp.asr.match import Match
    from voiceapp.call.turn import Turn
    from voiceapp.grammar.loading.catalog import Grammars
    from voiceapp.service import Conversation, Recognizer, Service, build_index

__all__ = [
    "Conversation",
    "Grammars",
    "InputError",
    "Match",
    "Recognizer",
    "Service",
    "Turn",
    "VoiceAppError",
    "build_index",
]

# Left alone, both libraries report their use to their makers. They read these once, on being imported.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without the models' libraries."""
    if name not in __all__:
        raise AttributeError(f"module 'voiceapp' has no attribute {name!r}")
    return getattr(import_module("voiceapp.service"), name)
