"""Use the time between calls to synthesize the prompts and the most asked answers into the speech cache."""

import asyncio
import logging
from collections.abc import AsyncIterator
from pathlib import Path

from voiceapp.call.switchboard import Switchboard
from voiceapp.call.workers import in_background
from voiceapp.calllog.asked import times_asked

log = logging.getLogger(__name__)

_QUESTIONS = 100
_LEAST_TIMES_ASKED = 2
_QUIET_S = 2.0
_AGAIN_S = 3600.0


async def keep_speech_ready(switchboard: Switchboard, call_log: Path | None) -> None:
    """Fill the speech cache every hour until cancelled, since documents, fixes and questions change."""
    while True:
        await asyncio.sleep(_QUIET_S)
        try:
            await fill_speech_cache(switchboard, call_log)
        except Exception:
            log.exception("Speech could not be prepared ahead, so it is made as callers need it.")
        await asyncio.sleep(_AGAIN_S)


async def fill_speech_cache(switchboard: Switchboard, call_log: Path | None) -> None:
    """Synthesize what is worth keeping, a clause at a time, and only while nobody is calling."""
    speaker = switchboard.speaker
    async for text in _worth_keeping(switchboard, call_log):
        if not speaker.can_keep:
            return
        for clause in speaker.clauses_of(*text):
            await _until_idle(switchboard)
            await in_background(speaker.keep, clause)


async def _worth_keeping(
    switchboard: Switchboard, call_log: Path | None
) -> AsyncIterator[tuple[str, list[str]]]:
    """Texts to say, each with those of its sentences that come from a document or a fix."""
    for sentence in switchboard.speaker.fixed_sentences:
        yield sentence, []
    if not call_log:
        return
    for question, times in (await in_background(times_asked, call_log)).most_common(_QUESTIONS):
        if times >= _LEAST_TIMES_ASKED:
            await _until_idle(switchboard)
            yield await in_background(_reply_to, switchboard, question)


def _reply_to(switchboard: Switchboard, question: str) -> tuple[str, list[str]]:
    agent = switchboard.agent
    return agent.pronounced(agent.read(agent.greet()[0], question)[1])


async def _until_idle(switchboard: Switchboard) -> None:
    # A kiosk with nobody at it holds a line, but its call has not begun.
    while switchboard.closing or any(line.call.begun for line in switchboard.lines.values()):
        await asyncio.sleep(_QUIET_S)
