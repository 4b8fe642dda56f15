"""Typed calls, with every turn kept."""

from voiceapp.call.agent import Agent
from voiceapp.call.config import read_config


def call(agent, *texts):
    """The last state, and the reply to each text. An empty text is a silence."""
    state, turns = agent.greet()[0], []
    for text in texts:
        state, turn = agent.read(state, text)
        turns.append(turn)
    return state, turns


def with_settings(agent, folder, settings):
    (folder / "settings.toml").write_text(settings, encoding="utf-8")
    return Agent(agent.collection.index, config=read_config(folder / "settings.toml"))
