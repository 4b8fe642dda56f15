"""Synthesize and play replies clause by clause, so that the first words come quickly."""

import asyncio
import time
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from voiceapp.audio.pcm import Audio
from voiceapp.call.channel import Channel
from voiceapp.call.turn import Turn
from voiceapp.call.workers import in_background, urgently
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.speech import respelt
from voiceapp.stopwatch import observe, timed
from voiceapp.text.sentences import split_sentences
from voiceapp.tts.cache import SpeechCache
from voiceapp.tts.clauses import clauses
from voiceapp.tts.delivery import Delivery
from voiceapp.tts.trim import without_pause
from voiceapp.tts.voice import Voice

_FIRST_CLAUSE_WORDS = 3
_CLAUSE_WORDS = 14


@dataclass(frozen=True)
class Clause:
    text: str
    may_keep: bool  # Whether it is known to hold none of a caller's words.


@dataclass
class Playback:
    """The part of a reply that is still to play: the next clause as audio, and the rest as text."""

    clause: Audio
    rest: list[Clause]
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
    """Speaks for all calls with one voice. It says words as `fixes` respells them.

    Only two kinds of sentence go into `cache`: those of `fixed_prompts` with nothing to fill in, and those
    that are passed as `quoted` from a document or a fix. Any other may hold a caller's words.
    """

    def __init__(
        self,
        voice: Voice,
        fixed_prompts: Iterable[str] = (),
        fixes: FixFile | None = None,
        cache: SpeechCache | None = None,
    ) -> None:
        self._fixes = fixes or FixFile()
        self._voice = voice
        self._cache = cache
        # These stay in memory too once they are said, so that a fault can be told without voice or disk.
        self._fixed: dict[str, Audio | None] = {
            sentence: None
            for prompt in fixed_prompts
            for sentence in split_sentences(prompt.replace(".{", ". {"))
            if "{" not in sentence
        }

    @property
    def fixed_sentences(self) -> list[str]:
        return list(self._fixed)

    @property
    def can_keep(self) -> bool:
        return self._cache is not None and self._cache.is_writable

    def warm_up(self, *prompts: str) -> None:
        for prompt in prompts:
            for clause in self.clauses_of(prompt):
                if not self._cached(clause, Delivery()):
                    self._synthesize(clause, Delivery())

    def keep(self, clause: Clause) -> None:
        """Block until the cache holds a clause, if it may."""
        if self._cache and clause.may_keep and not self._cache.get(clause.text, 1):
            self._cache.put(clause.text, 1, self._voice.synthesize(clause.text, 1))

    async def prepare(
        self, text: str, quoted: Iterable[str] = (), delivery: Delivery = Delivery()
    ) -> Playback:
        first, *rest = self.clauses_of(text, quoted)
        audio = await self._ready(first, delivery) or await urgently(self._synthesize, first, delivery)
        return Playback(audio, rest, delivery)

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
        parts = [await self._synthesize_ahead(clause, Delivery()) for clause in self.clauses_of(text)]
        return Audio(np.concatenate([part.samples for part in parts]), parts[0].sample_rate_hz)

    def clauses_of(self, text: str, quoted: Iterable[str] = ()) -> list[Clause]:
        respellings = self._fixes.current().respellings
        known = {sentence for each in quoted for sentence in split_sentences(respelt(each, respellings))}
        found: list[Clause] = []
        for sentence in split_sentences(respelt(text, respellings)) or [""]:
            if sentence in self._fixed:
                found.append(Clause(sentence, may_keep=True))
            else:
                pieces = clauses(sentence, _CLAUSE_WORDS if found else _FIRST_CLAUSE_WORDS, _CLAUSE_WORDS)
                found += [Clause(piece, may_keep=sentence in known) for piece in pieces]
        return found

    async def _synthesize_ahead(self, clause: Clause, delivery: Delivery) -> Audio:
        return await self._ready(clause, delivery) or await in_background(self._synthesize, clause, delivery)

    async def _ready(self, clause: Clause, delivery: Delivery) -> Audio | None:
        if not delivery.pace and (audio := self._fixed.get(clause.text)):
            return self._delivered(clause, delivery, audio)
        # On a thread of its own, a read waits behind no model, and a slow disk holds up no other call.
        return await asyncio.to_thread(self._cached, clause, delivery) if clause.may_keep else None

    def _cached(self, clause: Clause, delivery: Delivery) -> Audio | None:
        start = time.monotonic()
        if not (self._cache and clause.may_keep and (audio := self._cache.get(clause.text, delivery.speed))):
            return None
        observe("synthesis", time.monotonic() - start)
        return self._delivered(clause, delivery, audio)

    def _synthesize(self, clause: Clause, delivery: Delivery) -> Audio:
        with timed("synthesis"):
            audio = self._voice.synthesize(clause.text, delivery.speed)
        if self._cache and clause.may_keep:
            self._cache.put(clause.text, delivery.speed, audio)
        return self._delivered(clause, delivery, audio)

    def _delivered(self, clause: Clause, delivery: Delivery, audio: Audio) -> Audio:
        if clause.text in self._fixed and not delivery.pace:
            self._fixed[clause.text] = audio
        return delivery.at_volume(without_pause(audio) if clause.text.endswith(",") else audio)
