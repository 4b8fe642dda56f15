"""The live loop's table of transitions, without a loop."""

import pytest

from voiceapp.call.state_machine import (
    OPEN_PHASES,
    PHASE_TRANSITIONS,
    PRESENCE_TRANSITIONS,
    CallPhase,
    Presence,
    StateMachine,
    Trigger,
)


def reachable(table, start):
    found = {start}
    while more := {target for state in found for target in table[state].values()} - found:
        found |= more
    return found


def follow(table, start, triggers):
    """The name of the state after each trigger, or "-" where the trigger was ignored."""
    machine = StateMachine(table, start)
    return " ".join(machine.state.name if machine.step(Trigger[name]) else "-" for name in triggers.split())


def test_every_state_has_a_row_and_can_be_reached():
    assert reachable(PHASE_TRANSITIONS, CallPhase.NEW) == set(PHASE_TRANSITIONS) == set(CallPhase)
    assert reachable(PRESENCE_TRANSITIONS, Presence.ABSENT) == set(PRESENCE_TRANSITIONS) == set(Presence)


def test_every_trigger_is_in_some_row():
    rows = [*PHASE_TRANSITIONS.values(), *PRESENCE_TRANSITIONS.values()]
    assert {trigger for row in rows for trigger in row} == set(Trigger)


def test_a_running_call_can_always_hang_up_and_then_stays_closed():
    for phase in set(CallPhase) - {CallPhase.NEW, CallPhase.CLOSED}:
        assert PHASE_TRANSITIONS[phase][Trigger.HANG_UP] is CallPhase.CLOSED
    assert reachable(PHASE_TRANSITIONS, CallPhase.CLOSED) == {CallPhase.CLOSED}


def test_the_caller_can_take_a_turn_until_the_last_reply():
    assert {CallPhase.LISTENING, CallPhase.RECEIVING, CallPhase.PREPARING, CallPhase.SPEAKING} == OPEN_PHASES


def test_only_a_reply_that_was_being_prepared_can_count():
    replies = {Trigger.REPLY, Trigger.LAST_REPLY}
    assert [phase for phase, row in PHASE_TRANSITIONS.items() if replies & row.keys()] == [
        CallPhase.PREPARING
    ]


STORIES = {
    "a spoken turn": (
        "PROMPT_DONE SPEECH_STARTED SPEECH_ENDED REPLY",
        "LISTENING RECEIVING PREPARING SPEAKING",
    ),
    "a cough does not stop a prompt": ("SPEECH_STARTED PROMPT_DONE", "- LISTENING"),
    "a barge-in without words resumes the prompt": (
        "BARGE_IN BARGE_IN SPEECH_ENDED NO_REPLY PROMPT_RESUMED",
        "RECEIVING - PREPARING LISTENING SPEAKING",
    ),
    "going on after a pause throws the reply away": (
        "SPEECH_ENDED SPEECH_STARTED REPLY",
        "PREPARING RECEIVING -",
    ),
    "a hold or a second release does not lose the question": (
        "SPEECH_ENDED HOLD NO_INPUT REPLY",
        "PREPARING - - SPEAKING",
    ),
    "a farewell overtakes a typed turn": ("TYPED FAREWELL LAST_REPLY REPLY", "PREPARING PREPARING CLOSING -"),
    "nothing interrupts the last prompt": (
        "TYPED LAST_REPLY BARGE_IN TYPED HOLD FAREWELL HANG_UP",
        "PREPARING CLOSING - - - - CLOSED",
    ),
    "a failed transfer opens the call again": (
        "TYPED LAST_REPLY TRANSFER FAREWELL TRANSFER_FAILED REPLY",
        "PREPARING CLOSING TRANSFERRING - PREPARING SPEAKING",
    ),
}


@pytest.mark.parametrize(("triggers", "phases"), STORIES.values(), ids=STORIES)
def test_from_the_greeting_on(triggers, phases):
    assert follow(PHASE_TRANSITIONS, CallPhase.SPEAKING, triggers) == phases


def test_only_an_unhold_ends_a_hold():
    triggers = "UNHOLD ARRIVAL HOLD HOLD ARRIVAL UNHOLD"
    assert follow(PRESENCE_TRANSITIONS, Presence.ABSENT, triggers) == "- PRESENT ON_HOLD - - PRESENT"
