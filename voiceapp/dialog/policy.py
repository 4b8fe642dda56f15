"""The dialog's transitions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from voiceapp.dialog.choices import MOST_CHOICES, listed, name_hits, numbered, question
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import (
    Action,
    Answered,
    Asking,
    Choice,
    Choosing,
    Command,
    Ended,
    Event,
    NoInput,
    NoMatch,
    Pick,
    Reply,
    Search,
    Stage,
    State,
    Status,
)
from voiceapp.search.findings import Findings, Hit

# A short question costs the caller less than a wrong answer.
_SURE_PROBABILITY = 0.7
_SURE_OF_TOPIC_PROBABILITY = 0.8
_SURE_WITHIN_TITLE_PROBABILITY = 0.55  # Passages of one article are hard to name, and often agree.
_SURE_RELEVANCE = 0.0
_OFFERED_RELEVANCE = -9.0
_OFFERED_SHARE = 0.01  # Of the best hit's probability.

_ANSWER_WORDS = 36
_MORE_WORDS = 50
_REMEMBERED_STAGES = 20

Step = tuple[State, Action]


@dataclass(frozen=True)
class Dialog:
    """`example` is a topic of the collection, to suggest to a caller who is stuck."""

    prompts: Prompts
    example: str = ""

    def start(self) -> State:
        return State(Asking(), Reply("prompt", self.prompts.greeting))

    def step(self, state: State, event: Event) -> Step:
        """Advance by one event. Silence arrives as `NoInput`, so a call replays without a clock."""
        prompts = self.prompts
        match state.stage, event:
            case Ended(), _:
                return state, state.reply
            case _, NoInput():
                state = replace(state, silences=state.silences + 1)
                return self._reprompt(
                    state, "no_speech", prompts.silence, state.silences, prompts.silence_end
                )
            case _, Findings():
                return self._present(state, event)

            case _, Command.GOODBYE:
                return _enter(state, Ended(), Reply("goodbye", prompts.goodbye))
            case _, Command.RESTART:
                return _enter(state, Asking(), Reply("prompt", prompts.restart))
            case _, Command.REPEAT:
                return _stay(state, state.reply)
            case _, Command.BACK if state.history:
                stage, reply = state.history[-1]
                return _stay(replace(state, stage=stage, reply=reply, history=state.history[:-1]), reply)
            case _, Command.HELP:
                return _stay(state, Reply("prompt", self._help(state), _on_offer(state)))
            case _, Command.HELLO | Command.BACK:
                return _stay(state, Reply("prompt", self._question(state), _on_offer(state)))

            case Choosing(offered, held_back), Pick(number) if 1 <= number <= len(offered):
                return self._follow(
                    state, offered[number - 1], offered[: number - 1] + offered[number:] + held_back
                )
            case Choosing((only,), held_back), Command.YES | Command.MORE:
                return self._follow(state, only, held_back)
            case Choosing(offered), Command.YES | Pick():
                return _stay(
                    state, Reply("clarify", prompts.choose_again.format(numbered=numbered(offered)), offered)
                )
            case Choosing(_, held_back), Command.NO | Command.NONE | Command.MORE | Command.NEXT:
                return self._offer(state, held_back)

            case Answered(_, unread) as answered, Command.MORE if unread:
                return self._read(state, answered, _MORE_WORDS)
            case Answered(others=others), Command.NEXT if others:
                return self._follow(state, others[0], others[1:], by_name=True)
            case Answered(), Command.MORE | Command.NEXT:
                return _stay(state, Reply("prompt", prompts.nothing_more))
            case Answered(others=others), Command.NONE:
                return self._offer(state, others)
            case Answered(), Command.THANKS:
                return _stay(state, Reply("prompt", prompts.welcome))
            case Answered() | Asking(), Command.NO:
                return _enter(state, Ended(), Reply("goodbye", prompts.goodbye))
            case Answered() | Asking(), Command.YES:
                return _enter(state, Asking(), Reply("prompt", prompts.ask))
        assert isinstance(event, NoMatch | Command | Pick)
        return self._miss(state, prompts.not_understood)

    def _present(self, state: State, findings: Findings) -> Step:
        best = findings.hits[0] if findings.hits else None
        if best is None or best.relevance < _OFFERED_RELEVANCE:
            return self._miss(state, self.prompts.not_found)
        likely = [
            hit
            for hit in findings.hits
            if hit.relevance >= _OFFERED_RELEVANCE and hit.probability >= _OFFERED_SHARE * best.probability
        ]
        if best.probability >= _sure_probability(findings) and best.relevance > _SURE_RELEVANCE:
            return self._follow(state, Choice(best.title, best), name_hits(likely[1:]))
        titles_differ = len({hit.title for hit in likely[:MOST_CHOICES]}) == len(likely[:MOST_CHOICES])
        narrowed = any(choice.target == Search(findings.query) for choice in _on_offer(state))
        if len(findings.subtopics) > 1 and not titles_differ and not narrowed:
            choices = tuple(Choice(term, Search(f"{findings.query} {term}")) for term in findings.subtopics)
            topic = self.prompts.narrow.format(topic=findings.query, names=listed(choices[:MOST_CHOICES]))
            return self._offer(state, choices, topic)
        return self._offer(state, name_hits(likely[:MOST_CHOICES]) + name_hits(likely[MOST_CHOICES:]))

    def _offer(self, state: State, choices: tuple[Choice, ...], say: str = "") -> Step:
        if not choices:
            return _enter(state, Asking(), Reply("prompt", self.prompts.rephrase))
        offered, held_back = choices[:MOST_CHOICES], choices[MOST_CHOICES:]
        reply = Reply("clarify", say or question(offered, self.prompts), offered)
        return _enter(state, Choosing(offered, held_back), reply)

    def _follow(
        self, state: State, choice: Choice, others: tuple[Choice, ...], by_name: bool = False
    ) -> Step:
        hit = choice.target
        if not isinstance(hit, Hit):
            return state, hit
        sentences = hit.sentences[hit.lead :] + hit.sentences[: hit.lead]
        opening = f"{choice.name.rstrip('.')}{'' if choice.name.endswith('?') else '.'} " if by_name else ""
        return self._read(state, Answered(hit, sentences, others), _ANSWER_WORDS, opening)

    def _read(self, state: State, answered: Answered, most_words: int, opening: str = "") -> Step:
        sentences = answered.unread
        count = _fitting(sentences, most_words)
        unread = sentences[count:]
        teach = bool(unread) and not state.knows_more
        closing = self.prompts.offer_more if teach else self.prompts.anything_else
        reply = Reply("answer", f"{opening}{' '.join(sentences[:count])} {closing}", source=answered.source)
        return _enter(
            replace(state, knows_more=state.knows_more or teach), replace(answered, unread=unread), reply
        )

    def _miss(self, state: State, ladder: Sequence[str]) -> Step:
        state = replace(state, misses=state.misses + 1, silences=0)
        return self._reprompt(state, "no_match", ladder, state.misses, self.prompts.miss_end)

    def _reprompt(
        self, state: State, status: Status, ladder: Sequence[str], failures: int, last: str
    ) -> Step:
        if failures > len(ladder):
            return _enter(state, Ended(), Reply("goodbye", last))
        say = ladder[failures - 1].format(
            question=self._question(state), help=self._help(state), example=self._such_as
        )
        return state, Reply(status, say)

    def _question(self, state: State) -> str:
        if isinstance(state.stage, Choosing):
            return question(state.stage.offered, self.prompts)
        return self.prompts.anything_else if isinstance(state.stage, Answered) else self.prompts.ask

    def _help(self, state: State) -> str:
        match state.stage:
            case Choosing((_,)):
                return self.prompts.help_confirming.format(question=self._question(state))
            case Choosing(offered):
                return self.prompts.help_choosing.format(numbered=numbered(offered))
            case Answered():
                return self.prompts.help_answered
        return self.prompts.help.format(example=self._such_as)

    @property
    def _such_as(self) -> str:
        return f", such as {self.example}" if self.example else ""


def _sure_probability(findings: Findings) -> float:
    if findings.subtopics:
        return _SURE_OF_TOPIC_PROBABILITY
    titles = {hit.title for hit in findings.hits[:2]}
    return (
        _SURE_WITHIN_TITLE_PROBABILITY if len(titles) == 1 and "?" not in titles.pop() else _SURE_PROBABILITY
    )


def _enter(state: State, stage: Stage, reply: Reply) -> Step:
    history = (*state.history, (state.stage, state.reply))[-_REMEMBERED_STAGES:]
    return _stay(replace(state, stage=stage, reply=reply, history=history), reply)


def _stay(state: State, reply: Reply) -> Step:
    return replace(state, silences=0, misses=0), reply


def _on_offer(state: State) -> tuple[Choice, ...]:
    return state.stage.offered if isinstance(state.stage, Choosing) else ()


def _fitting(sentences: Sequence[str], most_words: int) -> int:
    """How many sentences to read at once: at least enough to say something, as a bare "Yes." does not."""
    words = 0
    for count, sentence in enumerate(sentences):
        if (
            words > 5
            and words + len(sentence.split()) > most_words
            and not sentences[count - 1].endswith(":")
        ):
            return count
        words += len(sentence.split())
    return len(sentences)
