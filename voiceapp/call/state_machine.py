"""The states of the live loop, and every transition between them. There is no I/O here.

A call is in one `CallPhase` and one `Presence`, which change independently. A spoken turn goes

    LISTENING -> RECEIVING -> PREPARING -> SPEAKING -> LISTENING

A trigger that a state's row lacks is ignored in that state, and the loop then does nothing about it.
"""

from collections.abc import Mapping
from enum import Enum, auto
from typing import Generic, TypeVar


class CallPhase(Enum):
    """Whose turn it is, and what is being done about it."""

    NEW = auto()  # The loop does not run yet.
    LISTENING = auto()  # It is the caller's turn.
    RECEIVING = auto()  # The caller is speaking, and the recogniser is open.
    PREPARING = auto()  # A reply is being worked out. It does not count yet, and may be thrown away.
    SPEAKING = auto()  # A prompt is playing, or waits for the end of a hold.
    CLOSING = auto()  # The last prompt is playing, and cannot be interrupted.
    TRANSFERRING = auto()
    CLOSED = auto()


class Presence(Enum):
    """Whether anyone is there to be heard and spoken to."""

    ABSENT = auto()  # Nobody has begun a call that has no greeting, as at a kiosk.
    PRESENT = auto()
    ON_HOLD = auto()


class Trigger(Enum):
    # What the caller does.
    ARRIVAL = auto()  # Anything that shows that there is a caller.
    SPEECH_STARTED = auto()  # Or resumed. It may be only a cough.
    BARGE_IN = auto()  # The speech has had a vowel in it, and is more than a backchannel.
    SPEECH_ENDED = auto()  # Or paused.
    TALK_PRESSED = auto()  # The push-to-talk button.
    TYPED = auto()  # A key or a line of text.
    NO_INPUT = auto()
    HOLD = auto()
    UNHOLD = auto()
    HANG_UP = auto()  # By either side.

    # What the loop does.
    START = auto()
    FAREWELL = auto()  # A limit or a shutdown ends the call.
    FAULT = auto()  # A stage of the turn has raised an exception.
    REPLY = auto()  # The prepared reply counts.
    LAST_REPLY = auto()  # It counts, and ends the dialog.
    NO_REPLY = auto()  # It is thrown away.
    PROMPT_RESUMED = auto()
    PROMPT_DONE = auto()
    TRANSFER = auto()
    TRANSFER_FAILED = auto()


# These do the same in every phase in which the caller can take a turn.
_WHILE_OPEN = {
    Trigger.SPEECH_ENDED: CallPhase.PREPARING,
    Trigger.TALK_PRESSED: CallPhase.LISTENING,
    Trigger.TYPED: CallPhase.PREPARING,
    Trigger.FAREWELL: CallPhase.PREPARING,
    Trigger.FAULT: CallPhase.PREPARING,
    Trigger.HANG_UP: CallPhase.CLOSED,
}

PHASE_TRANSITIONS: Mapping[CallPhase, Mapping[Trigger, CallPhase]] = {
    CallPhase.NEW: {
        Trigger.START: CallPhase.PREPARING,  # The greeting is the first reply.
    },
    CallPhase.LISTENING: {
        **_WHILE_OPEN,
        Trigger.SPEECH_STARTED: CallPhase.RECEIVING,
        Trigger.NO_INPUT: CallPhase.PREPARING,
        Trigger.HOLD: CallPhase.LISTENING,
        Trigger.PROMPT_RESUMED: CallPhase.SPEAKING,
    },
    CallPhase.RECEIVING: {
        **_WHILE_OPEN,
        Trigger.SPEECH_STARTED: CallPhase.RECEIVING,
        Trigger.NO_INPUT: CallPhase.PREPARING,
        Trigger.HOLD: CallPhase.LISTENING,
    },
    # Neither a hold nor a second release of the button (NO_INPUT) may lose the question.
    CallPhase.PREPARING: {
        **_WHILE_OPEN,
        Trigger.SPEECH_STARTED: CallPhase.RECEIVING,
        Trigger.REPLY: CallPhase.SPEAKING,
        Trigger.LAST_REPLY: CallPhase.CLOSING,
        Trigger.NO_REPLY: CallPhase.LISTENING,
    },
    # SPEECH_STARTED is not enough here, since a cough or a clatter is no reason to stop a prompt.
    # Nor is SPEECH_ENDED given before the words are known to be a turn.
    CallPhase.SPEAKING: {
        **_WHILE_OPEN,
        Trigger.BARGE_IN: CallPhase.RECEIVING,
        Trigger.NO_INPUT: CallPhase.PREPARING,
        Trigger.HOLD: CallPhase.LISTENING,
        Trigger.PROMPT_DONE: CallPhase.LISTENING,
    },
    CallPhase.CLOSING: {
        Trigger.TRANSFER: CallPhase.TRANSFERRING,
        Trigger.HANG_UP: CallPhase.CLOSED,
    },
    CallPhase.TRANSFERRING: {
        Trigger.TRANSFER_FAILED: CallPhase.PREPARING,
        Trigger.HANG_UP: CallPhase.CLOSED,
    },
    CallPhase.CLOSED: {},
}

OPEN_PHASES = {phase for phase, row in PHASE_TRANSITIONS.items() if _WHILE_OPEN.items() <= row.items()}

PRESENCE_TRANSITIONS: Mapping[Presence, Mapping[Trigger, Presence]] = {
    Presence.ABSENT: {Trigger.ARRIVAL: Presence.PRESENT, Trigger.HOLD: Presence.ON_HOLD},
    Presence.PRESENT: {Trigger.HOLD: Presence.ON_HOLD},
    Presence.ON_HOLD: {Trigger.UNHOLD: Presence.PRESENT},
}

S = TypeVar("S", CallPhase, Presence)


class StateMachine(Generic[S]):
    def __init__(self, transitions: Mapping[S, Mapping[Trigger, S]], state: S) -> None:
        self._transitions: Mapping[S, Mapping[Trigger, S]] = transitions
        self.state: S = state

    def step(self, trigger: Trigger) -> bool:
        """Follow the transition for `trigger`. Return False, and stay, if there is none."""
        row = self._transitions[self.state]
        self.state = row.get(trigger, self.state)
        return trigger in row
