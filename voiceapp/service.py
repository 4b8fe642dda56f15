"""The Python API for asking a collection."""

from os import PathLike
from pathlib import Path

from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import read_audio
from voiceapp.call.agent import Agent
from voiceapp.call.turn import Turn
from voiceapp.index.opening import index_documents, open_index
from voiceapp.settings import Binding, Profile, choice

FilePath = str | PathLike[str]


def build_index(*sources: FilePath, out: FilePath) -> None:
    """Index documents, or folders of them, into the folder `out`."""
    index_documents([Path(source) for source in sources], Path(out))


class Service:
    """A collection and its models, for any number of conversations on any threads.

    `index` is an index folder, or documents, which are indexed on first use.
    """

    def __init__(self, index: FilePath, *, profile: str = "default", grammar: str = "open") -> None:
        self._agent = Agent(open_index(Path(index)), choice(Profile, profile), choice(Binding, grammar))

    def conversation(self) -> "Conversation":
        return Conversation(self._agent)


class Conversation:
    """One caller's turns, in order. Get one from `Service.conversation`."""

    def __init__(self, agent: Agent) -> None:
        self._agent = agent
        self._state, self.greeting = agent.greet()

    def ask(self, text: str) -> Turn:
        self._state, turn = self._agent.read(self._state, text)
        return turn

    def hear(self, recording: FilePath) -> Turn:
        self._state, turn = self._agent.hear(self._state, find_speech(read_audio(Path(recording))))
        return turn
