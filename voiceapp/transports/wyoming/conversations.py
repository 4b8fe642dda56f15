"""Remember each conversation between its turns, since every turn comes on a connection of its own."""

import asyncio
import time
from dataclasses import dataclass, field

from voiceapp.call.agent import Agent
from voiceapp.dialog.states import State

_CAPACITY = 1000


@dataclass
class Conversation:
    """Like a call, it stays with the index that it began on, which its choices refer to."""

    agent: Agent
    state: State
    began_at: float = field(default_factory=time.monotonic)


class Conversations:
    """The conversations that wait for a next turn. They hold no line, and last no longer than a call."""

    def __init__(self) -> None:
        self._waiting: dict[str, tuple[Conversation, asyncio.TimerHandle]] = {}

    def find(self, key: str | None, agent: Agent) -> Conversation:
        """The conversation under `key`, or a new one with `agent`."""
        if key and key in self._waiting:
            return self._waiting[key][0]
        return Conversation(agent, agent.greet()[0])

    def keep(self, key: str | None, conversation: Conversation) -> None:
        if not key:
            return
        self._forget(key)
        if conversation.state.ended:
            return
        limits = conversation.agent.config.limits
        left_s = min(limits.idle_s, conversation.began_at + limits.call_s - time.monotonic())
        # A timer, so that a quiet server lets go of an index that has been replaced.
        self._waiting[key] = conversation, asyncio.get_running_loop().call_later(left_s, self._forget, key)
        if len(self._waiting) > _CAPACITY:
            self._forget(next(iter(self._waiting)))

    def _forget(self, key: str) -> None:
        if key in self._waiting:
            _, timer = self._waiting.pop(key)
            timer.cancel()
