"""Silence, and turns that lead nowhere. Each failure in a row gets more help, until the call ends."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.dialog.script import Script
from voiceapp.dialog.states import Reply, ReplyKind, State
from voiceapp.dialog.transitions import Step, hang_up, transfer

_MISSES_BEFORE_OPERATOR = 2
_FAULTS_FORGIVEN = 2
_MOST_REMINDERS = 4


def silence(script: Script, state: State) -> Step:
    if waiting := _keep_waiting(script, state):
        return waiting
    state = replace(state, silences=state.silences + 1, reminders=None)
    return _reprompt(script, state, ReplyKind.NO_INPUT, script.prompts.silence, state.silences)


def miss(script: Script, state: State, kind: ReplyKind) -> Step:
    """`kind` says whether the words were not understood, or not covered."""
    prompts = script.prompts
    if kind is ReplyKind.NOT_UNDERSTOOD and (waiting := _keep_waiting(script, state)):
        return waiting  # They are rummaging, or talking to someone else.
    state = replace(state, misses=state.misses + 1, silences=0, reminders=None)
    if script.operator and state.misses >= _MISSES_BEFORE_OPERATOR:
        return transfer(state, prompts.give_up, script.operator, kind)
    ladder = prompts.not_found if kind is ReplyKind.NOT_COVERED else prompts.not_understood
    return _reprompt(script, state, kind, ladder, state.misses)


def fault(script: Script, state: State) -> Step:
    """Apologise and listen again. A service that keeps failing lets its caller go."""
    prompts = script.prompts
    state = replace(state, faults=state.faults + 1, silences=0, reminders=None)
    if state.faults <= _FAULTS_FORGIVEN:
        return state, Reply(ReplyKind.PROMPT, prompts.fault, state.offered)
    if script.operator:
        return transfer(state, prompts.fault_transfer, script.operator, ReplyKind.PROMPT)
    return hang_up(state, prompts.fault_end)


def _keep_waiting(script: Script, state: State) -> Step | None:
    if state.reminders is None or state.reminders >= _MOST_REMINDERS:
        return None
    reply = Reply(ReplyKind.PROMPT, script.prompts.still_waiting, state.offered)
    return replace(state, reminders=state.reminders + 1), reply


def _reprompt(script: Script, state: State, kind: ReplyKind, ladder: Sequence[str], failures: int) -> Step:
    if failures > len(ladder):
        prompts = script.prompts
        return hang_up(state, prompts.silence_end if kind is ReplyKind.NO_INPUT else prompts.miss_end, kind)
    return state, Reply(kind, script.reprompt(ladder[failures - 1], state.stage))
