"""Say a reply with little dead air: its first clause at once, and the rest just in time."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass

from voiceapp.audio.pcm import Audio
from voiceapp.call.channel import Channel
from voiceapp.call.workers import in_background, urgently
from voiceapp.stopwatch import timed
from voiceapp.text.sentences import split_sentences
from voiceapp.tts.clauses import clauses
from voiceapp.tts.trim import without_pause
from voiceapp.tts.voice import Voice

_FIRST_CLAUSE_WORDS = 3
_CLAUSE_WORDS = 14


@dataclass
class Speech:
    """What is left to say of a reply, ready to begin."""

    opening: Audio
    rest: list[str]


class Speaker:
    """Shared by all calls. Each sentence of `fixed_prompts` is synthesized only once."""

    def __init__(self, voice: Voice, fixed_prompts: Iterable[str] = ()) -> None:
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
                self._synthesize(piece)

    async def prepare(self, text: str) -> Speech:
        first, *rest = self._pieces(text)
        return Speech(self._fixed.get(first) or await urgently(self._synthesize, first), rest)

    async def say(self, speech: Speech, channel: Channel) -> None:
        """If this is cancelled, saying `speech` again goes on from the clause that was cut."""
        while speech.rest:
            following = asyncio.ensure_future(self._later(speech.rest[0]))
            try:
                await channel.play(speech.opening)
                speech.opening, speech.rest = await following, speech.rest[1:]
            finally:
                following.cancel()
        await channel.play(speech.opening)

    async def _later(self, piece: str) -> Audio:
        return self._fixed.get(piece) or await in_background(self._synthesize, piece)

    def _pieces(self, text: str) -> list[str]:
        pieces: list[str] = []
        for sentence in split_sentences(text) or [""]:
            first_words = _CLAUSE_WORDS if pieces else _FIRST_CLAUSE_WORDS
            pieces += [sentence] if sentence in self._fixed else clauses(sentence, first_words, _CLAUSE_WORDS)
        return pieces

    def _synthesize(self, piece: str) -> Audio:
        with timed("synthesis"):
            audio = self._voice.synthesize(piece)
        if piece in self._fixed:
            self._fixed[piece] = audio
        return without_pause(audio) if piece.endswith(",") else audio
