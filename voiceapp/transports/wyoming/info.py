"""What the server offers, in answer to `describe`."""

from typing import Any

from wyoming.info import (
    AsrModel,
    AsrProgram,
    Attribution,
    HandleModel,
    HandleProgram,
    Info,
    TtsProgram,
    TtsVoice,
)

from voiceapp.settings import RELEASE

LANGUAGE = "en"


def _named(name: str, description: str) -> dict[str, Any]:
    attribution = Attribution(name="voiceapp", url="")
    return {
        "name": name,
        "description": description,
        "attribution": attribution,
        "installed": True,
        "version": RELEASE,
    }


_DOCUMENTS: dict[str, Any] = _named("documents", "The documents being served") | {"languages": [LANGUAGE]}

INFO = Info(
    asr=[
        AsrProgram(
            **_named("voiceapp", "Recognition under the documents' grammar"), models=[AsrModel(**_DOCUMENTS)]
        )
    ],
    handle=[
        HandleProgram(**_named("voiceapp", "Answers from the documents"), models=[HandleModel(**_DOCUMENTS)])
    ],
    tts=[
        TtsProgram(
            **_named("voiceapp", "Speech"),
            voices=[TtsVoice(**_named("default", "The server's voice"), languages=[LANGUAGE])],
        )
    ],
)
