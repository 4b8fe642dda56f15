"""The dialog's transitions."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.dialog.answering import answer, read_on
from voiceapp.dialog.choices import name_hits
from voiceapp.dialog.confidence import is_sure, prefers_route, worth_offering
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.questions import Wording, listed, numbered, sentence
from voiceapp.dialog.states import (
    MOST_CHOICES,
    Answered,
    Asking,
    Browse,
    Choice,
    Choosing,
    Command,
    Ended,
    Event,
    Farewell,
    KeyPress,
    NoInput,
    Open,
    Pick,
    Reply,
    Search,
    State,
    Status,
    TransferFailed,
)
from voiceapp.dialog.transitions import Step, enter, go_back, hang_up, stay, transfer
from voiceapp.search.findings import Findings, Hit, Level, Route
from voiceapp.understanding.context import Context
from voiceapp.understanding.keys import meaning_of_key

_MISSES_BEFORE_OPERATOR = 2


class Dialog:
    def __init__(self, prompts: Prompts, example: str = "", operator: str = "") -> None:
        self._operator = operator
        self._prompts = prompts
        self._wording = Wording(prompts, example)

    def start(self) -> State:
        return State(Asking(), Reply("prompt", self._prompts.greeting))

    def step(self, state: State, event: Event) -> Step:
        """Advance by one event. Silence arrives as `NoInput`, so a call replays without a clock."""
        prompts = self._prompts
        match state.stage, event:
            case _, TransferFailed():
                return enter(state, Asking(), Reply("prompt", prompts.transfer_failed))
            case Ended(), _:
                return state, state.reply
            case _, Farewell():
                return hang_up(state, getattr(prompts, event))
            case stage, KeyPress(digit):
                return self.step(state, meaning_of_key(stage, digit))
            case _, NoInput():
                state = replace(state, silences=state.silences + 1)
                return self._reprompt(
                    state, "no_speech", prompts.silence, state.silences, prompts.silence_end
                )
            case _, Findings():
                return self._present(replace(state, context=state.context.after_query(event.query)), event)
            case _, Level():
                return self._list(state, event)
            case _, Hit():
                return answer(state, prompts, event)
            case Choosing() as stage, Command() | Pick() if step := self._while_choosing(state, stage, event):
                return step
            case Answered() as stage, Command() if step := self._after_answer(state, stage, event):
                return step
            case _, Command() if step := self._at_any_stage(state, event):
                return step
        return self._miss(state, prompts.not_understood)

    def _while_choosing(self, state: State, stage: Choosing, event: Command | Pick) -> Step | None:
        confirming = len(stage.offered) == 1
        match event:
            case Pick(int(place), doubtful=True):
                return self._offer(state, Choosing(stage.choices[place : place + 1]))
            case Pick(int(place)):
                return self._follow(state, stage.choices, place)
            case Command.MORE if isinstance(stage.offered[0].target, Route):  # No consent to a transfer.
                return self._ask_again(state, "clarify")
            case Command.YES | Command.MORE if confirming:
                return self._follow(state, stage.choices, stage.first)
            case Command.YES | Pick() if not confirming:
                say = self._prompts.choose_again.format(numbered=numbered(stage.offered))
                return stay(state, Reply("clarify", say, stage.offered))
            case Pick() | Command.THANKS:
                return self._ask_again(state, "clarify")
            case Command.NO | Command.NONE | Command.NEXT if stage.otherwise:
                return self._present(state, stage.otherwise)
            case Command.NO | Command.NONE | Command.MORE | Command.NEXT:
                return self._offer(state, Choosing(stage.choices, stage.first + MOST_CHOICES))
        return None

    def _after_answer(self, state: State, stage: Answered, command: Command) -> Step | None:
        prompts = self._prompts
        # Once "Anything else?" has been asked, a yes or a no answers that.
        settled = replace(state, stage=replace(stage, offers_more=False))
        match command:
            case Command.MORE if stage.unread:
                return read_on(state, prompts, stage)
            case Command.YES if stage.offers_more:
                return read_on(state, prompts, stage)
            case Command.NO if stage.offers_more:
                return self._ask_again(settled, "prompt")
            case Command.NEXT if stage.others:
                return self._follow(state, stage.others, 0, opening=f"{sentence(stage.others[0].name)} ")
            case Command.MORE | Command.NEXT:
                return stay(settled, Reply("prompt", prompts.nothing_more))
            case Command.THANKS:
                return stay(settled, Reply("prompt", prompts.welcome))
            case Command.NONE:
                return self._offer(state, Choosing(stage.others))
        return None

    def _at_any_stage(self, state: State, command: Command) -> Step | None:
        prompts = self._prompts
        match command:
            case Command.GOODBYE | Command.NO:
                return hang_up(state, prompts.goodbye)
            case Command.YES:
                return enter(state, Asking(), Reply("prompt", prompts.ask))
            case Command.THANKS:
                return stay(state, Reply("prompt", prompts.welcome))
            case Command.RESTART:
                return enter(replace(state, context=Context()), Asking(), Reply("prompt", prompts.restart))
            case Command.OPERATOR if self._operator:
                return transfer(state, prompts.transfer, self._operator)
            case Command.OPERATOR:
                say = self._wording.reprompt(prompts.no_operator, state.stage)
                return stay(state, Reply("prompt", say, state.offered))
            case Command.BROWSE:
                return state, Browse()
            case Command.REPEAT:
                return stay(state, state.reply)
            case Command.BACK if state.history:
                return go_back(state)
            case Command.HELLO | Command.BACK:
                return self._ask_again(state, "prompt")
            case Command.HELP:
                say = self._wording.help(state.stage) + (
                    f" {prompts.help_operator}" if self._operator else ""
                )
                return stay(state, Reply("prompt", say, state.offered))
        return None

    def _ask_again(self, state: State, status: Status) -> Step:
        return stay(state, Reply(status, self._wording.question(state.stage), state.offered))

    def _present(self, state: State, findings: Findings) -> Step:
        if findings.route and prefers_route(findings):
            choice = Choice(findings.route.name.replace("_", " "), findings.route)
            return self._offer(
                state, Choosing((choice,), otherwise=replace(findings, route=None, wants_person=False))
            )
        if findings.wants_person and self._operator:
            return self.step(state, Command.OPERATOR)
        likely = worth_offering(findings)
        if not likely:
            return self._miss(state, self._prompts.not_found)
        if is_sure(findings):
            return answer(state, self._prompts, likely[0], name_hits(likely[1:]))
        if len(likely) == 1:  # "It" may mean the document that is only being confirmed.
            state = replace(state, context=state.context.after_answer(likely[0].title))
        return self._clarify(state, findings, likely)

    def _clarify(self, state: State, findings: Findings, likely: list[Hit]) -> Step:
        """Offer the hits by name or, where their titles cannot tell them apart, narrow the topic."""
        first, rest = likely[:MOST_CHOICES], likely[MOST_CHOICES:]
        titles_differ = len({hit.title for hit in first}) == len(first)
        narrowed = any(choice.target == Search(findings.query) for choice in state.offered)
        if len(findings.subtopics) > 1 and not titles_differ and not narrowed:
            stage = Choosing(
                tuple(Choice(term, Search(f"{findings.query} {term}")) for term in findings.subtopics)
            )
            return self._offer(
                state, stage, self._prompts.narrow.format(topic=findings.query, names=listed(stage.offered))
            )
        return self._offer(state, Choosing(name_hits(first) + name_hits(rest)))

    def _list(self, state: State, level: Level) -> Step:
        folders = [Choice(name, Browse(folder)) for name, folder in level.folders.items()]
        documents = [Choice(title, Open(document)) for title, document in level.documents.items()]
        return self._offer(state, Choosing((*folders, *documents)))

    def _offer(self, state: State, stage: Choosing, say: str = "") -> Step:
        if not stage.offered:
            return enter(state, Asking(), Reply("prompt", self._prompts.rephrase))
        return enter(state, stage, Reply("clarify", say or self._wording.question(stage), stage.offered))

    def _follow(self, state: State, choices: tuple[Choice, ...], place: int, opening: str = "") -> Step:
        target = choices[place].target
        if isinstance(target, Hit):
            return answer(state, self._prompts, target, choices[:place] + choices[place + 1 :], opening)
        if isinstance(target, Route):
            return transfer(state, self._prompts.transfer, target.target)
        return state, target

    def _miss(self, state: State, ladder: Sequence[str]) -> Step:
        state = replace(state, misses=state.misses + 1, silences=0)
        if self._operator and state.misses >= _MISSES_BEFORE_OPERATOR:
            return transfer(state, self._prompts.give_up, self._operator)
        return self._reprompt(state, "no_match", ladder, state.misses, self._prompts.miss_end)

    def _reprompt(
        self, state: State, status: Status, ladder: Sequence[str], failures: int, last: str
    ) -> Step:
        if failures > len(ladder):
            return hang_up(state, last)
        return state, Reply(status, self._wording.reprompt(ladder[failures - 1], state.stage))
