"""What each command does. A function gives None for a command that means nothing at its stage."""

from dataclasses import replace

from voiceapp.dialog.readout import read_on
from voiceapp.dialog.results import offer, present
from voiceapp.dialog.script import Script, numbered
from voiceapp.dialog.states import MOST_CHOICES, Answered, Asking, Choice, Choosing, Reply, ReplyKind, State
from voiceapp.dialog.transitions import Step, enter, go_back, hang_up, say, stay, tell, transfer
from voiceapp.understanding.acts import Command, Pick, Route
from voiceapp.understanding.context import Context

_DELIVERY_CHANGES = {
    Command.SLOWER: {"pace": -1},
    Command.FASTER: {"pace": 1},
    Command.LOUDER: {"volume": 1},
    Command.QUIETER: {"volume": -1},
}


def while_choosing(script: Script, state: State, stage: Choosing, event: Command | Pick) -> Step | None:
    prompts, is_final = script.prompts, state.menu.is_final
    match event:
        case Pick(int(place), doubtful=True):
            return offer(script, state, Choosing(stage.choices[place : place + 1], otherwise=stage.otherwise))
        case Pick(int(place)):  # Any other choice was looked up before it got here.
            route = stage.choices[place].target
            return transfer(
                state, prompts.transfer, route.target if isinstance(route, Route) else script.operator
            )
        case Command.YES | Pick() | Command.BOTH if len(stage.offered) > 1:
            again = prompts.choose_again.format(numbered=numbered(stage.offered))
            return stay(state, Reply(ReplyKind.CHOICES, again, stage.offered))
        case Pick() | Command.THANKS | Command.NOTED | Command.CHOICES | Command.BOTH:
            return _ask_again(script, state, ReplyKind.CHOICES)
        case Command.MORE if is_final:  # No consent to a transfer.
            return _ask_again(script, state, ReplyKind.CHOICES)
        case Command.NO | Command.NONE | Command.NEXT if stage.otherwise:
            return present(script, state, stage.otherwise)
        case Command.NO | Command.NONE | Command.NEXT if is_final:
            return enter(state, Asking(), Reply(ReplyKind.PROMPT, prompts.ask))
        case Command.NO | Command.NONE | Command.MORE | Command.NEXT:
            return offer(script, state, Choosing(stage.choices, stage.first + MOST_CHOICES))
    return None


def after_answer(script: Script, state: State, stage: Answered, command: Command) -> Step | None:
    prompts = script.prompts
    # Once "Anything else?" has been asked, a yes or a no answers that.
    settled = replace(state, stage=replace(stage, offers_more=False))
    match command:
        case Command.YES | Command.HELLO if state.reminders is not None:  # They are back with their pen.
            return stay(state, state.last_told)
        case Command.MORE if stage.unread:
            return read_on(state, prompts, stage)
        case Command.YES if stage.offers_more:
            return read_on(state, prompts, stage)
        case Command.NOTED if stage.read[0].unfinished:
            return read_on(state, prompts, stage)
        case Command.NO if stage.offers_more:
            return _ask_again(script, settled)
        case Command.MORE | Command.NEXT:
            return say(settled, prompts.nothing_more)
        case Command.THANKS:
            return say(settled, prompts.welcome)
        case Command.STOP | Command.NOTED:
            return say(settled, prompts.stopped)
        case Command.NONE:
            return offer(script, state, Choosing(stage.others))
    return None


def at_any_stage(script: Script, state: State, command: Command) -> Step | None:
    prompts = script.prompts
    match command:
        case Command.NO if not state.history:  # Nothing has been asked that a no could answer.
            return _ask_again(script, state)
        case Command.GOODBYE if state.reminders is not None:  # "I'm all set" may mean that they have a pen.
            return _confirm_goodbye(script, state)
        case Command.GOODBYE | Command.NO:
            return hang_up(state, prompts.goodbye)
        case Command.YES | Command.STOP | Command.NOTED:
            return enter(state, Asking(), Reply(ReplyKind.PROMPT, prompts.ask))
        case Command.THANKS:
            return say(state, prompts.welcome)
        case Command.RESTART:
            return enter(
                replace(state, context=Context()), Asking(), Reply(ReplyKind.PROMPT, prompts.restart)
            )
        case Command.OPERATOR if script.operator:
            return transfer(state, prompts.transfer, script.operator)
        case Command.OPERATOR:
            return say(state, script.reprompt(prompts.no_operator, state.stage))
        case Command.REPEAT:
            return stay(state, state.last_told)
        case Command.SLOWER | Command.FASTER | Command.LOUDER | Command.QUIETER:
            delivery = state.delivery.changed(**_DELIVERY_CHANGES[command])
            return stay(replace(state, delivery=delivery), state.last_told)
        case Command.WAIT:
            state, reply = say(state, prompts.wait)
            return replace(state, reminders=0), reply
        case Command.BACK if state.history or state.aside:
            return go_back(state)
        case Command.HELLO | Command.BACK:
            return _ask_again(script, state)
        case Command.HELP:
            return tell(state, script.help(state.stage), prompts.help_operator if script.operator else "")
        case Command.TOPICS:
            return tell(state, script.topics or script.help(state.stage), prompts.ask)
        case Command.IDENTITY:
            operator = prompts.help_operator if script.operator else ""
            return tell(state, prompts.identity, operator, script.question(state.stage))
        case Command.FRUSTRATION | Command.LANGUAGE if script.operator:
            return _offer_operator(script, state, getattr(prompts, command))
        case Command.FRUSTRATION:
            return say(state, prompts.frustration, script.help(Asking()))
        case Command.LANGUAGE:
            return tell(state, prompts.language, script.question(state.stage))
    return None


def in_doubt(script: Script, state: State, command: Command) -> Step:
    """A doubtful word never ends or transfers a call before the caller has been asked."""
    if command is Command.OPERATOR and script.operator:
        return _offer_operator(script, state)
    is_harmless = command is Command.OPERATOR or (command is Command.NO and not state.history)
    if (is_harmless or state.stage == Asking(is_last_call=True)) and (
        taken := at_any_stage(script, state, command)
    ):
        return taken
    return _confirm_goodbye(script, state)


def _confirm_goodbye(script: Script, state: State) -> Step:
    return enter(state, Asking(is_last_call=True), Reply(ReplyKind.PROMPT, script.prompts.confirm_goodbye))


def _offer_operator(script: Script, state: State, opening: str = "") -> Step:
    stage = Choosing((Choice("a person", Command.OPERATOR),))
    return offer(script, state, stage, f"{opening} {script.question(stage)}".strip())


def _ask_again(script: Script, state: State, kind: ReplyKind = ReplyKind.PROMPT) -> Step:
    return stay(state, Reply(kind, script.question(state.stage), state.offered))
