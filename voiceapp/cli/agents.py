"""Open the agent and the speaker, for the commands that answer questions."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from voiceapp.cli.output import progress
from voiceapp.settings import AsrOptions, Binding, bundled, cache_folder

if TYPE_CHECKING:
    from voiceapp.call.agent import Agent
    from voiceapp.call.speaker import Speaker

log = logging.getLogger(__name__)


def open_agent(
    index: str | None,
    asr_options: AsrOptions = AsrOptions(),
    binding: Binding = Binding.OPEN,
    settings: Path | None = None,
    router: Path | None = None,
    fixes: Path | None = None,
) -> "Agent":
    """Open an agent on `index`, or else on the sample, which has settings and routes of its own."""
    from voiceapp.call.agent import Agent
    from voiceapp.call.config import read_config
    from voiceapp.fixes.file import FixFile
    from voiceapp.fixes.place import default_path
    from voiceapp.index.cache import open_index

    if index is None and settings is None:
        service = bundled("sample") / ".service"
        settings, router = service / "settings.toml", router or service / "routes.csv"
    config = read_config(settings)
    if fixes and not fixes.exists():
        log.warning("There are no fixes in %s yet. The first that is saved will make that file.", fixes)
    name = index or bundled("sample")
    opened, file = open_index(name, progress), FixFile(fixes or default_path(name))
    return Agent(opened, asr_options, binding, config, router, fixes=file)


def open_speaker(agent: "Agent", voice: str | None) -> "Speaker":
    from voiceapp.call.speaker import Speaker
    from voiceapp.tts.cache import SpeechCache
    from voiceapp.tts.voice import open_voice

    opened = open_voice(voice or agent.config.voice)
    fingerprint = getattr(opened, "fingerprint", None)
    cache = SpeechCache(cache_folder() / "speech", fingerprint) if fingerprint else None
    return Speaker(opened, agent.config.prompts.all(), agent.fixes, cache)
