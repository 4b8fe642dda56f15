"""A call of one turn, typed or recorded, whose reply is not spoken."""

import asyncio
from collections.abc import AsyncIterator

from voiceapp.audio.pcm import Audio
from voiceapp.call.channel import Channel, ChannelEvent, EndOfTurn, Text

_CHUNK_S = 0.25  # Other calls get the event loop between chunks.


class QueryChannel(Channel):
    push_to_talk = one_turn = True

    def __init__(self, query: Text | Audio) -> None:
        self._query = query
        self._answered = asyncio.Event()

    async def events(self) -> AsyncIterator[ChannelEvent]:
        if isinstance(query := self._query, Text):
            yield query
        else:
            for chunk in query.chunks(_CHUNK_S):
                yield chunk
            yield EndOfTurn()
        await self._answered.wait()

    async def play(self, audio: Audio) -> None:
        pass

    def prompt_done(self) -> None:
        self._answered.set()

    async def transfer(self, target: str) -> bool:
        return True  # The turn names the target, and the rest is up to whoever asked.
