"""Open what the answering commands share."""

from typing import TYPE_CHECKING

from voiceapp.cli.output import progress
from voiceapp.settings import Binding, Hearing, bundled

if TYPE_CHECKING:
    from voiceapp.call.agent import Agent
    from voiceapp.call.config import Config
    from voiceapp.call.speaker import Speaker


def open_agent(index: str | None, hearing: Hearing, binding: Binding, config: "Config") -> "Agent":
    from voiceapp.call.agent import Agent
    from voiceapp.index.opening import open_index

    return Agent(open_index(index or bundled("sample"), progress), hearing, binding, config)


def open_speaker(config: "Config", voice: str | None) -> "Speaker":
    from voiceapp.call.speaker import Speaker
    from voiceapp.speech.voice import open_voice

    return Speaker(open_voice(voice or config.voice), config.prompts.all())
