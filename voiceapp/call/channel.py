"""What the live loop needs from a transport."""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from dataclasses import dataclass

from voiceapp.audio.pcm import Audio


@dataclass(frozen=True)
class StartOfTurn:
    """On a push-to-talk channel, the caller has pressed, which stops the prompt."""


@dataclass(frozen=True)
class EndOfTurn:
    """On a push-to-talk channel, the caller has let go."""


@dataclass(frozen=True)
class Key:
    """One press of a telephone key, or a tap on the option with this number."""

    digit: str


@dataclass(frozen=True)
class Text:
    """A turn that was typed, or the name of a topic that was tapped."""

    text: str
    document: str = ""  # The id of the topic's document.
    heading: str = ""  # Of its section, unless the topic is the whole document.


@dataclass(frozen=True)
class Hold:
    """The call is put on hold, or taken off it. On hold, its audio and its silence are ignored."""

    held: bool


ChannelEvent = Audio | StartOfTurn | EndOfTurn | Key | Text | Hold


class Channel(ABC):
    """One call's audio and events. The transport opens it, and closes it once the loop has returned."""

    push_to_talk = False  # Whether each spoken turn ends with `EndOfTurn`, rather than with a pause.
    one_turn = False  # Whether there is no next turn, so that a failure is an error and gets no apology.
    returning = False  # Whether the caller is back from a transfer that nobody answered.

    @abstractmethod
    def events(self) -> AsyncIterator[ChannelEvent]:
        """What the caller does, until they hang up.

        Audio comes in pieces of any length at one rate. Unless `push_to_talk`, it comes without
        a break, silence included, since the loop counts time in it.
        """

    @abstractmethod
    async def play(self, audio: Audio) -> None:
        """Return once the caller has heard `audio`, or is about to have. Cancelling silences the rest."""

    def prompt_done(self) -> None:  # noqa: B027 (most channels have no use for it)
        """The whole prompt has been played, and it is the caller's turn."""

    async def transfer(self, target: str) -> bool:
        """Hand the caller over, and return whether that worked. If so, the loop returns."""
        return False
