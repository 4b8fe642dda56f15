"""The dialog's policy: from a state and an event to the next state and a reply."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.answers.answer import Answer, Answers, Source, Verdict
from voiceapp.dialog.choices import name_sources
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.questions import Wording, listed, numbered, sentence
from voiceapp.dialog.readout import read_on, read_out
from voiceapp.dialog.states import (
    MOST_CHOICES,
    Answered,
    Asking,
    Choice,
    Choosing,
    Ended,
    Event,
    Farewell,
    Folder,
    Listed,
    Reply,
    ReplyKind,
    State,
    TransferFailed,
)
from voiceapp.dialog.transitions import Step, enter, go_back, hang_up, stay, transfer
from voiceapp.search.findings import Level
from voiceapp.text.stems import is_question, is_topic
from voiceapp.understanding.acts import Command, NoInput, Pick, Question, Route
from voiceapp.understanding.context import Context

_MISSES_BEFORE_OPERATOR = 2


class Dialog:
    def __init__(self, prompts: Prompts, examples: Sequence[str] = (), operator: str = "") -> None:
        self._operator = operator
        self._prompts = prompts
        self._wording = Wording(prompts, examples)

    def start(self) -> State:
        return State(Asking(), Reply(ReplyKind.PROMPT, self._prompts.greeting))

    def step(self, state: State, event: Event) -> Step:
        """Advance by one event. Silence arrives as `NoInput`, so a call replays without a clock."""
        prompts = self._prompts
        match state.stage, event:
            case _, TransferFailed():
                return enter(state, Asking(), Reply(ReplyKind.PROMPT, prompts.transfer_failed))
            case Ended(), _:
                return state, state.reply
            case _, Farewell():
                return hang_up(state, getattr(prompts, event))
            case _, NoInput():
                state = replace(state, silences=state.silences + 1)
                return self._reprompt(
                    state, ReplyKind.NO_INPUT, prompts.silence, state.silences, prompts.silence_end
                )
            case _, Answers():
                return self._present(
                    replace(state, context=state.context.after_query(event.question.text)), event
                )
            case _, Level():
                return self._list(state, event)
            case _, Answer():
                return self._read_chosen(state, event)
            case Choosing() as stage, Command() | Pick() if step := self._while_choosing(state, stage, event):
                return step
            case Answered() as stage, Command() if step := self._after_answer(state, stage, event):
                return step
            case _, Command() if step := self._at_any_stage(state, event):
                return step
        return self._miss(state, ReplyKind.NOT_UNDERSTOOD, prompts.not_understood)

    def _while_choosing(self, state: State, stage: Choosing, event: Command | Pick) -> Step | None:
        confirming = len(stage.offered) == 1
        match event:
            case Pick(int(place), doubtful=True):
                return self._offer(state, Choosing(stage.choices[place : place + 1]))
            case Pick(int(place)) if isinstance(route := stage.choices[place].target, Route):
                return transfer(state, self._prompts.transfer, route.target)
            case Command.MORE if isinstance(stage.offered[0].target, Route):  # No consent to a transfer.
                return self._ask_again(state, ReplyKind.CHOICES)
            case Command.YES | Pick() if not confirming:
                say = self._prompts.choose_again.format(numbered=numbered(stage.offered))
                return stay(state, Reply(ReplyKind.CHOICES, say, stage.offered))
            case Pick() | Command.THANKS:
                return self._ask_again(state, ReplyKind.CHOICES)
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
                return self._ask_again(settled, ReplyKind.PROMPT)
            case Command.MORE | Command.NEXT:
                return stay(settled, Reply(ReplyKind.PROMPT, prompts.nothing_more))
            case Command.THANKS:
                return stay(settled, Reply(ReplyKind.PROMPT, prompts.welcome))
            case Command.NONE:
                return self._offer(state, Choosing(stage.others))
        return None

    def _at_any_stage(self, state: State, command: Command) -> Step | None:
        prompts = self._prompts
        match command:
            case Command.GOODBYE | Command.NO:
                return hang_up(state, prompts.goodbye)
            case Command.YES:
                return enter(state, Asking(), Reply(ReplyKind.PROMPT, prompts.ask))
            case Command.THANKS:
                return stay(state, Reply(ReplyKind.PROMPT, prompts.welcome))
            case Command.RESTART:
                return enter(
                    replace(state, context=Context()), Asking(), Reply(ReplyKind.PROMPT, prompts.restart)
                )
            case Command.OPERATOR if self._operator:
                return transfer(state, prompts.transfer, self._operator)
            case Command.OPERATOR:
                say = self._wording.reprompt(prompts.no_operator, state.stage)
                return stay(state, Reply(ReplyKind.PROMPT, say, state.offered))
            case Command.REPEAT:
                return stay(state, state.reply)
            case Command.BACK if state.history:
                return go_back(state)
            case Command.HELLO | Command.BACK:
                return self._ask_again(state, ReplyKind.PROMPT)
            case Command.HELP:
                say = self._wording.help(state.stage) + (
                    f" {prompts.help_operator}" if self._operator else ""
                )
                return stay(state, Reply(ReplyKind.PROMPT, say, state.offered))
        return None

    def _ask_again(self, state: State, kind: ReplyKind) -> Step:
        return stay(state, Reply(kind, self._wording.question(state.stage), state.offered))

    def _present(self, state: State, answers: Answers) -> Step:
        question = answers.question
        if question.route and _prefers_route(answers):
            choice = Choice(question.route.name.replace("_", " "), question.route)
            otherwise = replace(answers, question=replace(question, route=None, wants_person=False))
            return self._offer(state, Choosing((choice,), otherwise=otherwise))
        if question.wants_person and self._operator:
            return self.step(state, Command.OPERATOR)
        if answers.verdict is Verdict.NOT_COVERED:
            return self._miss(state, ReplyKind.NOT_COVERED, self._prompts.not_found)
        best, *others = answers.likely
        if answers.answer:
            return read_out(state, self._prompts, answers.answer, name_sources(others))
        if (
            answers.verdict is Verdict.TOPIC_ONLY or not others
        ):  # "It" may mean the page that is only offered.
            state = replace(state, context=state.context.about(best.title, best.hit.document))
        if answers.verdict is Verdict.TOPIC_ONLY:
            stage = Choosing(name_sources([best]))
            prompt = self._prompts.not_mentioned if answers.missing else self._prompts.not_on_page
            say = prompt.format(thing=answers.missing, name=stage.choices[0].name)
            return enter(state, stage, Reply(ReplyKind.TOPIC_ONLY, say, stage.offered))
        return self._clarify(state, answers, answers.likely)

    def _read_chosen(self, state: State, answer: Answer) -> Step:
        """Read the document that was picked or, after an answer, the next one, whose name goes first."""
        stage = state.stage
        offered = (
            stage.choices
            if isinstance(stage, Choosing)
            else stage.others
            if isinstance(stage, Answered)
            else ()
        )
        others = tuple(
            each for each in offered if isinstance(each.target, Source) and each.target.id != answer.source.id
        )
        opening = f"{sentence(offered[0].name)} " if isinstance(stage, Answered) and offered else ""
        return read_out(state, self._prompts, answer, others, opening)

    def _clarify(self, state: State, answers: Answers, likely: Sequence[Source]) -> Step:
        """Offer the answers by name or, where their titles cannot tell them apart, narrow the topic."""
        first, rest = likely[:MOST_CHOICES], likely[MOST_CHOICES:]
        titles_differ = len({each.title for each in first}) == len(first)
        topic = answers.question.text
        narrowed = any(choice.target == Question.about(topic) for choice in state.offered)
        if len(answers.subtopics) > 1 and not titles_differ and not narrowed:
            stage = Choosing(
                tuple(Choice(term, Question.about(f"{topic} {term}")) for term in answers.subtopics)
            )
            return self._offer(
                state, stage, self._prompts.narrow.format(topic=topic, names=listed(stage.offered))
            )
        offered = name_sources(first)
        later = (choice for choice in name_sources(rest) if all(choice.name != each.name for each in offered))
        return self._offer(state, Choosing((*offered, *later)))

    def _list(self, state: State, level: Level) -> Step:
        folders = [Choice(name, Folder(folder)) for name, folder in level.folders.items()]
        documents = [Choice(title, Listed(document)) for title, document in level.documents.items()]
        return self._offer(state, Choosing((*folders, *documents)))

    def _offer(self, state: State, stage: Choosing, say: str = "") -> Step:
        if not stage.offered:
            return enter(state, Asking(), Reply(ReplyKind.OUT_OF_CHOICES, self._prompts.rephrase))
        return enter(
            state, stage, Reply(ReplyKind.CHOICES, say or self._wording.question(stage), stage.offered)
        )

    def _miss(self, state: State, kind: ReplyKind, ladder: Sequence[str]) -> Step:
        state = replace(state, misses=state.misses + 1, silences=0)
        if self._operator and state.misses >= _MISSES_BEFORE_OPERATOR:
            return transfer(state, self._prompts.give_up, self._operator, kind)
        return self._reprompt(state, kind, ladder, state.misses, self._prompts.miss_end)

    def _reprompt(
        self, state: State, kind: ReplyKind, ladder: Sequence[str], failures: int, last: str
    ) -> Step:
        if failures > len(ladder):
            return hang_up(state, last, kind)
        return state, Reply(kind, self._wording.reprompt(ladder[failures - 1], state.stage))


def _prefers_route(answers: Answers) -> bool:
    """A question that a document answers needs no transfer. A request that something be done does."""
    text = answers.question.text
    return answers.question.wants_person or not ((is_question(text) or is_topic(text)) and answers.answer)
