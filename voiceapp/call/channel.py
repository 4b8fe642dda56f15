"""What the live loop needs from a transport."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Protocol

from voiceapp.audio.pcm import Audio


@dataclass(frozen=True)
class EndOfTurn:
    """On a push-to-talk channel, the caller has let go."""


class Channel(Protocol):
    @property
    def push_to_talk(self) -> bool:
        """Whether the channel ends each turn with `EndOfTurn`. Otherwise a pause ends it."""

    def events(self) -> AsyncIterator[Audio | EndOfTurn]:
        """The caller's audio, in pieces of any length at one rate. It ends when they hang up."""

    async def play(self, audio: Audio) -> None:
        """Return once the caller has heard `audio`. Cancelling silences what is left of it."""

    def prompt_done(self) -> None:
        """The whole prompt has been played, and it is the caller's turn."""
