"""The dialog's policy: from a state and an event to the next state and a reply."""

from voiceapp.answers.answer import Answer, Answers
from voiceapp.dialog.commands import after_answer, at_any_stage, in_doubt, while_choosing
from voiceapp.dialog.emergency import warn_of_danger
from voiceapp.dialog.failures import fault, miss, silence
from voiceapp.dialog.results import list_level, offer_spellings, present, present_in_turn, read_chosen
from voiceapp.dialog.script import Script
from voiceapp.dialog.states import (
    Answered,
    Asking,
    Choosing,
    Dictation,
    Ended,
    Event,
    Farewell,
    Fault,
    InTurn,
    Reply,
    ReplyKind,
    State,
    TransferFailed,
)
from voiceapp.dialog.transitions import Step, enter, hang_up, say, tell
from voiceapp.search.findings import Level
from voiceapp.understanding.acts import Command, Doubted, Homophones, NoInput, Pick


def start(greeting: str) -> State:
    return State(Asking(), Reply(ReplyKind.PROMPT, greeting))


def step(script: Script, state: State, event: Event) -> Step:
    """Advance by one event. Silence arrives as `NoInput`, so a call replays without a clock."""
    prompts = script.prompts
    match state.stage, event:
        case _, TransferFailed():
            return enter(state, Asking(), Reply(ReplyKind.PROMPT, prompts.transfer_failed))
        case _, Fault():
            return fault(script, state)
        case Ended(), _:
            return state, state.reply
        case _, Farewell():
            return hang_up(state, getattr(prompts, event))
        case _, Command.DANGER:
            return warn_of_danger(script, state)
        case _, NoInput():
            return silence(script, state)
        case _, Answers():
            return present(script, state, event)
        case _, InTurn(found):
            return present_in_turn(script, state, found)
        case _, Answer():
            return read_chosen(script, state, event)
        case _, Homophones():
            return offer_spellings(script, state, event)
        case _, Level():
            return list_level(script, state, event)
        case _, Dictation(text):
            return tell(state, text, slowly=True) if text else say(state, prompts.which_word)
        case _, Doubted(command):
            return in_doubt(script, state, command)
        case Choosing() as stage, Command() | Pick() if taken := while_choosing(script, state, stage, event):
            return taken
        case Answered() as stage, Command() if taken := after_answer(script, state, stage, event):
            return taken
        case _, Command() if taken := at_any_stage(script, state, event):
            return taken
    return miss(script, state, ReplyKind.NOT_UNDERSTOOD)
