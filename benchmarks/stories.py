"""What callers hear who tell a story, ask a short later question, or report danger. None was fitted on."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.report import Row, parser, publish
from benchmarks.tuning_sets import (
    OWN,
    OWN_COLLECTIONS,
    SAMPLE,
    Example,
    follow_ups_on,
    held_out_stories,
    held_out_talk,
)
from voiceapp.call.agent import Agent
from voiceapp.dialog.states import ReplyKind
from voiceapp.index.cache import open_index
from voiceapp.understanding.acts import Command

_OUTCOMES = ("answered", "wrong_answer", "page_offered", "others_offered", "not_covered", "warned", "other")


def outcome(agent: Agent, example: Example) -> str:
    state, turn = agent.greet()
    for text in example.turns:
        if turn.status == "clarify":  # The caller takes the first choice before going on.
            state, turn = agent.press(state, "1")
        state, turn = agent.read(state, text)
    if turn.kind is ReplyKind.EMERGENCY:
        return "warned"
    if turn.kind is ReplyKind.ANSWER:
        is_right = turn.results[0].id in example.docs and example.is_answered_by(" ".join(turn.quotes))
        return "answered" if is_right else "wrong_answer"
    if any(option.id in example.docs for option in turn.options):
        return "page_offered"
    return (
        "not_covered" if turn.kind is ReplyKind.NOT_COVERED else "others_offered" if turn.options else "other"
    )


def run() -> Iterator[Row]:
    agent, stories = Agent(open_index(SAMPLE)), held_out_stories()
    reports = (OWN / "emergencies.txt").read_text(encoding="utf-8").splitlines()
    groups = {
        "A story that a page answers": [each for each in stories if each.answers],
        "A later question that the page lacks": [each for each in stories if each.docs and not each.answers],
        "A request that no page covers": [each for each in stories if not each.docs],
        "A report of danger": [Example([text], []) for text in reports],
        "An indirect report": [Example([text], []) for text, act in held_out_talk() if act == Command.DANGER],
        "Other talk, often with alarming words": [
            Example([text], []) for text, act in held_out_talk() if act != Command.DANGER
        ],
    }
    for name, examples in groups.items():
        yield _row(name, [outcome(agent, each) for each in examples])
    outcomes: dict[bool, list[str]] = {True: [], False: []}
    for name, documents in OWN_COLLECTIONS.items():
        agent = Agent(open_index(documents))
        for example in follow_ups_on(name, held_out=True):
            outcomes[bool(example.answers)].append(outcome(agent, example))
    yield _row("A short later question that a page answers", outcomes[True])
    yield _row("A short later question that the page lacks", outcomes[False])


def _row(said: str, outcomes: list[str]) -> Row:
    counts = Counter(outcomes)
    return {"said": said, "count": len(outcomes), **{each: counts[each] for each in _OUTCOMES}}


if __name__ == "__main__":
    publish("stories", run(), parser(__doc__).parse_args().out)
