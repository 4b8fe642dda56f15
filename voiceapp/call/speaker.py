"""Synthesize and play replies clause by clause, so that the first words come quickly."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from voiceapp.audio.pcm import Audio
from voiceapp.call.channel import Channel
from voiceapp.call.turn import Turn
from voiceapp.call.workers import in_background, urgently
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.speech import respelt
from voiceapp.stopwatch import timed
from voiceapp.text.sentences import split_sentences
from voiceapp.tts.clauses import clauses
from voiceapp.tts.delivery import Delivery
from voiceapp.tts.trim import without_pause
from voiceapp.tts.voice import Voice

_FIRST_CLAUSE_WORDS = 3
_CLAUSE_WORDS = 14


@dataclass
class Playback:
    """The part of a reply that is still to play: the next clause as audio, and the rest as text."""

    clause: Audio
    rest: list[str]
    delivery: Delivery


@dataclass
class Prompt:
    """A reply to speak, and how far it has been played."""

    turn: Turn
    playback: Playback | None = None
    is_dictation: bool = False

    @property
    def is_readout(self) -> bool:
        """Whether the caller is being told something. The last clause of an answer asks them instead."""
        is_at_end = self.playback is not None and not self.playback.rest
        return self.is_dictation or (self.turn.status == "answer" and not is_at_end)


class Speaker:
    """Speaks for all calls with one voice. Each sentence of `fixed_prompts` is synthesized only once.

    It says words as `fixes` respells them.
    """

    def __init__(self, voice: Voice, fixed_prompts: Iterable[str] = (), fixes: FixFile | None = None) -> None:
        self._fixes = fixes or FixFile()
        self._voice = voice
        self._fixed: dict[str, Audio | None] = {
            sentence: None
            for prompt in fixed_prompts
            for sentence in split_sentences(prompt)
            if "{" not in sentence
        }

    def warm_up(self, *prompts: str) -> None:
        for prompt in prompts:
            for piece in self._pieces(prompt):
                self._synthesize(piece, Delivery())

    async def prepare(self, text: str, delivery: Delivery = Delivery()) -> Playback:
        first, *rest = self._pieces(text)
        return Playback(
            self._ready(first, delivery) or await urgently(self._synthesize, first, delivery), rest, delivery
        )

    async def say(self, playback: Playback, channel: Channel) -> None:
        """Play a reply. If this is cancelled, saying it again goes on from the clause that was cut."""
        while playback.rest:
            following = asyncio.ensure_future(self._synthesize_ahead(playback.rest[0], playback.delivery))
            try:
                await channel.play(playback.clause)
                playback.clause, playback.rest = await following, playback.rest[1:]
            finally:
                following.cancel()
        await channel.play(playback.clause)

    async def whole(self, text: str) -> Audio:
        """All of a text as a caller would hear it, made behind the work that callers wait on."""
        parts = [await self._synthesize_ahead(piece, Delivery()) for piece in self._pieces(text)]
        return Audio(np.concatenate([part.samples for part in parts]), parts[0].sample_rate_hz)

    async def _synthesize_ahead(self, piece: str, delivery: Delivery) -> Audio:
        return self._ready(piece, delivery) or await in_background(self._synthesize, piece, delivery)

    def _ready(self, piece: str, delivery: Delivery) -> Audio | None:
        return self._fixed.get(piece) if delivery == Delivery() else None

    def _pieces(self, text: str) -> list[str]:
        pieces: list[str] = []
        for sentence in split_sentences(respelt(text, self._fixes.current().respellings)) or [""]:
            first_words = _CLAUSE_WORDS if pieces else _FIRST_CLAUSE_WORDS
            pieces += [sentence] if sentence in self._fixed else clauses(sentence, first_words, _CLAUSE_WORDS)
        return pieces

    def _synthesize(self, piece: str, delivery: Delivery) -> Audio:
        with timed("synthesis"):
            audio = delivery.at_volume(self._voice.synthesize(piece, delivery.speed))
        if piece in self._fixed and delivery == Delivery():
            self._fixed[piece] = audio
        return without_pause(audio) if piece.endswith(",") else audio
