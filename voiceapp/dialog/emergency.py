"""Tell a caller who reports danger where to get help."""

from voiceapp.dialog.script import Script
from voiceapp.dialog.states import Asking, Reply, ReplyKind, State
from voiceapp.dialog.transitions import Step, enter, transfer


def warn_of_danger(script: Script, state: State) -> Step:
    """The call goes on unless it is transferred, since this may be a false alarm."""
    prompts, emergency = script.prompts, script.emergency
    if emergency.target:
        words = prompts.emergency_transfer.format(number=emergency.number)
        return transfer(state, words, emergency.target, ReplyKind.EMERGENCY)
    return enter(
        state, Asking(), Reply(ReplyKind.EMERGENCY, prompts.emergency.format(number=emergency.number))
    )
