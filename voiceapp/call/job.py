"""Work that holds a line without being a whole call, such as recognising speech for another system."""

import asyncio
from collections.abc import Callable, Coroutine

from voiceapp.call.agent import Agent
from voiceapp.dialog.states import Farewell


class Job:
    """What the switchboard supervises in place of a `Call`. With no voice of its own, it ends by stopping."""

    begun = True

    def __init__(self, agent: Agent, work: Callable[[], Coroutine[object, object, None]]) -> None:
        self.grammars = agent.grammars.for_call()
        self._work = work
        self._task: asyncio.Task[None] | None = None

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                self._task = tasks.create_task(self._work())
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None

    def end(self, farewell: Farewell) -> None:
        if self._task:
            self._task.cancel()
