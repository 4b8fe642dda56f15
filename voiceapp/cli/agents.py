"""Open the agent and the speaker, for the commands that answer questions."""

from pathlib import Path
from typing import TYPE_CHECKING

from voiceapp.cli.output import progress
from voiceapp.settings import AsrOptions, Binding, bundled

if TYPE_CHECKING:
    from voiceapp.call.agent import Agent
    from voiceapp.call.config import Config
    from voiceapp.call.speaker import Speaker


def open_agent(
    index: str | None,
    asr_options: AsrOptions = AsrOptions(),
    binding: Binding = Binding.OPEN,
    settings: Path | None = None,
    router: Path | None = None,
) -> "Agent":
    """Open an agent on `index`, or else on the sample, which has settings and routes of its own."""
    from voiceapp.call.agent import Agent
    from voiceapp.call.config import read_config
    from voiceapp.index.cache import open_index

    if index is None and settings is None:
        service = bundled("sample") / ".service"
        settings, router = service / "settings.toml", router or service / "routes.csv"
    config = read_config(settings)
    return Agent(open_index(index or bundled("sample"), progress), asr_options, binding, config, router)


def open_speaker(config: "Config", voice: str | None) -> "Speaker":
    from voiceapp.call.speaker import Speaker
    from voiceapp.tts.voice import open_voice

    return Speaker(open_voice(voice or config.voice), config.prompts.all())
