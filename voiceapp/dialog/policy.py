"""The dialog's transitions."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.dialog.choices import name_hits
from voiceapp.dialog.confidence import is_sure, prefers_route, worth_offering
from voiceapp.dialog.keys import meaning_of_key
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import (
    MOST_CHOICES,
    Action,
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
    NoMatch,
    Open,
    Pick,
    Reply,
    Search,
    Stage,
    State,
    Status,
    TransferFailed,
)
from voiceapp.dialog.wording import Wording, listed, numbered, sentence
from voiceapp.search.context import Context
from voiceapp.search.findings import Findings, Hit, Level, Route

_ANSWER_WORDS = 36
_MORE_WORDS = 50
_MISSES_BEFORE_OPERATOR = 2
_REMEMBERED_STAGES = 20

Step = tuple[State, Action]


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
                return _enter(state, Asking(), Reply("prompt", prompts.transfer_failed))
            case Ended(), _:
                return state, state.reply
            case _, Farewell():
                return _enter(state, Ended(), Reply("goodbye", getattr(prompts, event)))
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
                return self._answer(state, event, others=())

            case _, Command.GOODBYE:
                return _enter(state, Ended(), Reply("goodbye", prompts.goodbye))
            case _, Command.RESTART:
                return _enter(replace(state, context=Context()), Asking(), Reply("prompt", prompts.restart))
            case _, Command.OPERATOR if self._operator:
                return _transfer(state, prompts.transfer, self._operator)
            case stage, Command.OPERATOR:
                return _stay(
                    state, Reply("prompt", self._wording.reprompt(prompts.no_operator, stage), state.offered)
                )
            case _, Command.BROWSE:
                return state, Browse()
            case _, Command.REPEAT:
                return _stay(state, state.reply)
            case _, Command.BACK if state.history:
                stage, reply = state.history[-1]
                return _stay(replace(state, stage=stage, reply=reply, history=state.history[:-1]), reply)
            case stage, Command.HELP:
                say = self._wording.help(stage) + (f" {prompts.help_operator}" if self._operator else "")
                return _stay(state, Reply("prompt", say, state.offered))
            case stage, Command.HELLO | Command.BACK:
                return _stay(state, Reply("prompt", self._wording.question(stage), state.offered))

            case Choosing(choices), Pick(int(place), doubtful=True):
                return self._offer(state, Choosing(choices[place : place + 1]))
            case Choosing(choices), Pick(int(place)):
                return self._follow(state, choices, place)
            case Choosing(choices, first, offered=(_,)), Command.YES | Command.MORE:
                return self._follow(state, choices, first)
            case Choosing(offered=(_, _, *_) as offered), Command.YES | Pick():
                say = prompts.choose_again.format(numbered=numbered(offered))
                return _stay(state, Reply("clarify", say, offered))
            case Choosing() as stage, Pick() | Command.THANKS:
                return _stay(state, Reply("clarify", self._wording.question(stage), state.offered))
            case Choosing(otherwise=Findings() as findings), Command.NO | Command.NONE | Command.NEXT:
                return self._present(state, findings)
            case Choosing(choices, first), Command.NO | Command.NONE | Command.MORE | Command.NEXT:
                return self._offer(state, Choosing(choices, first + MOST_CHOICES))

            case Answered(_, unread) as answered, Command.MORE if unread:
                return self._read(state, answered, _MORE_WORDS)
            case Answered() as answered, Command.YES if state.reply.say.endswith(prompts.offer_more):
                return self._read(state, answered, _MORE_WORDS)
            case Answered(others=others), Command.NEXT if others:
                return self._follow(state, others, 0, opening=f"{sentence(others[0].name)} ")
            case Answered(), Command.MORE | Command.NEXT:
                return _stay(state, Reply("prompt", prompts.nothing_more))
            case Answered(others=others), Command.NONE:
                return self._offer(state, Choosing(others))
            case _, Command.THANKS:
                return _stay(state, Reply("prompt", prompts.welcome))
            case Answered() | Asking(), Command.NO:
                return _enter(state, Ended(), Reply("goodbye", prompts.goodbye))
            case Answered() | Asking(), Command.YES:
                return _enter(state, Asking(), Reply("prompt", prompts.ask))
        assert isinstance(event, NoMatch | Command | Pick)
        return self._miss(state, prompts.not_understood)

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
            return self._answer(state, likely[0], name_hits(likely[1:]))
        if len(likely) == 1:  # "It" may mean the document that is only being confirmed.
            state = replace(state, context=state.context.after_answer(likely[0].title))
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
            return _enter(state, Asking(), Reply("prompt", self._prompts.rephrase))
        return _enter(state, stage, Reply("clarify", say or self._wording.question(stage), stage.offered))

    def _follow(self, state: State, choices: tuple[Choice, ...], place: int, opening: str = "") -> Step:
        target = choices[place].target
        if isinstance(target, Hit):
            return self._answer(state, target, choices[:place] + choices[place + 1 :], opening)
        if isinstance(target, Route):
            return _transfer(state, self._prompts.transfer, target.target)
        return state, target

    def _answer(self, state: State, hit: Hit, others: tuple[Choice, ...], opening: str = "") -> Step:
        unread = hit.sentences[hit.lead :] + hit.sentences[: hit.lead]
        state = replace(state, context=state.context.after_answer(hit.title))
        return self._read(state, Answered(hit, unread, others), _ANSWER_WORDS, opening)

    def _read(self, state: State, answered: Answered, most_words: int, opening: str = "") -> Step:
        count = _fitting(answered.unread, most_words)
        text, unread = " ".join(answered.unread[:count]), answered.unread[count:]
        teach = bool(unread) and not state.knows_more
        closing = self._prompts.offer_more if teach else self._prompts.anything_else
        state = replace(state, knows_more=state.knows_more or teach)
        reply = Reply("answer", f"{opening}{text} {closing}", source=answered.source)
        return _enter(state, replace(answered, unread=unread), reply)

    def _miss(self, state: State, ladder: Sequence[str]) -> Step:
        state = replace(state, misses=state.misses + 1, silences=0)
        if self._operator and state.misses >= _MISSES_BEFORE_OPERATOR:
            return _transfer(state, self._prompts.give_up, self._operator)
        return self._reprompt(state, "no_match", ladder, state.misses, self._prompts.miss_end)

    def _reprompt(
        self, state: State, status: Status, ladder: Sequence[str], failures: int, last: str
    ) -> Step:
        if failures > len(ladder):
            return _enter(state, Ended(), Reply("goodbye", last))
        return state, Reply(status, self._wording.reprompt(ladder[failures - 1], state.stage))


def _transfer(state: State, say: str, target: str) -> Step:
    return _enter(state, Ended(), Reply("transfer", say, target=target))


def _enter(state: State, stage: Stage, reply: Reply) -> Step:
    history = (*state.history, (state.stage, state.reply))[-_REMEMBERED_STAGES:]
    return _stay(replace(state, stage=stage, reply=reply, history=history), reply)


def _stay(state: State, reply: Reply) -> Step:
    return replace(state, silences=0, misses=0), reply


def _fitting(sentences: Sequence[str], most_words: int) -> int:
    """How many sentences to read at once: at least enough to say something, as a bare "Yes." does not."""
    words = 0
    for count, each in enumerate(sentences):
        may_stop = words > 5 and not sentences[count - 1].endswith(":")
        words += len(each.split())
        if may_stop and words > most_words:
            return count
    return len(sentences)
