"""Many calls at once: admission, limits, shutting down, and telling observers."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from secrets import token_hex

from voiceapp.audio.pcm import Audio
from voiceapp.call.agent import Agent
from voiceapp.call.channel import Channel, ChannelEvent, Hold
from voiceapp.call.job import Job
from voiceapp.call.loop import Call, Exchange
from voiceapp.call.rate_limit import Pacer
from voiceapp.call.speaker import Speaker
from voiceapp.dialog.states import Farewell

log = logging.getLogger(__name__)

_FAREWELL_S = 10.0  # How long a last prompt may take before the line is cut.
_DEAD_AIR_S = 2.0
_WATCH_S = 0.25


@dataclass(eq=False)
class Line:
    """A call that is under way. `kind` names its channel, as in "sip"."""

    kind: str
    id: str = field(default_factory=lambda: token_hex(6))
    call: Call | Job = field(init=False)
    last_status: str = ""  # Of its latest turn.
    farewell: Farewell | None = None
    active_at: float = field(default_factory=time.monotonic)
    audio_at: float = field(default_factory=time.monotonic)  # When hands-free audio last came.
    held: bool = False


class Observer:
    """Is told of each call's start, turns and end, on the event loop."""

    def refused(self, kind: str) -> None: ...

    def started(self, line: Line) -> None: ...

    def exchanged(self, line: Line, exchange: Exchange) -> None: ...

    def ended(self, line: Line, reason: str) -> None: ...


class Switchboard:
    """Admits and supervises calls. Setting `agent` affects only the calls that start afterwards."""

    def __init__(self, agent: Agent, speaker: Speaker) -> None:
        self.agent = agent
        self.speaker = speaker
        self.observers: list[Observer] = []
        self.lines: dict[str, Line] = {}
        self.takes_feedback = False
        self.closing = False
        self._reserved = 0

    @property
    def accepting(self) -> bool:
        return not self.closing and len(self.lines) + self._reserved < self.agent.config.limits.max_calls

    @contextmanager
    def reserving(self) -> Iterator[None]:
        """Hold a line for work that comes before a call, such as decoding an upload."""
        self._reserved += 1
        try:
            yield
        finally:
            self._reserved -= 1

    def refuse(self, kind: str) -> str:
        """Count a caller who is turned away, and give the words to tell them."""
        for observer in self.observers:
            observer.refused(kind)
        return self.agent.config.prompts.busy

    async def turn_away(self, channel: Channel, kind: str) -> str:
        """Tell a caller that the lines are busy."""
        with suppress(OSError):  # TimeoutError is one.
            async with asyncio.timeout(_FAREWELL_S):
                await self.speaker.say(await self.speaker.prepare(self.refuse(kind)), channel)
        return "busy"

    async def answer(
        self,
        channel: Channel,
        kind: str,
        report: Callable[[Exchange], None] = lambda _: None,
        greet: bool = True,
        speak: bool = True,
    ) -> str:
        """Run a call, and return why it ended. Whatever goes wrong in it is logged, not raised."""
        if not self.accepting:
            return await self.turn_away(channel, kind)
        line = Line(kind)

        def on_exchange(exchange: Exchange) -> None:
            if self.takes_feedback and not exchange.is_greeting:
                exchange = replace(exchange, turn=replace(exchange.turn, feedback_id=token_hex(16)))
            report(exchange)
            self.report(line, exchange)

        line.call = Call(
            self.agent,
            _RateLimitedChannel(channel, line),
            self.speaker if speak else None,
            on_exchange,
            greet,
            None if channel.one_turn else partial(_log_fault, line),
        )
        return await self._occupy(line)

    async def run_job(self, kind: str, work: Callable[[Line], Coroutine[object, object, None]]) -> str:
        """Run `work` on a line, under the limits of a call, and return why it ended."""
        if not self.accepting:
            self.refuse(kind)
            return "busy"
        line = Line(kind)
        line.call = Job(self.agent, partial(work, line))
        return await self._occupy(line)

    def report(self, line: Line, exchange: Exchange) -> None:
        """Tell the observers of a turn."""
        line.active_at, line.last_status = time.monotonic(), exchange.turn.status
        for observer in self.observers:
            observer.exchanged(line, exchange)

    async def _occupy(self, line: Line) -> str:
        self.lines[line.id], reason = line, "hung_up"
        try:
            for observer in self.observers:
                observer.started(line)
            await self._supervise(line)
            if line.last_status in ("goodbye", "transfer"):
                reason = line.last_status
        except (ConnectionError, TimeoutError):  # Any other OSError is ours, and must reach the log.
            reason = "hung_up"
        except Exception:
            log.exception("Call %s failed.", line.id)
            reason = "error"
        finally:
            del self.lines[line.id]
            for observer in self.observers:
                observer.ended(line, line.farewell or reason)
        return line.farewell or reason

    async def close(self) -> None:
        """Take no more calls, and wait for those under way. Past the limit, they are told and ended."""
        self.closing = True
        deadline = time.monotonic() + self.agent.config.limits.shutdown_s
        while self.lines:
            for line in self.lines.values():
                if time.monotonic() > deadline or not line.call.begun:
                    line.farewell = Farewell.SHUTDOWN
            await asyncio.sleep(_WATCH_S)

    async def _supervise(self, line: Line) -> None:
        limits, start = self.agent.config.limits, time.monotonic()
        running = asyncio.create_task(line.call.run())
        try:
            while not line.farewell:
                if (await asyncio.wait([running], timeout=_WATCH_S))[0]:
                    return running.result()
                now = time.monotonic()
                if not line.call.begun and now - line.audio_at < _DEAD_AIR_S:  # A kiosk with nobody at it.
                    start = line.active_at = now
                elif now - start > limits.call_s:
                    line.farewell = Farewell.TOO_LONG
                elif now - line.active_at > limits.idle_s and not line.held:
                    line.farewell = Farewell.IDLE
            line.call.end(line.farewell)
            await asyncio.wait_for(running, _FAREWELL_S)
        finally:
            running.cancel()
            await asyncio.wait([running])


def _log_fault(line: Line, error: Exception) -> None:
    log.error("turn_failed", exc_info=error, extra={"fields": {"call": line.id, "channel": line.kind}})


class _RateLimitedChannel(Channel):
    """Reads events no faster than a caller could speak or type, so that a flooding peer only waits."""

    def __init__(self, channel: Channel, line: Line) -> None:
        self._channel = channel
        self._line = line
        self.push_to_talk, self.returning = channel.push_to_talk, channel.returning

    async def events(self) -> AsyncIterator[ChannelEvent]:
        pacer = Pacer()
        async for event in self._channel.events():
            if isinstance(event, Hold):
                self._line.held, self._line.active_at = event.held, time.monotonic()
            elif not self.push_to_talk:
                self._line.audio_at = time.monotonic()
            yield event
            await pacer.wait_after(event)

    async def play(self, audio: Audio) -> None:
        await self._channel.play(audio)

    def prompt_done(self) -> None:
        self._channel.prompt_done()

    async def transfer(self, target: str) -> bool:
        return await self._channel.transfer(target)
