"""The ways in which a reply changes the dialog's state."""

from dataclasses import replace

from voiceapp.dialog.states import Ended, Reply, ReplyKind, Stage, State

_REMEMBERED_STAGES = 20

Step = tuple[State, Reply]


def stay(state: State, reply: Reply) -> Step:
    """The caller was understood, which forgives earlier failures."""
    return replace(state, silences=0, misses=0, reminders=None), reply


def say(state: State, *prompts: str) -> Step:
    """Say something in passing. Any choices stay on offer."""
    return stay(state, Reply(ReplyKind.PROMPT, " ".join(filter(None, prompts)), state.offered))


def tell(state: State, *prompts: str, slowly: bool = False) -> Step:
    """Say something in passing that the caller may want to hear again."""
    reply = replace(say(state, *prompts)[1], slowly=slowly)
    return stay(replace(state, aside=reply), reply)


def enter(state: State, stage: Stage, reply: Reply) -> Step:
    history = (*state.history, (state.stage, state.reply))[-_REMEMBERED_STAGES:]
    return stay(replace(state, stage=stage, reply=reply, aside=None, history=history), reply)


def go_back(state: State) -> Step:
    if state.aside:
        return stay(replace(state, aside=None), state.reply)
    stage, reply = state.history[-1]
    return stay(replace(state, stage=stage, reply=reply, history=state.history[:-1]), reply)


def hang_up(state: State, words: str, kind: ReplyKind = ReplyKind.PROMPT) -> Step:
    return enter(state, Ended(), Reply(kind, words, hangs_up=True))


def transfer(state: State, words: str, target: str, kind: ReplyKind = ReplyKind.TRANSFER) -> Step:
    return enter(state, Ended(), Reply(kind, words, target=target))
